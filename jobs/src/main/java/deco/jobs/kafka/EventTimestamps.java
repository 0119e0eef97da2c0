package deco.jobs.kafka;

import static java.util.Objects.requireNonNull;

import deco.core.input.Texts;
import deco.io.kafka.Topic;
import deco.io.kafka.Topics;
import deco.jobs.config.JobConfig;
import java.io.Serializable;
import java.time.Instant;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.apache.kafka.common.config.TopicConfig;
import org.jspecify.annotations.Nullable;

/**
 * Turns a prediction's time into its Kafka timestamp. A time that the broker would refuse, which
 * would fail the job at every restart, is left to the producer's clock. For one thread.
 */
final class EventTimestamps implements Serializable {
  private static final long serialVersionUID = 1;

  /** Kafka's default since 4.0. */
  private static final long MOST_AHEAD_MILLIS = 3_600_000;

  private final String topic;
  private final long mostAhead;
  private final long mostBehind;
  private final long retention;
  private boolean hasWarned;

  /**
   * Takes the topic's configuration. Only half of each limit is used, since clocks differ and a
   * record is sent a little later.
   */
  EventTimestamps(String topic, Map<String, String> limits) {
    this.topic = topic;
    mostAhead =
        limit(limits, TopicConfig.MESSAGE_TIMESTAMP_AFTER_MAX_MS_CONFIG, MOST_AHEAD_MILLIS) / 2;
    mostBehind =
        limit(limits, TopicConfig.MESSAGE_TIMESTAMP_BEFORE_MAX_MS_CONFIG, Long.MAX_VALUE) / 2;
    retention = limit(limits, TopicConfig.RETENTION_MS_CONFIG, -1);
  }

  private static long limit(Map<String, String> limits, String key, long fallback) {
    return limits.containsKey(key) ? Long.parseLong(limits.get(key)) : fallback;
  }

  static EventTimestamps of(JobConfig config) {
    Topic topic = requireNonNull(config.outputTopic());
    if (config.network().schema().fields().timeField() == null) {
      return new EventTimestamps(topic.name(), Map.of());
    }
    try (Topics topics = new Topics(topic)) {
      return new EventTimestamps(topic.name(), topics.configuration(topic.name()));
    }
  }

  /** Returns the timestamp, or null for the producer's clock. */
  @Nullable Long of(long time, LongSupplier wallClock, Consumer<String> warnings) {
    if (time < 0) {
      return null;
    }
    long age = wallClock.getAsLong() - time;
    if (-age > mostAhead || age > mostBehind) {
      return null;
    }
    if (retention >= 0 && age > retention && !hasWarned) {
      hasWarned = true;
      warnings.accept(
          "A prediction has the time "
              + Instant.ofEpochMilli(time)
              + ", which is older than the retention of the topic "
              + Texts.quote(topic)
              + ". Kafka may delete such records within minutes. Set the topic's retention.ms to"
              + " -1, or its message.timestamp.type to LogAppendTime.");
    }
    return time;
  }
}
