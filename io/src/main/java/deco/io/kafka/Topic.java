package deco.io.kafka;

import deco.core.BadInputException;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.input.Value;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;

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
      throw new BadInputException(
          "The "
              + value.setting().key()
              + " address cannot hold a user or password. Give those as "
              + (value.setting().key().equals("peers") ? "peer.HOST:PORT" : "kafka")
              + ".sasl.jaas.config.");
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
    return settings.withPrefix("kafka.").keySet().stream()
        .flatMap(
            key -> {
              Set<String> known = new TreeSet<>(ProducerConfig.configNames());
              known.addAll(ConsumerConfig.configNames());
              return Texts.nearest(key, known)
                  .filter(meant -> !known.contains(key))
                  .map(
                      meant ->
                          "Warning: Kafka has no setting "
                              + Texts.quote(key)
                              + ". Did you mean kafka."
                              + meant
                              + "?")
                  .stream();
            })
        .toList();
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
    properties.putAll(
        Map.of(
            ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG,
            "false",
            CommonClientConfigs.RECONNECT_BACKOFF_MAX_MS_CONFIG,
            "3000"));
    properties.putAll(defaults);
    properties.putAll(options);
    properties.remove(ProducerConfig.TRANSACTIONAL_ID_CONFIG);
    properties.setProperty(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, servers);
    return properties;
  }

  /**
   * Returns the properties of a consumer that only looks. It is in no group, so that it cannot
   * commit into the job's.
   */
  Properties readerProperties(Map<String, String> defaults) {
    Properties properties = properties(defaults);
    properties.remove(ConsumerConfig.GROUP_ID_CONFIG);
    properties.remove(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG);
    properties.setProperty(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, "false");
    return properties;
  }

  @Override
  public String toString() {
    return "kafka://" + servers + "/" + name;
  }
}
