package deco.cli.serve;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import deco.core.BadInputException;
import deco.core.input.SettingType;
import deco.flink.metrics.Heartbeat;
import deco.io.kafka.Topics;
import deco.jobs.results.StatusDocument;
import deco.jobs.results.Trouble;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Judges a job by its status records and its lag in Kafka. The caller gives it the time, in
 * milliseconds since 1970.
 */
final class HealthCheck {
  /** How long a job may be silent, or leave records unread, beyond what its checkpoints explain. */
  private static final long PATIENCE_MILLIS = 10_000;

  private JsonNode status = MissingNode.getInstance();
  private long unread = -1;

  /** What keeps the job's status from being written or read, if something does. */
  private @Nullable Trouble obstacle;

  /** Since when records have been unread while the job's counts stood still, or 0. */
  private long idleWithLagSince;

  static long timeOf(JsonNode record) {
    return Instant.parse(record.path("time").asText()).toEpochMilli();
  }

  /** Returns the figures that change whenever a job reads a record. */
  static List<Long> counts(JsonNode status) {
    return Stream.of(
            "round",
            "samples",
            "unlabelled",
            "rejected",
            "passed_over",
            "waiting",
            "awaiting_labels")
        .map(key -> status.path(key).asLong())
        .toList();
  }

  void onStatus(JsonNode next) {
    if (next.path("version").asInt() != StatusDocument.VERSION) {
      throw new BadInputException(
          "The job's status is damaged, or from a later release than this.");
    }
    if (!counts(next).equals(counts(status))) {
      idleWithLagSince = 0;
    }
    status = next;
  }

  void onLag(Optional<Topics.Lag> lag, long now) {
    unread = lag.map(Topics.Lag::offsets).orElse(-1L);
    boolean isBehind = lag.isPresent() && unread > lag.get().partitions();
    idleWithLagSince = !isBehind ? 0 : idleWithLagSince == 0 ? now : idleWithLagSince;
  }

  void onObstacle(Optional<Trouble> found) {
    obstacle = found.orElse(null);
  }

  JsonNode status() {
    return status;
  }

  /** Returns whether the job that wrote a status record should have written another by now. */
  static boolean isOverdue(JsonNode record, long now) {
    return now - timeOf(record) > patience(record);
  }

  private static long patience(JsonNode record) {
    return PATIENCE_MILLIS + 2 * record.path("checkpoint").path("period_ms").asLong();
  }

  /** Returns whether the job may be stuck, which only later records can settle. */
  boolean hasDoubts() {
    return idleWithLagSince > 0;
  }

  /**
   * Returns the usual time from one checkpoint to the next. On Kafka, a status shows only at a
   * checkpoint.
   */
  long period() {
    return status.path("checkpoint").path("period_ms").asLong();
  }

  Health health(long now) {
    if (obstacle != null) {
      boolean isUnknown = obstacle.cause() == Trouble.Cause.UNKNOWN;
      return Health.of(
          isUnknown ? Health.Verdict.UNKNOWN : Health.Verdict.STUCK,
          List.of(obstacle),
          status,
          unread);
    }
    if (status.isMissingNode()) {
      return troubled(
          Health.Verdict.UNKNOWN, Trouble.Cause.UNKNOWN, "no job has reported its status there");
    }
    String phase = status.path("phase").asText();
    String since = "since " + status.path("time").asText();
    if (phase.equals(SettingType.nameOf(Heartbeat.Phase.FINISHED))) {
      return new Health(Health.Verdict.FINISHED, since, status, unread, List.of());
    }
    if (!phase.equals(SettingType.nameOf(Heartbeat.Phase.RUNNING))) {
      return troubled(
          Health.Verdict.STOPPED, Trouble.Cause.STOPPED, "the job has been stopped " + since);
    }
    long silence = Math.max(0, now - timeOf(status)) / 1000;
    if (isOverdue(status, now)) {
      return troubled(
          Health.Verdict.DEAD,
          Trouble.Cause.DEAD,
          "nothing has been heard of the job for "
              + silence
              + " s. It is not running, or cannot commit its output. If it has crashed, run the"
              + " same command to resume it");
    }
    List<Trouble> reported = Trouble.of(status);
    List<Trouble> blocking = blocking(reported);
    List<Trouble> all = Stream.concat(blocking.stream(), reported.stream()).distinct().toList();
    return blocking.isEmpty()
        ? new Health(
            Health.Verdict.RUNNING, "last heard of " + silence + " s ago", status, unread, all)
        : Health.of(Health.Verdict.STUCK, all, status, unread);
  }

  /** Returns the troubles for which a job that reports counts as stuck. */
  private List<Trouble> blocking(List<Trouble> reported) {
    List<Trouble> found = new ArrayList<>();
    reported.stream()
        .filter(trouble -> trouble.cause() == Trouble.Cause.REGISTRY)
        .forEach(found::add);
    if (status.has("stall")) {
      found.add(new Trouble(Trouble.Cause.STALL, status.path("stall").asText()));
    }
    long time = timeOf(status);
    if (status.has("checkpoint")
        && time - timeOf(status.path("checkpoint")) > 3 * patience(status)) {
      found.add(
          new Trouble(
              Trouble.Cause.CHECKPOINT,
              "No checkpoint has completed for "
                  + (time - timeOf(status.path("checkpoint"))) / 1000
                  + " s."));
    }
    if (hasDoubts() && time - idleWithLagSince > patience(status)) {
      found.add(
          new Trouble(
              Trouble.Cause.UNREAD,
              "Records wait in Kafka, and none has been read for "
                  + (time - idleWithLagSince) / 1000
                  + " s."));
    }
    return found;
  }

  private Health troubled(Health.Verdict verdict, Trouble.Cause cause, String phrase) {
    return Health.of(
        verdict, List.of(new Trouble(cause, Trouble.sentence(phrase))), status, unread);
  }
}
