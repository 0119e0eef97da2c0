package deco.core.linear;

import java.util.function.IntFunction;

/** A learner whose sums can be pooled with those of other jobs. A site needs one. */
public interface PoolingLearner extends Learner {
  /** The position that stands for the intercept in {@link #sums}. */
  int INTERCEPT = -1;

  /**
   * Returns the agent's own G, V and R and the exponents of the scales, for dense and sparse
   * features alike. The keys are those of {@link SparseRows#interleave}. R is multiplied by {@link
   * #shareOfWinnings}.
   */
  SparseRows sums();

  /** Returns the share of its R that the agent bets. See {@link StakeRule}. */
  double shareOfWinnings();

  /** Returns the agent's own totals as {@link Stakes} takes them, score after score. */
  double[] totals();

  Moments moments();

  /** Returns the scaler that the agent predicts in. Later rounds change it in place. */
  FeatureScaler scaler();

  /** Takes its scaler, and the weights of each score, from other sources from now on. */
  void betFrom(ScalerSource units, IntFunction<WeightSource> weights, long round);
}
