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

  private static final float[] USUAL_SHARES = Errors.usualShares();

  /** Each candidate's mean loss against the mix. */
  final float[][] losses = new float[Distances.KNOTS][Candidates.COUNT];

  private final float[][] corrections = new float[Distances.KNOTS][INPUTS];

  /** The share of errors in each bin. */
  final float[][] bins = new float[Distances.KNOTS][];

  /** The effect of each slot of {@link HolidayEffects}. */
  final float[] holidays;

  /**
   * How a series' forecast at one knot turned out.
   *
   * @param losses those of the candidates
   * @param residual what the correction should have been for these inputs, with a weight of {@code
   *     share}
   * @param bin that of the error, or −1
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Test(float[] losses, float[] inputs, double residual, double share, int bin) {
    void addTo(double[] sums) {
      sums[COUNT]++;
      for (int i = 0; i < losses.length; i++) {
        sums[LOSSES + i] += losses[i];
      }
      for (int i = 0, at = CORRECTION; i < INPUTS; i++) {
        double scaled = share * inputs[i];
        for (int j = 0; j <= i; j++) {
          sums[at++] += scaled * inputs[j];
        }
        sums[at++] += scaled * residual;
      }
      if (bin >= 0) {
        sums[BINS + bin]++;
      }
    }
  }

  Prior(int holidaySlots) {
    holidays = new float[holidaySlots];
    Arrays.setAll(bins, knot -> USUAL_SHARES.clone());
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
          Floats.clip(
              (agents * sums[LOSSES + i] + OF_NEARER_KNOT * nearer)
                  / (agents * count + OF_NEARER_KNOT),
              Weights.MOST_LOSS);
    }

    float[] products = new float[BINS - CORRECTION];
    for (int i = 0; i < products.length; i++) {
      products[i] = (float) sums[CORRECTION + i];
    }
    float[] penalties = new float[INPUTS];
    Arrays.fill(
        penalties, (float) (RIDGE * Math.sqrt(Distances.of(knot)) / agents + RIDGE_SHARE * count));
    for (int sweep = 0; sweep < 3; sweep++) {
      Regression.sweep(products, penalties, corrections[knot]);
      // Compression can leave sums that no data could give.
      for (int i = 0; i < INPUTS; i++) {
        corrections[knot][i] = Floats.clip(corrections[knot][i], 1);
      }
    }
    float[] nearer = knot == 0 ? USUAL_SHARES : bins[knot - 1];
    for (int bin = 0; bin < Errors.BINS; bin++) {
      bins[knot][bin] =
          (float)
              ((agents * Math.max(0, sums[BINS + bin]) + BIN_PRIOR * nearer[bin])
                  / (agents * count + BIN_PRIOR));
    }
  }

  /** Follows the two sums of each slot of {@link HolidayEffects}. */
  void followHolidays(double[] sums, double agents) {
    for (int slot = 0; slot < holidays.length; slot++) {
      holidays[slot] =
          HolidayEffects.pooled(slot, agents * sums[2 * slot], agents * sums[2 * slot + 1]);
    }
  }

  /** Returns the correction of a mix at a place among the knots, in mean errors. */
  double correction(double place, float[] inputs) {
    double correction = 0;
    for (int knot = (int) Math.min(place, Distances.KNOTS - 1);
        knot < Distances.KNOTS && knot < place + 1;
        knot++) {
      correction += Distances.share(knot, place) * Floats.dot(corrections[knot], inputs);
    }
    return correction;
  }

  void sync(Fields fields) {
    fields.sync(holidays);
    fields.sync(losses);
    fields.sync(corrections);
    fields.sync(bins);
  }
}
