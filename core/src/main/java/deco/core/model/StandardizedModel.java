package deco.core.model;

import deco.core.Sample;

/** The adaptive learner's model: a weight for each feature in standard units, and an intercept. */
public final class StandardizedModel implements LinearModel {
  private final double[] weights;
  private final Frame frame;

  /** Makes a model whose last weight is the intercept. */
  public StandardizedModel(double[] weights, Frame frame) {
    this.weights = weights;
    this.frame = frame;
  }

  @Override
  public double[] weights() {
    return weights;
  }

  public Frame frame() {
    return frame;
  }

  @Override
  public double score(Sample sample) {
    StandardRow row = new StandardRow();
    frame.standardize(sample, row);
    return frame.toLabel(row.dot(weights));
  }

  @Override
  public LinearModel copy() {
    return new StandardizedModel(
        weights.clone(), new Frame(frame.centres().clone(), frame.scales().clone()));
  }
}
