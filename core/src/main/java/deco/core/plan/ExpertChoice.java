package deco.core.plan;

import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.input.Value;
import java.util.Arrays;
import java.util.List;

/** The experts as users name them, in the setting {@code experts}. */
public enum ExpertChoice {
  HISTORY,
  NEIGHBOURS,
  NEURAL,
  /** It is an engine of its own, and stands alone. */
  FORECASTER;

  public static final Setting<List<ExpertChoice>> SETTING =
      Setting.of(
          "experts",
          "NAMES",
          SettingType.of(
              ExpertChoice::parse,
              (choices, text) -> choices.stream().map(SettingType::nameOf).toList()),
          "Which experts auto uses: forecaster alone, or any of history, neural and neighbours. By"
              + " default those that suit the rows.");

  // The network and the neighbours suit rows and jobs up to these sizes. Beyond them they cost too
  // much time and memory.
  private static final int MOST_FEATURES = 256;
  private static final int MOST_CLASSES = 100;
  private static final int MOST_AGENTS = 1000;

  /** Even if they are asked for, they take no more features or classes than this. */
  private static final int MOST_ASKED = 4096;

  private static List<ExpertChoice> parse(Value value) {
    return value.names().stream()
        .map(
            name ->
                Arrays.stream(values())
                    .filter(choice -> SettingType.nameOf(choice).equals(name))
                    .findFirst()
                    .orElseThrow(value::unknown))
        .sorted()
        .toList();
  }

  /** Returns whether the settings name the forecaster. Without it, the ensemble learns. */
  public static boolean isForecaster(Settings settings) {
    return settings.find(SETTING).orElse(List.of()).contains(FORECASTER);
  }

  /** Returns whether the recipe has two engines, and the settings ask for neither. */
  public static boolean isOpen(Settings settings) {
    return Recipe.of(settings).hasForecaster()
        && Engines.forecasts(settings)
        && !settings.has(SETTING);
  }

  public static Settings withForecaster(Settings settings) {
    return settings.with(SETTING, SettingType.nameOf(FORECASTER));
  }

  /** Returns the ensemble's experts that are given, or else all that suit the rows. */
  static List<ExpertChoice> of(Settings settings, Schema schema) {
    int dense = schema.features().dense();
    if (settings.has(SETTING)) {
      List<ExpertChoice> given = settings.get(SETTING);
      if (!given.equals(List.of(HISTORY))
          && Math.max(dense, schema.loss().outputs()) > MOST_ASKED) {
        throw settings.refusal(
            SETTING,
            "neural and neighbours take at most " + MOST_ASKED + " dense features or classes.");
      }
      return given;
    }
    boolean suits =
        dense <= MOST_FEATURES
            && (dense > 0 || !schema.features().isSparse())
            && schema.loss().outputs() <= MOST_CLASSES
            && schema.agentNames().size() <= MOST_AGENTS;
    return suits ? List.of(HISTORY, NEIGHBOURS, NEURAL) : List.of(HISTORY);
  }
}
