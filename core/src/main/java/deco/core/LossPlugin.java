package deco.core;

/** A loss of a linear model's score against a numeric label. It must be convex in the score. */
public interface LossPlugin extends Plugin<LossPlugin> {
  /** Returns the loss, which is at least 0. */
  double value(double score, double label);

  /** Returns a subgradient in the score, from −1 to 1. */
  double slope(double score, double label);
}
