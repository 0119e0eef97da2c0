package deco.core.linear;

import deco.core.paper.Loss;

/** Labels are amounts, and the score is the predicted amount. */
public record Amounts(Loss.Scalar scalar) implements Task.OneScore {
  @Override
  public int classes() {
    return 0;
  }

  @Override
  public double likeliest(double[] scores) {
    return scores[0];
  }

  @Override
  public ConstantPredictor newConstant() {
    return scalar instanceof Loss.Linear
        ? new ConstantPredictor.Zero()
        : new ConstantPredictor.Quantile(scalar.bestQuantile());
  }
}
