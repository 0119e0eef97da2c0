package deco.cli.bench;

import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.plan.LearnerSettings;
import deco.jobs.config.JobSettings;
import java.time.Duration;
import java.util.List;

/** The settings of the command {@code bench}. */
public final class BenchSettings {
  public static final Setting<List<String>> CASES =
      Setting.of(
          "cases",
          "KEYS",
          SettingType.NAMES,
          "The cases of the default suite to run, with commas between. By default all.");
  public static final Setting<List<Sweeps.Point>> SWEEP =
      Setting.of(
          "sweep",
          "SETTING[=VALUES]",
          Sweeps::parse,
          "Vary one setting in place of the suite: agents, dimension, batch, compressor,"
              + " graph, substeps or parallelism. all varies each in turn. Give values as in"
              + " agents=10,100.");
  public static final Setting<Integer> REPEATS =
      Setting.of(
          "repeats",
          "N",
          SettingType.integer(1, 1000),
          "3",
          "How often each case and its baseline are measured, after a warm-up.");
  public static final Setting<Duration> WINDOW =
      Setting.of(
          "window",
          "DURATION",
          SettingType.DURATION,
          "1s",
          "About how long each measurement lasts.");

  public static final List<Setting<?>> ALL = List.of(CASES, SWEEP, REPEATS, WINDOW);

  /** The settings that a sweep starts from. */
  public static final List<Setting<?>> OF_SWEEPS =
      List.of(
          LearnerSettings.AGENTS,
          LearnerSettings.DIMENSION,
          LearnerSettings.BATCH,
          LearnerSettings.COMPRESSOR,
          LearnerSettings.GRAPH,
          LearnerSettings.SCHEDULE,
          LearnerSettings.LEARNER,
          JobSettings.PARALLELISM);

  private BenchSettings() {}
}
