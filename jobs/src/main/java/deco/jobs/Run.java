package deco.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import deco.core.network.Cost;
import deco.core.network.Network;
import deco.core.settings.Setting;
import deco.core.settings.Settings;
import deco.core.settings.Value;
import deco.core.text.Texts;
import deco.data.file.DataFile;
import deco.data.file.FileSetting;
import deco.data.kafka.Topic;
import deco.jobs.results.Artifact;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A job's settings, checked, with what they name. Input is a file or a topic, and output a
 * directory or a topic; of each pair the other is null.
 */
public record Run(
    Settings settings,
    Network network,
    @Nullable DataFile file,
    @Nullable Topic inputTopic,
    @Nullable String directory,
    @Nullable Topic outputTopic)
    implements Serializable {
  /** Checks the settings, and surveys the input if it is a file. No broker is asked yet. */
  public static Run of(Settings given) {
    Value input = given.get(JobSetting.INPUT);
    Value output = given.get(JobSetting.OUTPUT);
    Topic outputTopic = Topic.isAddress(output) ? Topic.parse(output, given) : null;
    String directory =
        outputTopic == null ? output.path().toAbsolutePath().normalize().toString() : null;
    checkJobSettings(given);
    if (!Topic.isAddress(input)) {
      DataFile file = DataFile.survey(input.path(), given);
      return new Run(
          file.settings(), Network.of(file.settings()), file, null, directory, outputTopic);
    }
    Topic inputTopic = Topic.parse(input, given);
    given.refuse("on Kafka input, whose records are JSON", FileSetting.values());
    if (outputTopic != null
        && inputTopic.servers().equals(outputTopic.servers())
        && Artifact.topics(outputTopic).contains(inputTopic.name())) {
      throw output.refusal("the job would read its own output. Choose another topic.");
    }
    return new Run(given, Network.of(given), null, inputTopic, directory, outputTopic);
  }

  private static void checkJobSettings(Settings given) {
    given.get(JobSetting.OVERWRITE).isOn();
    given.get(JobSetting.BOUNDED).isOn();
    given.get(JobSetting.CHECKPOINT_INTERVAL).duration();
    Value delivery = given.get(JobSetting.DELIVERY);
    if (!Set.of("exactly-once", "at-least-once").contains(delivery.text())) {
      throw delivery.unknown();
    }
  }

  public boolean isBounded() {
    return file != null || settings.get(JobSetting.BOUNDED).isOn();
  }

  /** Returns whether output goes to Kafka exactly once. */
  public boolean usesTransactions() {
    return outputTopic != null && settings.get(JobSetting.DELIVERY).text().equals("exactly-once");
  }

  public boolean usesKafka() {
    return inputTopic != null || outputTopic != null;
  }

  /** Names the file or the topic that refused records go to. */
  public String placeOfRejections() {
    return directory == null
        ? "the topic " + Artifact.REJECTED.topic(requireNonNull(outputTopic))
        : Texts.quote(Path.of(directory, "rejected.jsonl"));
  }

  /** Returns what the user should know before the run starts. */
  public List<String> notes() {
    List<String> notes = new ArrayList<>(file == null ? List.of() : file.notes());
    notes.addAll(Topic.misspeltOptions(settings));
    if (network.schedule().rate() > 0 || network.schedule().constant() > 100) {
      notes.add(
          file == null
              ? "The first " + Cost.of(network, 1000) + "."
              : "This run's " + Cost.of(network, expectedRounds(file, network)) + ".");
    }
    return notes;
  }

  /** Returns the rounds that a file takes if its rows are spread evenly over the agents. */
  public static long expectedRounds(DataFile file, Network network) {
    long perRound = (long) network.size() * network.batch();
    return (file.rows() + perRound - 1) / perRound;
  }

  /**
   * Returns a name that is the same each time this job starts, and differs between jobs. It names
   * the consumer group and the transactions, so that a restart ends its own and no other job's.
   */
  public String identity() {
    String state =
        settings.has(JobSetting.STATE)
            ? StateDirectory.of(settings.get(JobSetting.STATE)).toString()
            : network.used().toString();
    String all =
        settings.get(JobSetting.INPUT).text()
            + "\n"
            + settings.get(JobSetting.OUTPUT).text()
            + "\n"
            + state
            + "\n"
            + settings.withPrefix("kafka.").get("group.id");
    return "deco-"
        + UUID.nameUUIDFromBytes(all.getBytes(UTF_8)).toString().replace("-", "").substring(0, 16);
  }

  /** Returns the settings in effect by key. Those passed through may hold secrets, and are not. */
  public Map<String, String> used() {
    Map<String, String> used = network.usedByKey();
    Stream.<Setting[]>of(FileSetting.values(), JobSetting.values())
        .flatMap(Arrays::stream)
        .filter(settings::has)
        .forEach(setting -> used.put(setting.key(), settings.get(setting).text()));
    return used;
  }
}
