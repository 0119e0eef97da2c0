package deco.cli.serve;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import deco.cli.serve.Health.Verdict;
import deco.flink.metrics.Heartbeat;
import deco.io.kafka.Topics;
import deco.jobs.results.Status;
import deco.jobs.results.Trouble;
import deco.jobs.results.Trouble.Cause;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Judges a job by its status records and its lag in Kafka. The caller gives it the time, in
 * milliseconds since 1970. Safe to share between threads.
 */
final class HealthCheck {
  /** How long a job may be silent, or leave records unread, beyond what its checkpoints explain. */
  private static final long PATIENCE_MILLIS = 10_000;

  private JsonNode record = MissingNode.getInstance();
  private @Nullable Status status;
  private long unread = -1;

  /** What keeps the job's status from being written or read, if something does. */
  private @Nullable Trouble obstacle;

  /** Since when records have been unread while the job's counts stood still, or 0. */
  private long idleWithLagSince;

  /** Returns the figures that change whenever the job reads a record. */
  synchronized List<Long> counts() {
    return status == null
        ? List.of()
        : List.of(
            status.round(),
            status.samples(),
            status.unlabelled(),
            status.rejected(),
            status.passedOver(),
            status.waiting(),
            requireNonNullElse(status.measures().awaitingLabels(), 0L));
  }

  synchronized void onStatus(JsonNode next) {
    List<Long> before = counts();
    status = Status.read(next);
    record = next;
    if (!counts().equals(before)) {
      idleWithLagSince = 0;
    }
  }

  synchronized void onLag(Optional<Topics.Lag> lag, long now) {
    unread = lag.map(Topics.Lag::offsets).orElse(-1L);
    boolean isBehind = lag.isPresent() && unread > lag.get().partitions();
    idleWithLagSince = !isBehind ? 0 : idleWithLagSince == 0 ? now : idleWithLagSince;
  }

  synchronized void onObstacle(Optional<Trouble> found) {
    obstacle = found.orElse(null);
  }

  synchronized Optional<Status> status() {
    return Optional.ofNullable(status);
  }

  /** Returns whether the job that wrote a status should have written another by now. */
  static boolean isOverdue(Status last, long now) {
    return now - last.time().toEpochMilli() > patience(last);
  }

  private static long patience(Status last) {
    return PATIENCE_MILLIS + 2 * period(last);
  }

  /**
   * Returns the usual time from one checkpoint to the next. On Kafka, a status shows only at a
   * checkpoint.
   */
  static long period(Status last) {
    return last.checkpoint() == null ? 0 : last.checkpoint().periodMs();
  }

  /** Returns whether the job may be stuck, which only later records can settle. */
  synchronized boolean hasDoubts() {
    return idleWithLagSince > 0;
  }

  synchronized Health health(long now) {
    if (obstacle != null) {
      return troubled(
          obstacle.cause() == Cause.UNKNOWN ? Verdict.UNKNOWN : Verdict.STUCK, obstacle);
    }
    if (status == null) {
      return troubled(
          Verdict.UNKNOWN, Cause.UNKNOWN.trouble("no job has reported its status there"));
    }
    String since = "since " + status.time();
    if (status.isIn(Heartbeat.Phase.FINISHED)) {
      return new Health(Verdict.FINISHED, since, record, unread, List.of());
    }
    if (!status.isIn(Heartbeat.Phase.RUNNING)) {
      return troubled(Verdict.STOPPED, Cause.STOPPED.trouble("the job has been stopped " + since));
    }
    long silence = Math.max(0, now - status.time().toEpochMilli()) / 1000;
    if (isOverdue(status, now)) {
      String text =
          "nothing has been heard of the job for %s s. It is not running, or cannot write its"
              + " output. If its process has ended, run the same command to resume it";
      return troubled(Verdict.DEAD, Cause.DEAD.trouble(text.formatted(silence)));
    }
    List<Trouble> blocking = blocking(status);
    List<Trouble> all =
        Stream.concat(blocking.stream(), status.troubles().stream()).distinct().toList();
    return blocking.isEmpty()
        ? new Health(Verdict.RUNNING, "last heard of " + silence + " s ago", record, unread, all)
        : new Health(Verdict.STUCK, all.get(0).text(), record, unread, all);
  }

  /** Returns the troubles for which a job that reports counts as stuck. */
  private List<Trouble> blocking(Status last) {
    List<Trouble> found = new ArrayList<>(last.troubles());
    found.removeIf(trouble -> trouble.cause() != Cause.REGISTRY);
    if (last.stall() != null) {
      found.add(new Trouble(Cause.STALL, last.stall()));
    }
    long time = last.time().toEpochMilli();
    long age = last.checkpoint() == null ? 0 : time - last.checkpoint().time().toEpochMilli();
    if (age > 3 * patience(last)) {
      found.add(Cause.CHECKPOINT.trouble("no checkpoint has completed for " + age / 1000 + " s"));
    }
    long idle = hasDoubts() ? time - idleWithLagSince : 0;
    if (idle > patience(last)) {
      String text = "records wait in Kafka, and none has been read for " + idle / 1000 + " s";
      found.add(Cause.UNREAD.trouble(text));
    }
    return found;
  }

  private Health troubled(Verdict verdict, Trouble trouble) {
    return new Health(verdict, trouble.text(), record, unread, List.of(trouble));
  }
}
