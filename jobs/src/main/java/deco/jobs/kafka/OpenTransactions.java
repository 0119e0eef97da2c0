package deco.jobs.kafka;

import deco.core.input.Texts;
import deco.io.kafka.Topic;
import deco.jobs.state.Savepoints;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CompletionException;
import java.util.function.Predicate;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.internal.FlinkKafkaInternalProducer;
import org.apache.flink.connector.kafka.util.AdminUtils;
import org.apache.flink.core.io.SimpleVersionedSerialization;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.apache.flink.runtime.metrics.groups.InternalSinkCommitterMetricGroup;
import org.apache.flink.runtime.metrics.groups.UnregisteredMetricGroups;
import org.apache.flink.streaming.runtime.operators.sink.committables.CommittableCollectorSerializer;
import org.apache.flink.util.ExceptionUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InvalidPidMappingException;
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.errors.UnknownProducerIdException;

/**
 * Some of the transactions that are open on a job's topics. A crash leaves them behind, and until
 * they end they hold back every {@code read_committed} reader.
 */
final class OpenTransactions {
  /** The list state of Flink's committer operator. */
  private static final String COMMITTER_STATE = "streaming_committer_raw_states";

  private final Properties properties;
  private final List<String> ids;

  /** Finds those whose ids are wanted. The properties are a producer's. */
  OpenTransactions(Properties properties, List<String> topics, Predicate<String> isWanted) {
    this.properties = properties;
    try (Admin admin = Admin.create(properties)) {
      // Without a producer to look for, the connector would list the whole broker's transactions.
      ids =
          AdminUtils.getProducerIds(admin, topics).isEmpty()
              ? List.of()
              : AdminUtils.getOpenTransactionsForTopics(admin, topics).stream()
                  .map(TransactionListing::transactionalId)
                  .filter(isWanted)
                  .toList();
    }
  }

  /** Finds those of the job that has this output, and whose ids start with this prefix. */
  static OpenTransactions ofJob(Topic output, String prefix) {
    return new OpenTransactions(
        KafkaConnectors.producerProperties(output, Map.of()),
        KafkaConnectors.resultTopics(output),
        id -> KafkaConnectors.isOfJob(id, prefix));
  }

  boolean isEmpty() {
    return ids.isEmpty();
  }

  /** Commits those that a checkpoint was about to commit, as the job's own restore would. */
  void commit(CheckpointMetadata checkpoint) throws IOException {
    for (KafkaCommittable pending : committables(checkpoint)) {
      if (ids.contains(pending.getTransactionalId())) {
        commit(properties, pending);
      }
    }
  }

  /** Commits a transaction that a checkpoint holds, unless it has ended. */
  static void commit(Properties properties, KafkaCommittable pending) {
    try (FlinkKafkaInternalProducer<?, ?> producer =
        new FlinkKafkaInternalProducer<>(properties, pending.getTransactionalId())) {
      producer.resumeTransaction(pending.getProducerId(), pending.getEpoch());
      producer.commitTransaction();
    } catch (KafkaException e) {
      // Its id has been used again or forgotten. Whether it had timed out, only ResumeGuard can
      // tell.
      if (ExceptionUtils.findThrowable(e, OpenTransactions::saysItHasEnded).isEmpty()) {
        throw e;
      }
    }
  }

  private static boolean saysItHasEnded(Throwable failure) {
    return failure instanceof ProducerFencedException
        || failure instanceof InvalidProducerEpochException
        || failure instanceof InvalidTxnStateException
        || failure instanceof InvalidPidMappingException
        || failure instanceof UnknownProducerIdException;
  }

  /**
   * Flink's collector shows its transactions only to a committer, so they are noted as they are
   * read.
   */
  private static List<KafkaCommittable> committables(CheckpointMetadata checkpoint)
      throws IOException {
    NotingSerializer noting = new NotingSerializer(new ArrayList<>());
    CommittableCollectorSerializer<KafkaCommittable> collectors =
        new CommittableCollectorSerializer<>(
            noting,
            0,
            1,
            InternalSinkCommitterMetricGroup.wrap(
                UnregisteredMetricGroups.createUnregisteredOperatorMetricGroup()));
    for (OperatorState committer : Savepoints.having(checkpoint, COMMITTER_STATE).toList()) {
      for (byte[] entry : Savepoints.list(committer, COMMITTER_STATE)) {
        SimpleVersionedSerialization.readVersionAndDeSerialize(collectors, entry);
      }
    }
    return noting.read();
  }

  /** Reads the connector's form of a transaction, whose own serializer is not public. */
  private record NotingSerializer(List<KafkaCommittable> read)
      implements SimpleVersionedSerializer<KafkaCommittable> {
    @Override
    public int getVersion() {
      return 1;
    }

    @Override
    public byte[] serialize(KafkaCommittable committable) {
      throw new UnsupportedOperationException("It only reads");
    }

    @Override
    public KafkaCommittable deserialize(int version, byte[] bytes) throws IOException {
      DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
      short epoch = in.readShort();
      KafkaCommittable committable = new KafkaCommittable(in.readLong(), epoch, in.readUTF(), null);
      read.add(committable);
      return committable;
    }
  }

  /** Aborts those that are still open. */
  void abort() throws IOException {
    if (isEmpty()) {
      return;
    }
    try (Admin admin = Admin.create(properties)) {
      admin.fenceProducers(ids).all().toCompletionStage().toCompletableFuture().join();
    } catch (CompletionException e) {
      throw new IOException(Texts.reason(e.getCause() == null ? e : e.getCause()), e);
    }
  }
}
