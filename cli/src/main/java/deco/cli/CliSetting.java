package deco.cli;

import deco.core.settings.Setting;
import org.jspecify.annotations.Nullable;

/** The settings of single commands. */
public enum CliSetting implements Setting {
  LOG(
      "FILE",
      null,
      "Where Flink's and Kafka's logs go. By default a new file in the temporary directory."),
  WEB_UI("[HOST:]PORT", null, "Serve Flink's web UI, on loopback unless a host is given."),
  PROMETHEUS(
      "[HOST:]PORT", null, "Serve metrics for Prometheus, on loopback unless a host is given."),
  JSON("", "false", "Print JSON."),
  HORIZON("T", null, "The rounds to plan for: those of the input file, or else 3000."),
  COMPARATOR_NORM("NORM", "1", "The norm of the fixed model that the regret bound is against."),
  SAMPLES("N", null, "How many samples to write: 3000 for each agent, or all of the input file."),
  RATE("R", null, "Samples a second. By default as fast as they go."),
  PARTITIONS(
      "N",
      null,
      "The partitions of a topic that does not exist yet. By default the broker's number, which for"
          + " deco's is 1."),
  MODEL("FILE", null, "The model.json of a run."),
  AGENT(
      "NAME",
      null,
      "Score every row with this agent's model, or with the network's for 'network'. By default a"
          + " row that names its agent gets that agent's, and any other the network's."),
  DATA("DIR", null, "The directory that holds cadata, cpusmall, space_ga and abalone."),
  SEEDS("N", "100", "How many streams to average over."),
  PORT("PORT", "9092", "The port to listen on."),
  DIR(
      "DIR",
      null,
      "Where the broker keeps its topics. By default a directory that is deleted at the end.");

  @SuppressWarnings("ImmutableEnumChecker") // A record of strings.
  private final Declaration declaration;

  CliSetting(String label, @Nullable String fallback, String help) {
    declaration = new Declaration(label, fallback, help);
  }

  @Override
  public Declaration declaration() {
    return declaration;
  }
}
