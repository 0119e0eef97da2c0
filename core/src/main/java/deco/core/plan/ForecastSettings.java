package deco.core.plan;

import deco.core.engine.Range;
import deco.core.input.Cells;
import deco.core.input.OnResume;
import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Value;
import java.math.BigDecimal;
import java.util.List;

/** The settings that say what a prediction of an amount comes with, and keeps to. */
public final class ForecastSettings {
  public static final Setting<Double> INTERVAL =
      Setting.of(
          "interval",
          "LEVEL",
          ForecastSettings::level,
          "Adds lower and upper to predictions of amounts. With 0.9, nine labels in ten lie between"
              + " them.",
          OnResume.MAY_CHANGE);
  public static final Setting<List<Double>> QUANTILES =
      Setting.of(
          "quantiles",
          "LEVELS",
          SettingType.of(ForecastSettings::levels, (levels, text) -> levels),
          "Adds these quantiles to the forecaster's answers, as in 0.5,0.95. For predict and serve"
              + " they replace the model's.",
          OnResume.MAY_CHANGE);
  public static final Setting<Range> RANGE =
      Setting.of(
          "range",
          "MIN..MAX",
          ForecastSettings::range,
          "Bounds on predictions of amounts. Either may be left out. auto predicts nothing below"
              + " zero until it has seen such a label.",
          OnResume.MAY_CHANGE);

  private ForecastSettings() {}

  private static double level(Value value) {
    double level = number(value.text());
    if (!(level > 0 && level < 1)) {
      throw value.refusal("expected a share between 0 and 1, such as 0.9.");
    }
    return level;
  }

  private static List<Double> levels(Value value) {
    List<Double> levels = value.names().stream().map(ForecastSettings::number).toList();
    if (!levels.stream().allMatch(level -> level > 0 && level < 1)) {
      throw value.refusal("expected shares between 0 and 1, such as 0.5,0.95.");
    }
    return levels.stream().distinct().sorted().toList();
  }

  /** Returns a quantile's level as answers name it, such as 0.95. */
  public static String levelName(double level) {
    return BigDecimal.valueOf(level).stripTrailingZeros().toPlainString();
  }

  private static Range range(Value value) {
    String[] ends = value.text().split("\\.\\.", -1);
    if (ends.length == 2 && !(ends[0].isBlank() && ends[1].isBlank()) && !ends[1].startsWith(".")) {
      double lowest = ends[0].isBlank() ? Double.NEGATIVE_INFINITY : number(ends[0]);
      double highest = ends[1].isBlank() ? Double.POSITIVE_INFINITY : number(ends[1]);
      if (lowest < highest) {
        return new Range(lowest, highest, false);
      }
    }
    throw value.refusal("expected a lower and a higher number, as in 0..100, 0.. or ..100.");
  }

  /** Returns NaN for what is no finite number. */
  private static double number(String text) {
    double number = Cells.number(text.strip(), false);
    return Double.isFinite(number) ? number : Double.NaN;
  }
}
