package deco.core.plan;

import deco.core.engine.EngineFactory;
import deco.core.engine.LinearEngine;
import deco.core.engine.PredictorSpec;
import deco.core.engine.Range;
import deco.core.engine.TimeSpans;
import deco.core.ensemble.EnsembleFactory;
import deco.core.forecast.ForecastFactory;
import deco.core.input.CalendarFeatures;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.linear.DenseFeatures;
import deco.core.paper.Loss;
import deco.core.state.VersionedInput;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/** Chooses the engine, for a new job and for a saved model alike. No other class names one. */
public final class Engines {
  static final int MOST_FORECASTER_FEATURES = ForecastFactory.MOST_FEATURES;

  private Engines() {}

  public static EngineFactory choose(PredictorSpec spec, Settings settings, Schema schema) {
    if (spec.forecasts() && ExpertChoice.isForecaster(settings)) {
      return new ForecastFactory(spec, schema.features().names(), schema.fields().timeField());
    }
    EnsembleFactory ensemble =
        new EnsembleFactory(
            spec,
            spec.forecasts()
                ? ExpertChoice.of(settings, schema).stream().map(SettingType::nameOf).toList()
                : List.of(),
            Recipe.of(settings).boundsSteps());
    return spec.isPlain() && !spec.tracks()
        ? new LinearEngine.Factory(spec.loss(), ensemble.emptySeries())
        : ensemble;
  }

  /**
   * Returns the features that the forecaster would learn from, which are all but the calendar's.
   * One without a name is given by its position.
   */
  public static List<String> forecasterFeatures(Schema schema) {
    List<String> names = schema.features().names();
    return IntStream.range(0, schema.features().dense())
        .mapToObj(at -> at < names.size() ? names.get(at) : Integer.toString(at))
        .filter(
            name ->
                CalendarFeatures.columnOf(name)
                    .filter(column -> column.equals(schema.fields().timeField()))
                    .isEmpty())
        .toList();
  }

  /** Returns whether two jobs' forecasters save their series in the same form. */
  public static boolean forecastersAreAlike(Settings one, Settings other) {
    return forecasterFeatures(Schema.of(one)).equals(forecasterFeatures(Schema.of(other)))
        && holidays(one).equals(holidays(other));
  }

  private static String holidays(Settings settings) {
    return settings.has(ForecastSettings.HOLIDAYS) ? settings.text(ForecastSettings.HOLIDAYS) : "";
  }

  static boolean exceedsForecaster(Settings settings) {
    return forecasterFeatures(Schema.of(settings)).size() > MOST_FORECASTER_FEATURES;
  }

  /** Returns what the settings ask of predictions. */
  public static PredictorSpec spec(Settings settings, Schema schema) {
    return new PredictorSpec(
        schema.loss(),
        DenseFeatures.of(schema.features(), schema.dimension()),
        settings.find(LearnerSettings.TIME_ZONE).orElse(null),
        settings.find(ForecastSettings.INTERVAL).orElse(0.0),
        range(settings, schema.loss()),
        forecasts(settings) || settings.find(LearnerSettings.TRACK).orElse(false),
        forecasts(settings),
        settings.find(ForecastSettings.EXCLUDE).orElse(TimeSpans.NONE),
        settings.find(ForecastSettings.AGGREGATE).orElse(null),
        settings.find(ForecastSettings.HOLIDAYS).orElse(null));
  }

  /**
   * Passes over what an agent was saved with, and has no use for in a network with more classes.
   */
  public static void skipOutgrown(VersionedInput in, SavedShape shape, Network network)
      throws IOException {
    if (in.version() == 2 && shape.tracks() && !network.tracks()) {
      EnsembleFactory.skipCorrection(in);
    }
  }

  /** Returns whether a row's time tells how far ahead it is, and so is read even to score it. */
  static boolean forecasts(Settings settings) {
    return Recipe.of(settings).forecasts() && settings.find(LearnerSettings.TRACK).orElse(true);
  }

  private static Range range(Settings settings, Loss loss) {
    Range given = settings.find(ForecastSettings.RANGE).orElse(Range.ANY);
    boolean isOpenBelow = given.lowest() == Double.NEGATIVE_INFINITY && given.highest() > 0;
    return Recipe.of(settings).forecasts() && !loss.classifies() && isOpenBelow
        ? new Range(0, given.highest(), true)
        : given;
  }
}
