package deco.cli.bench;

import deco.core.settings.LearnerSetting;
import deco.core.settings.Setting;
import deco.jobs.JobSetting;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The settings of the command {@code bench}. */
public enum BenchSetting implements Setting {
  CASES(
      "KEYS", null, "The cases of the default suite to run, with commas between. By default all."),
  SWEEP(
      "SETTING[=VALUES]",
      null,
      "In place of the suite, vary agents, dimension, batch, compressor, graph, substeps or"
          + " parallelism, or all in turn. Give values as in agents=10,100."),
  REPEATS("N", "3", "How often each case and its baseline are measured, after a warm-up."),
  WINDOW("DURATION", "1s", "About how long each measurement lasts.");

  @SuppressWarnings("ImmutableEnumChecker") // A record of strings.
  private final Declaration declaration;

  BenchSetting(String label, @Nullable String fallback, String help) {
    declaration = new Declaration(label, fallback, help);
  }

  @Override
  public Declaration declaration() {
    return declaration;
  }

  /** Returns the settings that a sweep starts from. */
  public static List<Setting> ofSweeps() {
    return List.of(
        LearnerSetting.AGENTS,
        LearnerSetting.DIMENSION,
        LearnerSetting.BATCH,
        LearnerSetting.COMPRESSOR,
        LearnerSetting.GRAPH,
        LearnerSetting.SCHEDULE,
        LearnerSetting.LEARNER,
        JobSetting.PARALLELISM);
  }
}
