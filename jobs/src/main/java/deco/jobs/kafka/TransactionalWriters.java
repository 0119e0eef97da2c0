package deco.jobs.kafka;

import deco.flink.source.SafeClose;
import java.io.IOException;
import java.io.Serializable;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink.PrecommittingStatefulSinkWriter;
import org.apache.flink.connector.kafka.sink.internal.CheckpointTransaction;
import org.apache.flink.connector.kafka.sink.internal.TransactionAbortStrategyImpl;
import org.apache.flink.connector.kafka.sink.internal.TransactionNamingStrategyImpl;
import org.apache.flink.connector.kafka.sink.internal.TransactionalIdFactory;
import org.apache.flink.connector.kafka.util.AdminUtils;
import org.apache.kafka.clients.admin.Admin;

/**
 * Makes the connector's exactly-once writers as its own sink does, but closes the admin client that
 * each opens while it starts. The connector never closes it, so each restart would leave a thread
 * that logs for as long as a broker is away, and then fails for want of the job's classes.
 *
 * @param prefix starts the id of each transaction that the sink now opens
 */
record TransactionalWriters<T>(String prefix, Properties properties, RecordWriter<T> records)
    implements Serializable {
  /** Returns a writer's saved states, cut down to what is its own. */
  List<KafkaWriterState> own(Collection<KafkaWriterState> states) {
    // The connector also aborts transactions under the prefix in the saved state. If nobody has
    // written to the sink's topics, it looks for them all over the broker, and could abort those of
    // a running job that this one was copied from.
    boolean forgetsPrefix =
        states.stream().anyMatch(state -> !state.getTransactionalIdPrefix().equals(prefix))
            && topicsAreUnwritten();
    return states.stream()
        .map(
            state ->
                new KafkaWriterState(
                    forgetsPrefix ? prefix : state.getTransactionalIdPrefix(),
                    state.getOwnedSubtaskId(),
                    state.getTotalNumberOfOwnedSubtasks(),
                    state.getTransactionOwnership(),
                    ownTransactions(state)))
        .toList();
  }

  /**
   * Rescaling can leave a committed transaction in another subtask's state, while its owner uses
   * the id again. One that still waits for its commit is always with its owner.
   */
  private static List<CheckpointTransaction> ownTransactions(KafkaWriterState state) {
    return state.getPrecommittedTransactionalIds().stream()
        .filter(
            transaction ->
                TransactionalIdFactory.extractSubtaskId(transaction.getTransactionalId())
                    == state.getOwnedSubtaskId())
        .toList();
  }

  private boolean topicsAreUnwritten() {
    try (Admin admin = Admin.create(properties)) {
      return AdminUtils.getProducerIds(admin, records.topics()).isEmpty();
    }
  }

  /** Aborts what an earlier attempt left open under these ids, only on the sink's own topics. */
  void abort(Set<String> ids) throws IOException {
    if (!ids.isEmpty()) {
      new OpenTransactions(properties, records.topics(), ids::contains).abort();
    }
  }

  /**
   * The writer's class is not public, and a writer that fails to start is never handed out, hence
   * reflection.
   */
  @SuppressWarnings("unchecked") // The class is the connector's writer for these records.
  PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> start(
      WriterInitContext context, Collection<KafkaWriterState> states) throws IOException {
    try {
      Class<?> type = Class.forName(KafkaSink.class.getPackageName() + ".ExactlyOnceKafkaWriter");
      Constructor<?> constructor = type.getDeclaredConstructors()[0];
      Method initialize = type.getDeclaredMethod("initialize");
      Field admin = type.getDeclaredField("adminClient");
      AccessibleObject.setAccessible(new AccessibleObject[] {constructor, initialize, admin}, true);
      Object writer =
          constructor.newInstance(
              DeliveryGuarantee.EXACTLY_ONCE,
              properties,
              prefix,
              context,
              records,
              context.asSerializationSchemaInitializationContext(),
              TransactionAbortStrategyImpl.LISTING,
              TransactionNamingStrategyImpl.POOLING,
              states);
      try {
        initialize.invoke(writer);
      } finally {
        if (admin.get(writer) instanceof Admin client) {
          admin.set(writer, null);
          SafeClose.close(() -> client.close(Duration.ZERO), "an admin client");
        }
      }
      return (PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable>) writer;
    } catch (InvocationTargetException e) {
      throw new IOException("Could not start writing to Kafka", e.getCause());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(
          "This version of the Kafka connector is not the one that deco was built for", e);
    }
  }
}
