package deco.core.plan;

import deco.core.engine.Aggregation;
import deco.core.engine.Range;
import deco.core.engine.TimeSpans;
import deco.core.input.Cells;
import deco.core.input.Holidays;
import deco.core.input.OnResume;
import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.input.Value;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;

/** The settings that say how amounts are forecast, and what a prediction of one comes with. */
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

  public static final Setting<TimeSpans> EXCLUDE =
      Setting.of(
          "exclude",
          "FROM..TO,...",
          TimeSpans::parse,
          "Dates or spans of local time, ends included, whose labels the forecaster does not learn."
              + " If it is added on resuming, the series forget them.",
          OnResume.MAY_CHANGE);
  public static final Setting<Aggregation> AGGREGATE =
      Setting.of(
          "aggregate",
          "HOW:STEP",
          Aggregation::parse,
          "sum:STEP or mean:STEP, such as sum:1d, gathers each series' rows into steps for the"
              + " forecaster. Under sum, a step without rows is 0.");
  public static final Setting<Holidays> HOLIDAYS =
      Setting.of(
          "holidays",
          "REGION",
          Holidays::parse,
          "A country or region, such as DE or US-CA. The forecaster learns what its public"
              + " holidays, and the days around them, do.");

  private ForecastSettings() {}

  /** Returns whether a setting is given that only the forecaster can apply to dated rows. */
  public static boolean asksForForecaster(Settings settings) {
    return Stream.of(EXCLUDE, AGGREGATE, HOLIDAYS).anyMatch(settings::has);
  }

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
