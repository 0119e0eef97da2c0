package deco.core.linear;

import deco.core.Sample;
import java.util.List;

/**
 * The adaptive learner's model: a weight for each feature in standard units, and last an intercept.
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record StandardizedModel(double[] weights, FeatureScaler scaler) implements LinearModel {

  @Override
  public void score(Sample sample, double[] scores) {
    StandardRow row = new StandardRow();
    scaler.standardize(sample, row);
    scores[0] = scaler.toLabel(row.dot(weights));
  }

  @Override
  public ModelKind kind() {
    return ModelKind.STANDARDIZED;
  }

  @Override
  public List<double[]> arrays() {
    return List.of(weights, scaler.centres(), scaler.scales());
  }
}
