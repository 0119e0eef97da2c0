package deco.jobs.kafka;

import deco.core.Input;
import deco.core.input.ReplayableInput;
import deco.flink.source.ForwardingSource;
import deco.flink.source.MeteredSource;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongConsumer;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.jspecify.annotations.Nullable;

/**
 * Reads the file {@code history} in one subtask, and then the topic in all.
 *
 * <p>Whenever the job starts, each reader tells the enumerator its saved {@link Progress}. If none
 * has begun the file, the first is told to. Once a reader has a complete checkpoint after the
 * file's last row, no row of the topic can overtake one of the file. The enumerator then tells all
 * readers, and hands out the partitions. So it needs no state of its own.
 *
 * <p>Flink's {@code HybridSource} lets the topic overtake, and saves the offsets in a form that
 * {@link Handover} could not read.
 */
final class HistorySource
    extends ForwardingSource<Input, Input, KafkaPartitionSplit, KafkaSourceEnumState>
    implements MeteredSource<Input, KafkaPartitionSplit, KafkaSourceEnumState> {
  private static final long serialVersionUID = 1;

  private final PatchedKafkaSource topic;
  private final ReplayableInput file;
  private final boolean skipsOverlap;

  /** How far the file has been read. */
  sealed interface Progress extends SourceEvent {
    record Unknown() implements Progress {}

    record Reading(long records) implements Progress {}

    record Learned(long lastTime) implements Progress {}
  }

  /** If {@code skipsOverlap}, the topic's rows up to the file's last time are passed over. */
  HistorySource(PatchedKafkaSource topic, ReplayableInput file, boolean skipsOverlap) {
    super(topic);
    this.topic = topic;
    this.file = file;
    this.skipsOverlap = skipsOverlap;
  }

  @Override
  public SourceReader<Input, KafkaPartitionSplit> createReader(
      SourceReaderContext context, LongConsumer bytes) {
    return new HistoryReader(context, bytes, file, topic, skipsOverlap);
  }

  @Override
  public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> createEnumerator(
      SplitEnumeratorContext<KafkaPartitionSplit> context) throws Exception {
    return new Enumerator(topic.createEnumerator(context), context);
  }

  @Override
  public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> restoreEnumerator(
      SplitEnumeratorContext<KafkaPartitionSplit> context, KafkaSourceEnumState checkpoint)
      throws Exception {
    return new Enumerator(topic.restoreEnumerator(context, checkpoint), context);
  }

  /** Keeps the topic's enumerator from its readers until the file is learned. */
  private static final class Enumerator
      implements SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> {
    private final SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> inner;
    private final SplitEnumeratorContext<KafkaPartitionSplit> context;
    private final Map<Integer, SourceEvent> reports = new HashMap<>();
    private boolean hasStarted;

    Enumerator(
        SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> inner,
        SplitEnumeratorContext<KafkaPartitionSplit> context) {
      this.inner = inner;
      this.context = context;
    }

    @Override
    public void handleSourceEvent(int subtask, SourceEvent progress) {
      reports.put(subtask, progress);
      if (Math.min(reports.size(), context.registeredReaders().size())
          < context.currentParallelism()) {
        return;
      }
      Optional<SourceEvent> learned =
          reports.values().stream().filter(Progress.Learned.class::isInstance).findAny();
      if (learned.isPresent()) {
        openTopic(learned.get());
      } else if (reports.values().stream().allMatch(Progress.Unknown.class::isInstance)) {
        context.sendEventToSourceReader(0, new Progress.Reading(0));
      }
    }

    private void openTopic(SourceEvent learned) {
      if (!hasStarted) {
        hasStarted = true;
        inner.start();
      }
      for (int subtask : reports.keySet()) {
        context.sendEventToSourceReader(subtask, learned);
        inner.addReader(subtask);
      }
    }

    /** Flink calls this for each subtask that has failed, before any of them runs again. */
    @Override
    public void addSplitsBack(List<KafkaPartitionSplit> splits, int subtask) {
      reports.remove(subtask);
      inner.addSplitsBack(splits, subtask);
    }

    @Override
    public void start() {}

    @Override
    public void addReader(int subtask) {}

    @Override
    public void handleSplitRequest(int subtask, @Nullable String host) {
      inner.handleSplitRequest(subtask, host);
    }

    @Override
    public KafkaSourceEnumState snapshotState(long checkpoint) throws Exception {
      return inner.snapshotState(checkpoint);
    }

    @Override
    public void close() throws IOException {
      inner.close();
    }
  }
}
