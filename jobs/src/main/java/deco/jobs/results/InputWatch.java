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

  /**
   * The data is in trouble if this share of the recent rows is unusual, and one more. One wrong
   * step of all series stays above it for about a week of steps.
   */
  private static final double UNUSUAL_SHARE = 0.04;

  /** In event time. Short steps would otherwise clear the trouble before anyone has seen it. */
  private static final long DATA_TROUBLE_MILLIS = 15 * 60_000;

  private final TimeConfig time;
  private final long started;
  private long lastLabel;
  private long unlabelledAtLabel;
  private long accepted = -1;
  private long rejectedAtAccepted;
  private long rejectedBefore;
  private @Nullable String dataTrouble;
  private long dataTroubleTime;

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
    badData(totals).ifPresent(text -> causes.put(Trouble.Cause.DATA.key(), text));
    return new Status.Intake(
        last,
        Instant.ofEpochMilli(started),
        lastLabel == 0 ? null : Instant.ofEpochMilli(lastLabel),
        totals.unlabelled() - unlabelledAtLabel,
        causes);
  }

  private Optional<String> badData(Totals totals) {
    double most = 1 + UNUSUAL_SHARE * totals.get(Totals.Sum.RECENT);
    boolean ofFeatures = totals.get(Totals.Sum.RECENT_UNUSUAL_FEATURES) > most;
    if (ofFeatures || totals.get(Totals.Sum.RECENT_UNUSUAL) > most) {
      dataTroubleTime = totals.time();
      dataTrouble =
          (ofFeatures
                  ? "Many of the latest rows have a feature far outside its range."
                  : "Many of the latest labels lie far from their forecasts, and are marked as"
                      + " unusual.")
              + " If they are wrong, send the rows again, or give --exclude. Either way, this"
              + " lasts until enough good rows have followed.";
    } else if (totals.time() == Sample.NO_TIME
        || Math.abs(totals.time() - dataTroubleTime) > DATA_TROUBLE_MILLIS) {
      dataTrouble = null;
    }
    return Optional.ofNullable(dataTrouble);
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
