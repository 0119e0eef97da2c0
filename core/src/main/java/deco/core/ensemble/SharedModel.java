package deco.core.ensemble;

import deco.core.Sample;
import deco.core.linear.FeatureScaler;
import deco.core.linear.LinearModel;
import deco.core.linear.ModelKind;
import java.util.Arrays;
import java.util.List;

/**
 * What an agent's series have in common, as their private parts see it. Later rounds may change it
 * in place.
 *
 * @param scaler brings the dense features to standard units; it is empty for the paper's learners
 * @param layer the neural network's first layer
 */
record SharedModel(Linear linear, FeatureScaler scaler, FirstLayer layer) {
  private static final FeatureScaler NO_SCALER = new FeatureScaler(new double[1], new double[1]);

  static final SharedModel NONE = of((row, scores) -> Arrays.fill(scores, 0));

  /** The linear model. */
  @FunctionalInterface
  public interface Linear {
    void score(Sample row, double[] scores);
  }

  public static SharedModel of(Linear linear) {
    return new SharedModel(linear, NO_SCALER, FirstLayer.NONE);
  }

  public static SharedModel of(LinearModel model, FirstLayer layer) {
    List<double[]> arrays = model.arrays();
    return new SharedModel(
        model::score,
        model.kind() == ModelKind.UNIT_BALL
            ? NO_SCALER
            : new FeatureScaler(arrays.get(1), arrays.get(2)),
        layer);
  }

  public void score(Sample row, double[] scores) {
    linear.score(row, scores);
  }

  /** Returns a view through which nothing is learned. */
  public SharedModel frozen() {
    return new SharedModel(linear, scaler, layer.frozen());
  }
}
