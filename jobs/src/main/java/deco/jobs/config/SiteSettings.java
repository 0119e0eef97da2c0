package deco.jobs.config;

import deco.core.BadInputException;
import deco.core.input.OnResume;
import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.input.Value;
import deco.core.plan.Combinations;
import deco.core.plan.Recipe;
import deco.core.sites.ExchangeInterval;
import deco.core.sites.SiteConfig;
import deco.core.sites.Transport;
import deco.io.infer.JobNeeds;
import deco.io.kafka.KafkaTransport;
import deco.io.kafka.Topic;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.jspecify.annotations.Nullable;

/** The settings that make a job one of several sites, or that simulate such sites. */
public final class SiteSettings {
  /** Keys such as {@code peer.HOST:PORT.security.protocol} are for the clients of that broker. */
  static final String PREFIX = "peer.";

  public static final Setting<String> SITE =
      Setting.of(
          "site",
          "NAME",
          SiteSettings::name,
          "This job's name among the sites that learn together. It needs exchange.");
  public static final Setting<Topic> EXCHANGE =
      Setting.of(
          "exchange",
          "TOPIC",
          Topic::parse,
          "Where this site publishes what it has learned, as kafka://host:port/topic. Sites may"
              + " share one topic.",
          OnResume.IMMATERIAL);
  public static final Setting<List<Topic>> PEERS =
      Setting.of(
          "peers",
          "TOPICS",
          SiteSettings::topics,
          "The topics that the other sites publish to, with commas between. By default only the"
              + " exchange topic is read.",
          OnResume.IMMATERIAL);
  public static final Setting<ExchangeInterval> EXCHANGE_INTERVAL =
      Setting.of(
          "exchange-interval",
          "DURATION|ROUNDS",
          ExchangeInterval::parse,
          "How often a site publishes. The default is 10s, which grows up to 5min to send"
              + " under 1% of the samples' bytes. In simulate it is 10 rounds.",
          OnResume.IMMATERIAL);
  public static final Setting<String> SITES =
      Setting.of(
          "sites",
          "N|GROUPS",
          SettingType.TEXT,
          "Split the agents into N sites, and show what learning together gains. simulate"
              + " also takes groups, such as a+b,c+d.");

  static final List<Setting<?>> OF_A_JOB = List.of(SITE, EXCHANGE, PEERS, EXCHANGE_INTERVAL);

  private SiteSettings() {}

  private static String name(Value value) {
    if (!SiteConfig.NAME.matcher(value.text()).matches()) {
      throw value.refusal("expected up to 64 letters, digits, '.', '_' and '-'.");
    }
    return value.text();
  }

  private static List<Topic> topics(Value value) {
    return Arrays.stream(
            StringUtils.stripEnd(value.text().replace("\\,", ","), ", ")
                .split(",\\s*(?=kafka:)", -1))
        .map(address -> Topic.parse(new Value(value.setting(), address.strip())))
        .toList();
  }

  /** Where {@code auto} would take one agent for a file that names none, each site gets one. */
  static JobNeeds needs(Settings settings) {
    return new JobNeeds(
        settings
            .find(SITES)
            .filter(sites -> sites.matches("[1-9]\\d{0,2}"))
            .map(Integer::parseInt)
            .orElse(1),
        settings.has(SITE),
        false,
        false);
  }

  /** Returns what makes the job a site, or null if it is none. No broker is asked. */
  public static @Nullable SiteConfig of(Settings settings) {
    Combinations.JOB.check(settings);
    if (!settings.has(SITE)) {
      return null;
    }
    String name = settings.get(SITE);
    Combinations.SITES.check(settings);
    return new SiteConfig(
        name,
        settings.find(EXCHANGE_INTERVAL).orElse(ExchangeInterval.DEFAULT),
        transport(settings),
        null);
  }

  static Transport transport(Settings settings) {
    List<Topic> read =
        Stream.concat(
                Stream.of(settings.get(EXCHANGE)), settings.find(PEERS).orElse(List.of()).stream())
            .distinct()
            .toList();
    List<Topic> own =
        Stream.of(JobSettings.INPUT, JobSettings.OUTPUT)
            .map(settings::get)
            .filter(Location::isTopic)
            .map(location -> location.topic(settings))
            .toList();
    for (Topic topic : read) {
      if (own.stream()
          .anyMatch(
              used ->
                  used.servers().equals(topic.servers())
                      && (used.name().equals(topic.name())
                          || (settings.get(JobSettings.OUTPUT).isTopic()
                              && OutputKind.topics(own.get(own.size() - 1))
                                  .contains(topic.name()))))) {
        throw settings.refusal(
            topic.equals(read.get(0)) ? EXCHANGE : PEERS,
            "it is also the job's input or output. Choose another topic.");
      }
    }
    List<Topic> topics =
        read.stream()
            .map(
                topic ->
                    withCredentials(
                        topic, settings, Stream.concat(own.stream(), Stream.of(read.get(0)))))
            .toList();
    for (String key : settings.withPrefix(PREFIX).keySet()) {
      if (read.stream().noneMatch(topic -> key.startsWith(firstServer(topic) + "."))) {
        throw new BadInputException(
            "The setting "
                + Texts.quote(PREFIX + key)
                + " names no broker of exchange or peers. Write it as "
                + PREFIX
                + firstServer(read.get(read.size() - 1))
                + ".KEY.");
      }
    }
    return new KafkaTransport(topics.get(0), topics, Recipe.of(settings).number());
  }

  private static String firstServer(Topic topic) {
    return topic.servers().split(",", 2)[0];
  }

  /**
   * The job's own credentials never go to a peer's broker, and its settings for reading samples do
   * not apply to the exchange.
   */
  private static Topic withCredentials(Topic topic, Settings settings, Stream<Topic> own) {
    Map<String, String> options = settings.withPrefix(PREFIX + firstServer(topic) + ".");
    if (options.isEmpty() && own.anyMatch(used -> used.servers().equals(topic.servers()))) {
      options = settings.withPrefix("kafka.");
      options
          .keySet()
          .removeIf(
              key ->
                  key.endsWith("timeout.ms")
                      || (!AdminClientConfig.configNames().contains(key)
                          && (ConsumerConfig.configNames().contains(key)
                              || ProducerConfig.configNames().contains(key))));
    }
    return new Topic(topic.servers(), topic.name(), options);
  }
}
