package deco.core.linear;

import deco.core.paper.Loss;

/** There are two classes, and a score above 0 speaks for the positive one, whose number is 1. */
public record TwoClasses(Loss.Scalar scalar) implements Task.OneScore {
  @Override
  public int classes() {
    return 2;
  }

  @Override
  public double likeliest(double[] scores) {
    return scores[0] > 0 ? 1 : 0;
  }

  @Override
  public double canonical(double label) {
    return Loss.sign(label) > 0 ? 1 : 0;
  }

  @Override
  public ConstantPredictor newConstant() {
    return new ConstantPredictor.Odds(scalar);
  }
}
