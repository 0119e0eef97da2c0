package deco.jobs.kafka;

import static java.util.Objects.requireNonNull;

import deco.core.Sample;
import deco.core.agent.StartingPoint;
import deco.core.input.Texts;
import deco.io.kafka.Topic;
import deco.io.kafka.Topics;
import deco.jobs.config.EarlierJob;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobSettings;
import deco.jobs.state.Savepoints;
import deco.jobs.state.StateDirectory;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplitSerializer;
import org.apache.flink.core.io.SimpleVersionedSerialization;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.jspecify.annotations.Nullable;

/**
 * How a new job begins under {@code start-from}. With the earlier job's input and output topics it
 * goes on where that left off, so that each sample is predicted once.
 *
 * @param start null without {@code start-from}
 * @param offsets where to read each partition from, or null to read as any new job does
 */
public record Handover(@Nullable StartingPoint start, @Nullable Map<Integer, Long> offsets) {
  public static final Handover NONE = new Handover(null, null);

  private static final String SOURCE_UID = "deco-samples";

  /** The list state of Flink's source operator. */
  private static final String SOURCE_STATE = "SourceReaderState";

  private static final Duration LEAST_SILENCE = Duration.ofSeconds(3);
  private static final Duration POLL = Duration.ofMillis(100);
  private static final String RESUME =
      " To avoid that, resume the earlier job once and stop it first.";

  /** Ends the earlier job's open transactions on this job's output, and finds where to begin. */
  public static Handover of(JobConfig config, Consumer<String> notes) {
    StartingPoint start = EarlierJob.load(config, notes);
    if (start == null) {
      warnOfPredictions(
          config,
          "To go on where an earlier job left off, resume its --state, or name that in"
              + " --start-from.",
          notes);
      return NONE;
    }
    EarlierJob earlier = EarlierJob.of(config, start);
    Topic output = config.outputTopic();
    if (output == null) {
      return new Handover(earlier.addSeries(config, start), null);
    }
    JobTopics now = JobTopics.of(config);
    JobTopics before = JobTopics.read(earlier.directory()).orElse(null);
    String why;
    try {
      if (before == null || before.output().equals(now.output())) {
        endTransactions(config, earlier, before, notes);
      }
      if (before == null) {
        why = "The earlier job has not noted its topics." + RESUME;
      } else if (!before.output().equals(now.output()) || !before.input().equals(now.input())) {
        why = "Only a job with the earlier one's input and output goes on from its offsets.";
      } else if (now.input().isEmpty()) {
        why = "A file is always read from its start.";
      } else {
        Optional<Map<Integer, Long>> offsets = offsets(earlier, before);
        Optional<List<Sample>> waiting = earlier.waiting();
        if (offsets.isPresent() && waiting.isPresent()) {
          describe(start, waiting.get(), notes);
          return new Handover(start.with(earlier, true), offsets.get());
        }
        why = "The earlier job's state does not show where it left off." + RESUME;
      }
    } catch (IOException e) {
      throw earlier.unreadable(e);
    }
    warnOfPredictions(config, why, notes);
    return new Handover(earlier.addSeries(config, start), null);
  }

  private static void warnOfPredictions(JobConfig config, String why, Consumer<String> notes) {
    Topic output = config.outputTopic();
    if (output == null || !config.writesPredictions()) {
      return;
    }
    try (Topics topics = new Topics(output)) {
      if (topics.isUsed(output.name())) {
        notes.accept(
            "Warning: The topic "
                + Texts.quote(output.name())
                + " already has predictions, and this job reads its input anew, so it may write"
                + " them a second time. "
                + why);
      }
    }
  }

  private static void describe(StartingPoint start, List<Sample> waiting, Consumer<String> notes) {
    long unfit = waiting.stream().filter(sample -> !start.takes(sample)).count();
    notes.accept(
        "Going on from the earlier job's offsets, with "
            + Texts.count(waiting.size() - unfit)
            + " samples that waited for their rounds.");
    if (unfit > 0) {
      notes.accept(
          "Warning: "
              + Texts.count(unfit)
              + " samples that waited in the earlier job get no prediction, since this job lacks"
              + " their agents or needs a time that they lack.");
    }
    if (start.earlierWaitedForLabels()) {
      notes.accept(
          "Warning: Rows that waited for their labels in the earlier job are not taken over, so"
              + " those labels are not learned.");
    }
  }

