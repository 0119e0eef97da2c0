package deco.core;

/**
 * A coin-betting potential F at endowment 1, as in Definition 2 of Ortega and Jafarkhani. The
 * fraction that is bet follows from it: (F_t(x+1) − F_t(x−1)) / (F_t(x+1) + F_t(x−1)).
 */
public interface PotentialPlugin extends Plugin<PotentialPlugin> {
  /** Returns ln F_t(x), for x from −t to t. */
  double logValue(long t, double x);
}
