package deco.core.forecast;

import java.util.Arrays;

/**
 * What many series have shown at each knot, as a series uses it. It follows from sums that have no
 * units, so a large series cannot outweigh a small one.
 */
final class Prior {
  /** The correction's inputs are the contrasts and a constant. */
  static final int INPUTS = Candidates.CONTRASTS + 1;

  // Where each kind of sum starts in a knot's vector.
  static final int COUNT = 0;
  static final int LOSSES = 1;
  static final int CORRECTION = LOSSES + Candidates.COUNT;
  static final int BINS = CORRECTION + Regression.size(INPUTS);
  static final int SUMS = BINS + Errors.BINS;

  /** A knot starts as the one before it, which counts for so many samples. */
  private static final double OF_NEARER_KNOT = 30;

  // The correction's ridge: so many samples, and this share of all.
  private static final double RIDGE = 500;
  private static final double RIDGE_SHARE = 0.1;

  /** The same for the shape of the errors. */
  private static final double BIN_PRIOR = 30;

  /** Each candidate's mean loss against the mix. */
  final float[][] losses = new float[Distances.KNOTS][Candidates.COUNT];

  final double[][] corrections = new double[Distances.KNOTS][INPUTS];

  /** The share of errors in each bin. */
  final float[][] bins = new float[Distances.KNOTS][];

  Prior() {
    Arrays.setAll(bins, knot -> Errors.usualShares());
  }

  /**
   * Follows a knot's sums. Call it for the nearer knots first.
   *
   * @param agents how many agents the sums are the mean of
   */
  void follow(int knot, double[] sums, double agents) {
    double count = Math.max(0, sums[COUNT]);
    for (int i = 0; i < Candidates.COUNT; i++) {
      double nearer = knot == 0 ? 0 : losses[knot - 1][i];
      losses[knot][i] =
          (float)
              Regression.clip(
                  (agents * sums[LOSSES + i] + OF_NEARER_KNOT * nearer)
                      / (agents * count + OF_NEARER_KNOT),
                  Weights.MOST_LOSS);
    }

    double[] penalties = new double[INPUTS];
    Arrays.fill(penalties, RIDGE * Math.sqrt(Distances.of(knot)) / agents + RIDGE_SHARE * count);
    for (int sweep = 0; sweep < 3; sweep++) {
      Regression.sweep(sums, CORRECTION, penalties, corrections[knot]);
      // Compression can leave sums that no data could give.
      Arrays.setAll(corrections[knot], i -> Regression.clip(corrections[knot][i], 1));
    }
    float[] nearer = knot == 0 ? Errors.usualShares() : bins[knot - 1];
    for (int bin = 0; bin < Errors.BINS; bin++) {
      bins[knot][bin] =
          (float)
              ((agents * Math.max(0, sums[BINS + bin]) + BIN_PRIOR * nearer[bin])
                  / (agents * count + BIN_PRIOR));
    }
  }

  void sync(Fields fields) {
    fields.sync(losses);
    fields.sync(corrections);
    fields.sync(bins);
  }
}
