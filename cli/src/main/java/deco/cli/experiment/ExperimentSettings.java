package deco.cli.experiment;

import deco.core.input.Setting;
import deco.core.input.SettingType;
import java.nio.file.Path;

/** The settings of the experiments. */
public final class ExperimentSettings {
  public static final Setting<Path> DATA =
      Setting.of(
          "data",
          "DIR",
          SettingType.PATH,
          "The directory that holds cadata, cpusmall, space_ga and abalone.");
  public static final Setting<Integer> SEEDS =
      Setting.of(
          "seeds",
          "N",
          SettingType.integer(2, 100_000),
          "100",
          "How many streams to average over.");

  private ExperimentSettings() {}
}
