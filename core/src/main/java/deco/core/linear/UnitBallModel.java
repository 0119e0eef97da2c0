package deco.core.linear;

import deco.core.Sample;
import deco.core.paper.Vectors;
import java.util.List;

/** The paper's model: a weight for each feature of a row in the unit ball, and no intercept. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record UnitBallModel(double[] weights) implements LinearModel {

  @Override
  public void score(Sample sample, double[] scores) {
    scores[0] = Vectors.dot(weights, sample) * Vectors.unitBallScale(sample);
  }

  @Override
  public ModelKind kind() {
    return ModelKind.UNIT_BALL;
  }

  @Override
  public List<double[]> arrays() {
    return List.of(weights);
  }
}
