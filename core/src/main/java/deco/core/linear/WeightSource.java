package deco.core.linear;

import java.util.stream.IntStream;

/**
 * What the weights of one score rest on. The defaults are the agent's own sums; a site adds what
 * its peers have learned.
 */
public interface WeightSource {
  WeightSource OWN = new WeightSource() {};

  /** Returns G, V and R to bet with on the dense features and the intercept, given the agent's. */
  default double[][] denseSums(double[][] own) {
    return own;
  }

  /** Turns a copy of the agent's totals into those that set the {@link Stakes}. */
  default void adjustTotals(double[] totals) {}

  /** Returns the dense weights to predict with, given the bets, which it leaves as they are. */
  default double[] denseWeights(double[] bets) {
    return bets;
  }

  /** Turns the agent's sums of some sparse features into those to bet with. */
  default void adjustSums(SparseRow row) {}

  /** Turns the bets on the row that was last adjusted into the weights to predict with. */
  default void adjustWeights(SparseRow row) {}

  /** Takes the row that was last adjusted, once the agent has learned from it. */
  default void observe(SparseRow row, boolean isFirst) {}

  /** Returns the sparse features that have a weight even if the agent has no sums for them. */
  default IntStream sparseFeatures() {
    return IntStream.empty();
  }

  /** Returns the sparse features that are 1 in every row, and whose weights are adjusted. */
  default int[] constantFeatures() {
    return SparseRow.NO_FEATURES;
  }
}
