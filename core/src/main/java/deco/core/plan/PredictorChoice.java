package deco.core.plan;

import deco.core.engine.Range;
import deco.core.ensemble.ExpertKind;
import deco.core.ensemble.PredictorSpec;
import deco.core.input.Settings;
import deco.core.linear.DenseFeatures;
import deco.core.paper.Loss;
import java.util.List;

/** Decides the parts of a predictor, for a new job and for a saved model alike. */
public final class PredictorChoice {
  private PredictorChoice() {}

  public static PredictorSpec of(Settings settings, Schema schema) {
    DenseFeatures features = DenseFeatures.of(schema.features(), schema.dimension());
    return new PredictorSpec(
        schema.loss(),
        forecasts(settings) ? PredictorSpec.Form.FULL : PredictorSpec.Form.NEXT_STEP,
        experts(settings, schema),
        features,
        settings.find(LearnerSettings.TIME_ZONE).orElse(null),
        settings.find(ForecastSettings.INTERVAL).orElse(0.0),
        range(settings, schema.loss()));
  }

  private static List<ExpertKind> experts(Settings settings, Schema schema) {
    if (!forecasts(settings)) {
      return settings.find(LearnerSettings.TRACK).orElse(false)
          ? List.of(ExpertKind.CORRECTION)
          : List.of();
    }
    return ExpertChoice.of(settings, schema).stream()
        .flatMap(choice -> choice.kinds(schema.loss()).stream())
        .toList();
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
