package deco.jobs.kafka;

import deco.flink.metrics.EventCounter;
import deco.flink.source.SafeClose;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.api.connector.sink2.CommitterInitContext;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink.PrecommittingStatefulSinkWriter;
import org.apache.flink.connector.kafka.sink.internal.CheckpointTransaction;
import org.apache.flink.connector.kafka.sink.internal.KafkaCommitter;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.streaming.api.connector.sink2.CommittableMessage;
import org.apache.flink.streaming.api.connector.sink2.SupportsPostCommitTopology;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.jspecify.annotations.Nullable;

/**
 * The connector's sink, which here closes safely, with a fix for its pooled transaction ids
 * (FLINK-40626).
 *
 * <p>A checkpoint names the transactions that wait for their commit, and a restored writer leaves
 * those ids alone. But the job may have committed one and opened another under the same id before
 * it died. After scaling down no writer takes that id again, so the transaction would hold back
 * every {@code read_committed} reader until it timed out.
 *
 * <p>So a restored writer aborts what is still open under those ids at its first checkpoint. By
 * then every task has started, and so has committed the restored checkpoint's transactions, and the
 * writer has not yet freed the ids for new transactions.
 */
final class PatchedKafkaSink<T>
    implements TwoPhaseCommittingStatefulSink<T, KafkaWriterState, KafkaCommittable>,
        SupportsPostCommitTopology<KafkaCommittable> {
  private static final long serialVersionUID = 1;

  private final KafkaSink<T> inner;
  private final @Nullable TransactionalWriters<T> transactional;

  /** {@code transactional} is null for at-least-once delivery. */
  PatchedKafkaSink(KafkaSink<T> inner, @Nullable TransactionalWriters<T> transactional) {
    this.inner = inner;
    this.transactional = transactional;
  }

  @Override
  public PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> createWriter(
      WriterInitContext context) throws IOException {
    return restoreWriter(context, List.of());
  }

  @Override
  public PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> restoreWriter(
      WriterInitContext context, Collection<KafkaWriterState> saved) throws IOException {
    if (transactional == null) {
      return new Writer(inner.restoreWriter(context, saved), Set.of());
    }
    List<KafkaWriterState> states = transactional.own(saved);
    return new Writer(
        transactional.start(context, states),
        states.stream()
            .flatMap(state -> state.getPrecommittedTransactionalIds().stream())
            .map(CheckpointTransaction::getTransactionalId)
            .collect(Collectors.toSet()));
  }

  @Override
  public Committer<KafkaCommittable> createCommitter(CommitterInitContext context) {
    if (transactional == null) {
      return inner.createCommitter(context);
    }
    return new PatchedCommitter(
        (KafkaCommitter) inner.createCommitter(context),
        transactional.properties(),
        EventCounter.register(context.metricGroup().addGroup("deco"), "lostTransactions"));
  }

  @Override
  public SimpleVersionedSerializer<KafkaCommittable> getCommittableSerializer() {
    return inner.getCommittableSerializer();
  }

  @Override
  public SimpleVersionedSerializer<KafkaWriterState> getWriterStateSerializer() {
    return inner.getWriterStateSerializer();
  }

  @Override
  public void addPostCommitTopology(DataStream<CommittableMessage<KafkaCommittable>> committed) {
    inner.addPostCommitTopology(committed);
  }

  private final class Writer
      implements PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> {
    private final PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> writer;
    private Set<String> restoredIds;

    Writer(
        PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> writer,
        Set<String> restoredIds) {
      this.writer = writer;
      this.restoredIds = restoredIds;
    }

    @Override
    public List<KafkaWriterState> snapshotState(long checkpoint) throws IOException {
      if (transactional != null) {
        transactional.abort(restoredIds);
      }
      restoredIds = Set.of();
      return writer.snapshotState(checkpoint);
    }

    @Override
    public void write(T value, SinkWriter.Context context)
        throws IOException, InterruptedException {
      writer.write(value, context);
    }

    @Override
    public void flush(boolean endOfInput) throws IOException, InterruptedException {
      writer.flush(endOfInput);
    }

    @Override
    public Collection<KafkaCommittable> prepareCommit() throws IOException, InterruptedException {
      return writer.prepareCommit();
    }

    @Override
    public void close() {
      SafeClose.close(writer, "a Kafka writer");
    }
  }
}