  /**
   * {@code before} is null for a job that has not noted its topics. If it had these, its name
   * follows from them.
   */
  private static void endTransactions(
      JobConfig config, EarlierJob earlier, @Nullable JobTopics before, Consumer<String> notes)
      throws IOException {
    Topic output = requireNonNull(config.outputTopic());
    String prefix =
        before != null
            ? before.prefix()
            : KafkaConnectors.transactionPrefix(
                output, config.identity(earlier.directory().toString()));
    if (before == null && OpenTransactions.ofJob(output, prefix).isEmpty()) {
      return;
    }
    requireStopped(
        config,
        earlier.directory(),
        before == null ? config.checkpointInterval() : Duration.ofMillis(before.checkpointMillis()),
        notes);
    OpenTransactions open = OpenTransactions.ofJob(output, prefix);
    if (!open.isEmpty()) {
      Optional<CheckpointMetadata> checkpoint = earlier.checkpoint();
      if (checkpoint.isPresent()) {
        open.commit(checkpoint.get());
      }
      open.abort();
      notes.accept("Ended the transactions that the earlier job left open.");
    }
    Duration timeout = KafkaConnectors.transactionTimeout(output);
    Instant timedOut = Instant.now().minus(timeout);
    if (earlier.directory().uncleanEnd().filter(timedOut::isAfter).isPresent()) {
      notes.accept(
          "Warning: The earlier job crashed longer ago than the transaction timeout of "
              + Texts.duration(timeout.toMillis())
              + ", so the output of its last checkpoint may be missing.");
    }
  }

  /**
   * A job that has not stopped cleanly may be running anywhere. It counts as dead once it has
   * missed two checkpoints.
   */
  private static void requireStopped(
      JobConfig config, StateDirectory state, Duration interval, Consumer<String> notes) {
    long last = state.lastCompleted();
    Duration silence = interval.multipliedBy(2).plus(LEAST_SILENCE);
    Instant latest = Instant.now();
    Instant dead =
        state
            .uncleanEnd()
            .map(time -> (time.isBefore(latest) ? time : latest).plus(silence))
            .orElse(latest);
    if (dead.isAfter(latest)) {
      notes.accept(
          "The earlier job has not stopped cleanly. Waiting up to "
              + Texts.duration(silence.toMillis())
              + " to see that it is not running.");
    }
    while (Instant.now().isBefore(dead)) {
      LockSupport.parkNanos(POLL.toNanos());
      if (state.lastCompleted() > last) {
        throw config
            .settings()
            .refusal(
                JobSettings.START_FROM,
                "that job is still running, and writes to the same output. Stop it first.");
      }
    }
  }

  private static Optional<Map<Integer, Long>> offsets(EarlierJob earlier, JobTopics before)
      throws IOException {
    Optional<Map<Integer, Long>> ends = EndOffsets.read(earlier.directory());
    if (earlier.directory().hasFinished()) {
      return before.isBounded() ? ends : Optional.empty();
    }
    OperatorState source =
        earlier.checkpoint().flatMap(saved -> Savepoints.operator(saved, SOURCE_UID)).orElse(null);
    if (source == null) {
      return Optional.empty();
    }
    Map<Integer, Long> offsets = new HashMap<>();
    for (byte[] entry : Savepoints.list(source, SOURCE_STATE)) {
      KafkaPartitionSplit split =
          SimpleVersionedSerialization.readVersionAndDeSerialize(
              new KafkaPartitionSplitSerializer(), entry);
      offsets.put(split.getPartition(), split.getStartingOffset());
    }
    offsets.remove(HistoryReader.FILE.partition());
    // A bounded run's state lacks both the partitions that have ended and those that have not
    // begun.
    boolean isWhole =
        !before.isBounded()
            || ends.filter(all -> all.keySet().equals(offsets.keySet())).isPresent();
    return isWhole ? Optional.of(offsets) : Optional.empty();
  }
}
