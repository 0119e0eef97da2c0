package deco.jobs;

import deco.core.settings.LearnerSetting;
import deco.core.settings.Setting;
import deco.data.file.FileSetting;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The settings that say where a job reads, writes and runs. */
public enum JobSetting implements Setting {
  CONFIG("FILE", null, "A YAML file whose keys are settings. Flags win over it."),
  INPUT("SRC", null, "Where samples come from: a file or, for run, kafka://host:port/topic."),
  OUTPUT(
      "DST", null, "Where results go: a path or, for run and generate, kafka://host:port/topic."),
  OVERWRITE("", "false", "Replace results that are already at the output path."),
  PARALLELISM(
      "P",
      null,
      "How many subtasks share the agents. Flink's default on a cluster; the fastest choice when"
          + " embedded."),
  BOUNDED("", "false", "End Kafka input at the offsets that it had at the start."),
  STATE(
      "DIR", null, "A directory for checkpoints. Running the same command again resumes from it."),
  CHECKPOINT_INTERVAL(
      "DURATION",
      "1s",
      "How often state is saved, and exactly-once output to Kafka becomes visible."),
  DELIVERY(
      "GUARANTEE",
      "exactly-once",
      "For output to Kafka: exactly-once, or at-least-once, which shows each prediction at once.");

  /** Keys with these prefixes go to the Kafka clients and to Flink, unchecked. */
  static final List<String> PASSED_THROUGH = List.of("kafka.", "flink.");

  @SuppressWarnings("ImmutableEnumChecker") // A record of strings.
  private final Declaration declaration;

  JobSetting(String label, @Nullable String fallback, String help) {
    declaration = new Declaration(label, fallback, help);
  }

  @Override
  public Declaration declaration() {
    return declaration;
  }

  /** Returns every setting that a job takes. */
  public static List<Setting> all() {
    return Stream.<Setting[]>of(values(), LearnerSetting.values(), FileSetting.values())
        .flatMap(Arrays::stream)
        .toList();
  }
}
