package deco.jobs.kafka;

import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Sample;
import deco.core.input.ReplayableInput;
import deco.core.input.TimeParser;
import deco.flink.source.DiagnosingReader;
import deco.flink.source.SafeClose;
import deco.io.record.RecordParser;
import deco.jobs.kafka.HistorySource.Progress;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SourceOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * One subtask of a {@link HistorySource}. It saves its progress among the topic's splits, as one of
 * the partition −1. That starts at the records read or, once the file is learned, stops at the
 * file's last time.
 */
final class HistoryReader implements SourceReader<Input, KafkaPartitionSplit>, DiagnosingReader {
  static final TopicPartition FILE = new TopicPartition("history", -1);

  /** Saved times count from here, since an offset must be positive. */
  private static final long ORIGIN = TimeParser.EARLIEST - 2;

  /** A later label has a wrong date, which must not make the whole topic an overlap. */
  private final long latestLikely = System.currentTimeMillis() + Duration.ofDays(365).toMillis();

  private final SourceReaderContext context;
  private final LongConsumer bytes;
  private final ReplayableInput file;
  private final SourceReader<Input, KafkaPartitionSplit> topic;
  private final DiagnosingReader diagnosis;
  private Progress progress = new Progress.Unknown();
  private CompletableFuture<Void> news = new CompletableFuture<>();
  private ReplayableInput.@Nullable Cursor cursor;
  private @Nullable SourceOutput<Input> ofFile;
  private long read;
  private long lastTime = TimeParser.EARLIEST - 1;

  /** Whether the file has ended here, and the enumerator is yet to hear of it. */
  private boolean hasEnded;

  private long firstCheckpointAfterEnd = Long.MAX_VALUE;
  private boolean hasReleasedFile;
  private boolean readsTopic;

  HistoryReader(
      SourceReaderContext context,
      LongConsumer bytes,
      ReplayableInput file,
      PatchedKafkaSource source,
      boolean skipsOverlap) {
    this.context = context;
    this.bytes = bytes;
    this.file = file;
    topic = source.createReader(context, bytes, skipsOverlap ? this::unlessInFile : row -> row);
    diagnosis = (DiagnosingReader) topic;
  }

  private Input unlessInFile(Input input) {
    return input instanceof Sample row && row.hasTime() && row.time() <= lastTime
        ? RecordParser.passedOver("the history")
        : input;
  }

  @Override
  public void start() {
    topic.start();
    context.sendSourceEventToCoordinator(progress);
  }

  @Override
  public void handleSourceEvents(SourceEvent event) {
    progress = (Progress) event;
    if (progress instanceof Progress.Learned learned) {
      lastTime = learned.lastTime();
      readsTopic = true;
    }
    CompletableFuture<Void> awaited = news;
    news = new CompletableFuture<>();
    awaited.complete(null);
  }

  @Override
  public InputStatus pollNext(ReaderOutput<Input> output) throws Exception {
    if (progress instanceof Progress.Reading reading) {
      try {
        readFile(reading.records(), output);
      } catch (BadInputException e) {
        throw new SuppressRestartsException(
            new BadInputException("The history is not yet learned. " + e.getMessage(), e));
      }
      return InputStatus.MORE_AVAILABLE;
    }
    if (!hasReleasedFile) {
      hasReleasedFile = true;
      output.releaseOutputForSplit(KafkaPartitionSplit.toSplitId(FILE));
    }
    return readsTopic ? topic.pollNext(output) : InputStatus.NOTHING_AVAILABLE;
  }

  /** A resumed job reads past the records that it has learned. */
  private void readFile(long learned, ReaderOutput<Input> output) throws IOException {
    if (cursor == null || ofFile == null) {
      cursor = file.open();
      ofFile = output.createOutputForSplit(KafkaPartitionSplit.toSplitId(FILE));
      hasReleasedFile = false;
    }
    long before = cursor.bytesRead();
    Input input = cursor.next();
    if (input == null && read < learned) {
      throw new BadInputException(
          "The file has %s records, but the saved state has already learned %s. Resume with the earlier file, or start with new state."
              .formatted(read, learned));
    }
    if (input == null) {
      cursor.close();
      cursor = null;
      progress = new Progress.Learned(lastTime);
      hasEnded = true;
      return;
    }
    if (input instanceof Sample row && row.isLabelled() && row.time() < latestLikely) {
      lastTime = Math.max(lastTime, row.time());
    }
    if (++read > learned) {
      progress = new Progress.Reading(read);
      bytes.accept(cursor.bytesRead() - before);
      ofFile.collect(input);
    }
  }

  @Override
  public CompletableFuture<Void> isAvailable() {
    if (progress instanceof Progress.Reading) {
      return CompletableFuture.completedFuture(null);
    }
    return readsTopic ? topic.isAvailable() : news;
  }

  @Override
  public List<KafkaPartitionSplit> snapshotState(long checkpoint) {
    List<KafkaPartitionSplit> splits = new ArrayList<>(topic.snapshotState(checkpoint));
    if (progress instanceof Progress.Reading reading) {
      splits.add(new KafkaPartitionSplit(FILE, reading.records()));
    } else if (progress instanceof Progress.Learned learned) {
      splits.add(new KafkaPartitionSplit(FILE, 0, learned.lastTime() - ORIGIN));
      firstCheckpointAfterEnd = Math.min(firstCheckpointAfterEnd, checkpoint);
    }
    return splits;
  }

  @Override
  public void addSplits(List<KafkaPartitionSplit> splits) {
    List<KafkaPartitionSplit> partitions = new ArrayList<>();
    for (KafkaPartitionSplit split : splits) {
      if (!split.getTopicPartition().equals(FILE)) {
        partitions.add(split);
      } else if (split.getStoppingOffset().isPresent()) {
        progress = new Progress.Learned(ORIGIN + split.getStoppingOffset().get());
      } else {
        progress = new Progress.Reading(split.getStartingOffset());
      }
    }
    if (!partitions.isEmpty()) {
      topic.addSplits(partitions);
    }
  }

  @Override
  public void notifyCheckpointComplete(long checkpoint) throws Exception {
    topic.notifyCheckpointComplete(checkpoint);
    if (hasEnded && checkpoint >= firstCheckpointAfterEnd) {
      hasEnded = false;
      context.sendSourceEventToCoordinator(progress);
    }
  }

  @Override
  public void notifyNoMoreSplits() {
    topic.notifyNoMoreSplits();
  }

  @Override
  public void pauseOrResumeSplits(Collection<String> pause, Collection<String> resume) {
    topic.pauseOrResumeSplits(pause, resume);
  }

  @Override
  public boolean isBlocked() {
    return diagnosis.isBlocked();
  }

  @Override
  public String outage() {
    return diagnosis.outage();
  }

  @Override
  public String lostLabel() {
    return diagnosis.lostLabel();
  }

  @Override
  public void close() {
    if (cursor != null) {
      SafeClose.close(cursor, "the history");
    }
    SafeClose.close(topic, "the topic's reader");
  }
}
