package deco.cli.serve;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import deco.core.BadInputException;
import deco.core.settings.SettingType;
import deco.flink.metrics.Heartbeat;
import deco.io.kafka.Topics;
import deco.jobs.results.StatusDocument;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Judges a job by its status records and its lag in Kafka. The caller gives it the time, in
 * milliseconds since 1970.
 */
final class HealthCheck {
  /** How long a job may be silent, or leave records unread, beyond what its checkpoints explain. */
  private static final long PATIENCE_MILLIS = 10_000;

  private JsonNode status = MissingNode.getInstance();
  private long unread = -1;

  /** Since when records have been unread while the job's counts stood still, or 0. */
  private long idleWithLagSince;

  static long timeOf(JsonNode record) {
    return Instant.parse(record.path("time").asText()).toEpochMilli();
  }

  /** Returns the figures that change whenever a job reads a record. */
  static List<Long> counts(JsonNode status) {
    return Stream.of("round", "samples", "unlabelled", "rejected", "waiting", "awaiting_labels")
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
    if (status.isMissingNode()) {
      return new Health(
          Health.Verdict.UNKNOWN, "no job has reported its status there", status, unread);
    }
    String phase = status.path("phase").asText();
    long reported = timeOf(status);
    long patience = PATIENCE_MILLIS + 2 * period();
    if (!phase.equals(SettingType.nameOf(Heartbeat.Phase.RUNNING))) {
      return new Health(
          phase.equals(SettingType.nameOf(Heartbeat.Phase.FINISHED))
              ? Health.Verdict.FINISHED
              : Health.Verdict.STOPPED,
          "since " + status.path("time").asText(),
          status,
          unread);
    }
    if (now - reported > patience) {
      return new Health(
          Health.Verdict.DEAD,
          "nothing has been heard of it for "
              + (now - reported) / 1000
              + " s. It is not running, or cannot commit its output",
          status,
          unread);
    }
    if (status.has("stall")) {
      return stuck(status.path("stall").asText());
    }
    if (status.has("checkpoint") && reported - timeOf(status.path("checkpoint")) > 3 * patience) {
      return stuck(
          "no checkpoint has completed for "
              + (reported - timeOf(status.path("checkpoint"))) / 1000
              + " s");
    }
    if (hasDoubts() && reported - idleWithLagSince > patience) {
      return stuck(
          "records wait in Kafka, and none has been read for "
              + (reported - idleWithLagSince) / 1000
              + " s");
    }
    return new Health(
        Health.Verdict.RUNNING,
        "last heard of " + Math.max(0, now - reported) / 1000 + " s ago",
        status,
        unread);
  }

  private Health stuck(String reason) {
    return new Health(Health.Verdict.STUCK, reason, status, unread);
  }
}
