package deco.jobs.config;

import static java.util.Objects.requireNonNull;

import deco.core.input.Settings;
import deco.core.input.Value;
import deco.io.kafka.Topic;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The setting {@code input} or {@code output}: a path, or a Kafka topic. */
public record Location(Value value, @Nullable Topic address) {

  public static Location parse(Value value) {
    return new Location(
        value,
        value.text().toLowerCase(Locale.ROOT).startsWith("kafka:") ? Topic.parse(value) : null);
  }

  public boolean isTopic() {
    return address != null;
  }

  /** Returns the topic, with the user's {@code kafka.*} settings for its clients. */
  public Topic topic(Settings settings) {
    return new Topic(
        requireNonNull(address).servers(), address.name(), settings.withPrefix("kafka."));
  }

  /** Returns the path, and refuses a topic. */
  public Path path() {
    return value.path();
  }
}
