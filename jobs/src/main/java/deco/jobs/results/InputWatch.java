package deco.jobs.results;

import deco.core.Rejection;
import deco.core.Sample;
import deco.core.input.Texts;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.ReaderStatus;
import deco.core.metrics.Report;
import deco.core.metrics.Totals;
import deco.core.plan.TimeConfig;
import deco.flink.metrics.Heartbeat;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Follows a job's counts from one status to the next, and tells what they say of its input. */
final class InputWatch {
  private static final int REFUSALS_IN_A_ROW = 20;
  private static final int LONGEST_REJECTION = 1000;
  private static final int ROWS_BEFORE_A_LABEL = 1000;

  /** A reader may get only requests for predictions, while another still gets labels. */
  private static final long LABEL_PATIENCE_MILLIS = 2 * Heartbeat.PERIOD_MILLIS;

  private final TimeConfig time;
  private final long started;
  private long lastLabel;
  private long unlabelledAtLabel;
  private long accepted = -1;
  private long rejectedAtAccepted;
  private long rejectedBefore;

  InputWatch(TimeConfig time, long started, MetricsAggregator aggregator) {
    this.time = time;
    this.started = started;
    unlabelledAtLabel = aggregator.now().totals().unlabelled();
  }

  /** Returns the age of the last label, and the causes of any trouble. */
  Status.Intake next(long now, MetricsAggregator aggregator, @Nullable Rejection lastRejection) {
    Totals totals = aggregator.now().totals();
    long newest =
        aggregator.subtasks().stream().mapToLong(Report.SubtaskStatus::lastLabel).max().orElse(0);
    if (newest > lastLabel) {
      lastLabel = newest;
      unlabelledAtLabel = totals.unlabelled();
    }
    List<ReaderStatus> readers =
        aggregator.subtasks().stream().map(Report.SubtaskStatus::reader).toList();
    Map<String, String> causes = new LinkedHashMap<>();
    first(readers, ReaderStatus::outage)
        .ifPresent(text -> causes.put(Trouble.Cause.REGISTRY.key(), text));
    silence(readers, aggregator.waiting() + totals.awaiting())
        .ifPresent(text -> causes.put(Trouble.Cause.PARTITION.key(), text));
    if (now - lastLabel > LABEL_PATIENCE_MILLIS) {
      first(readers, ReaderStatus::lostLabel)
          .or(() -> neverLabelled(totals))
          .ifPresent(text -> causes.put(Trouble.Cause.LABEL.key(), text));
    }
    long refused =
        refusedInARow(
            totals.samples() + totals.unlabelled() + aggregator.waiting() + lastLabel,
            aggregator.rejected());
    String last = StringUtils.abbreviate(Objects.toString(lastRejection, null), LONGEST_REJECTION);
    if (refused >= REFUSALS_IN_A_ROW) {
      String text = "All of the latest records were refused, %s or more. The last was %s.";
      causes.put(
          Trouble.Cause.REJECTED.key(),
          text.formatted(Texts.count(refused), Objects.toString(last, "")));
    }
    return new Status.Intake(
        last,
        Instant.ofEpochMilli(started),
        lastLabel == 0 ? null : Instant.ofEpochMilli(lastLabel),
        totals.unlabelled() - unlabelledAtLabel,
        causes);
  }

  private static Optional<String> first(
      List<ReaderStatus> readers, Function<ReaderStatus, String> text) {
    return readers.stream().map(text).filter(found -> !found.isEmpty()).findFirst();
  }

  private Optional<String> neverLabelled(Totals totals) {
    return lastLabel == 0
            && totals.samples() == 0
            && time.labelWait() == 0
            && totals.unlabelled() >= ROWS_BEFORE_A_LABEL
        ? Optional.of(
            "None of "
                + Texts.count(totals.unlabelled())
                + " records has had a label, so nothing is learned. Check the name of the label's"
                + " field.")
        : Optional.empty();
  }

  /** Refusals are reported before the totals are, so only those of the previous status count. */
  private long refusedInARow(long nowAccepted, long rejected) {
    if (nowAccepted != accepted) {
      accepted = nowAccepted;
      rejectedAtAccepted = rejected;
    }
    long inARow = rejectedBefore - rejectedAtAccepted;
    rejectedBefore = rejected;
    return inARow;
  }

  /** Partitions are often a step apart, so a silent one is named only if it is further behind. */
  private Optional<String> silence(List<ReaderStatus> readers, long waiting) {
    long newest = readers.stream().mapToLong(ReaderStatus::newest).max().orElse(Sample.NO_TIME);
    return readers.stream()
        .filter(
            reader ->
                waiting > 0
                    && !reader.silentSplit().isEmpty()
                    && newest != Sample.NO_TIME
                    && reader.silentAt() < newest - time.step())
        .min(Comparator.comparingLong(ReaderStatus::silentAt))
        .map(
            reader ->
                "The partition "
                    + Texts.quote(reader.silentSplit())
                    + " is silent and holds event time back, so "
                    + Texts.count(waiting)
                    + " records wait. The job goes on without it after the idle-timeout of "
                    + Texts.duration(time.idleTimeout())
                    + ".");
  }
}
