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
import java.util.Properties;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink.PrecommittingStatefulSinkWriter;
import org.apache.flink.connector.kafka.sink.internal.TransactionAbortStrategyImpl;
import org.apache.flink.connector.kafka.sink.internal.TransactionNamingStrategyImpl;
import org.apache.kafka.clients.admin.Admin;

/**
 * Makes the connector's exactly-once writers as its own sink does, but closes the admin client that
 * each opens while it starts. The connector never closes it, so each restart would leave a thread
 * that logs for as long as a broker is away, and then fails for want of the job's classes.
 */
record TransactionalWriters<T>(String prefix, Properties properties, RecordWriter<T> records)
    implements Serializable {
  LingeringTransactionAborter aborter() {
    return new LingeringTransactionAborter(prefix, properties, records.topics());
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
