package deco.io.kafka;

import deco.core.BadInputException;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.input.Value;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * A topic, and how to reach its brokers.
 *
 * @param options the user's client properties. They may hold secrets, so they are never shown.
 */
public record Topic(String servers, String name, Map<String, String> options)
    implements Serializable {
  private static final String SERVER = "(?:[\\w.-]+|\\[[0-9a-fA-F:]+]):\\d{1,5}";
  private static final Pattern ADDRESS =
      Pattern.compile("kafka://(" + SERVER + "(?:," + SERVER + ")*)/([\\w.-]{1,240})");

  public static Topic parse(Value value) {
    if (value.text().contains("@")) {
      String key = value.setting().key();
      throw new BadInputException(
          "The %s address cannot hold a user or password. Give those as %s.sasl.jaas.config."
              .formatted(key, key.equals("peers") ? "peer.HOST:PORT" : "kafka"));
    }
    Matcher address = ADDRESS.matcher(value.text());
    if (!address.matches()) {
      throw value.refusal(
          "expected kafka://host:port/topic, where the topic has only letters, digits, '.', '_' and"
              + " '-'.");
    }
    return new Topic(address.group(1), address.group(2), Map.of());
  }

  /** Returns a note for each {@code kafka.*} key that looks like a misspelt client property. */
  public static List<String> misspeltOptions(Settings settings) {
    List<String> notes = new ArrayList<>();
    for (String key : settings.withPrefix("kafka.").keySet()) {
      Set<String> known = new TreeSet<>(ProducerConfig.configNames());
      known.addAll(ConsumerConfig.configNames());
      String meant = known.contains(key) ? null : Texts.nearest(key, known).orElse(null);
      if (meant != null) {
        notes.add(
            "Warning: Kafka has no setting %s. Did you mean kafka.%s?"
                .formatted(Texts.quote(key), meant));
      }
    }
    return notes;
  }

  /** Returns another topic on the same brokers. */
  public Topic sibling(String other) {
    return new Topic(servers, other, options);
  }

  /** Returns client properties: the defaults, unless the user gave others. */
  public Properties properties(Map<String, String> defaults) {
    Properties properties = new Properties();
    // A consumer must never make a topic anew that was deleted, and a client that waits for a
    // broker should not fill the log.
    properties.setProperty(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, "false");
    properties.setProperty(CommonClientConfigs.RECONNECT_BACKOFF_MAX_MS_CONFIG, "3000");
    properties.putAll(defaults);
    properties.putAll(options);
    properties.remove(ProducerConfig.TRANSACTIONAL_ID_CONFIG);
    properties.setProperty(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, servers);
    return properties;
  }

  /** Makes a consumer that only looks. It is in no group, so it cannot commit into the job's. */
  KafkaConsumer<byte[], byte[]> consumer(Map<String, String> defaults) {
    Properties properties = properties(defaults);
    properties.remove(ConsumerConfig.GROUP_ID_CONFIG);
    properties.remove(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG);
    properties.setProperty(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, "false");
    return new KafkaConsumer<>(
        properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  @Override
  public String toString() {
    return "kafka://" + servers + "/" + name;
  }
}
