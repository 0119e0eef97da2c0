package deco.core.forecast;

import org.hipparchus.util.FastMath;

/**
 * The size and the shape of one series' errors at each knot. The size is a recent mean, and grows
 * with the forecast. The shape is a histogram of errors in units of that size.
 */
final class Errors {
  /** The edges of the bins above 0. Those below mirror them. */
  private static final double[] EDGES = {0, 0.15, 0.4, 0.7, 1.1, 1.6, 2.2, 3, 4, 5.5, 8, 12, 20};

  private static final int HALF = EDGES.length - 1;
  static final int BINS = 2 * HALF;

  /** That of the first knot. */
  private static final double MEMORY = 0.9;

  /** Each further knot forgets at this share of the rate before. */
  private static final double FAR_MEMORY = 0.9;

  /** The share of a mean that forgets eight times as slowly. */
  private static final double LONG_SHARE = 0.15;

  private static final double SHAPE_MEMORY = 0.995;

  /** The prior's shape counts for so many errors. */
  private static final double OF_PRIOR = 100;

  /** An error is first taken to be so many times that of the nearer knot. */
  private static final double GROWTH = 1.5;

  /** That guess counts for so many errors, for each step of the nearer knot. */
  private static final double OF_NEARER_KNOT = 2;

  private final double[] counts = new double[Distances.KNOTS];
  private final double[] sizes = new double[Distances.KNOTS];
  private final double[] scales = new double[Distances.KNOTS];
  private final double[] longSizes = new double[Distances.KNOTS];
  private final double[] longScales = new double[Distances.KNOTS];
  private final float[][] bins = new float[Distances.KNOTS][BINS];

  /** Returns the shares of the bins under Laplace's distribution, which is the start. */
  static float[] usualShares() {
    float[] shares = new float[BINS];
    for (int i = 0; i < HALF; i++) {
      shares[HALF + i] = (float) (FastMath.exp(-EDGES[i]) - FastMath.exp(-EDGES[i + 1])) / 2;
      shares[HALF - 1 - i] = shares[HALF + i];
    }
    return shares;
  }

  /** Returns the lower edge of a bin. */
  static double edge(int bin) {
    return bin < HALF ? -EDGES[HALF - bin] : EDGES[bin - HALF];
  }

  boolean isKnown() {
    return counts[0] > 1;
  }

  /** Returns the mean error at a place among the knots, for a forecast of scale 1. */
  double size(double place) {
    double size = 0;
    double result = 0;
    for (int knot = 0; knot < Distances.KNOTS && knot < place + 1; knot++) {
      double own =
          counts[knot] == 0
              ? 0
              : (1 - LONG_SHARE) * sizes[knot] / scales[knot]
                  + LONG_SHARE * longSizes[knot] / longScales[knot];
      double nearer = knot == 0 ? 0 : OF_NEARER_KNOT * Distances.of(knot - 1);
      size =
          counts[knot] == 0
              ? GROWTH * size
              : (counts[knot] * own + nearer * GROWTH * size) / (counts[knot] + nearer);
      result += Distances.share(knot, place) * size;
    }
    return place <= Distances.KNOTS - 1
        ? result
        : result * FastMath.pow(GROWTH, place - (Distances.KNOTS - 1));
  }

  /** Returns the mean error over a longer past than {@link #size} has, or NaN. */
  double longSize(int knot) {
    return longSizes[knot] / longScales[knot];
  }

  /** Returns the weight of each bin at a place among the knots. */
  double[] shape(double place, Prior prior) {
    double[] shape = new double[BINS];
    for (int knot = 0; knot < Distances.KNOTS; knot++) {
      double share = Distances.share(knot, place);
      for (int bin = 0; share > 0 && bin < BINS; bin++) {
        shape[bin] += share * (bins[knot][bin] + OF_PRIOR * prior.bins[knot][bin]);
      }
    }
    return shape;
  }

  /** Learns the error of a forecast of some scale, and marks its bin among the sums to pool. */
  void learn(int knot, double error, double scale, double[] sums) {
    double unit = size(knot) * scale;
    if (isKnown() && unit > 0) {
      int above = 0;
      while (above < HALF - 1 && Math.abs(error) >= unit * EDGES[above + 1]) {
        above++;
      }
      int bin = error > 0 ? HALF + above : HALF - 1 - above;
      for (int i = 0; i < BINS; i++) {
        bins[knot][i] *= (float) SHAPE_MEMORY;
      }
      bins[knot][bin] += (float) Distances.power(Weights.OVERLAP, knot);
      sums[Prior.BINS + bin] = 1;
    }
    double memory = 1 - (1 - MEMORY) * Distances.power(FAR_MEMORY, knot);
    double longMemory = 1 - (1 - memory) / 8;
    counts[knot]++;
    sizes[knot] = memory * sizes[knot] + Math.abs(error);
    scales[knot] = memory * scales[knot] + scale;
    longSizes[knot] = longMemory * longSizes[knot] + Math.abs(error);
    longScales[knot] = longMemory * longScales[knot] + scale;
  }

  void sync(Fields fields) {
    fields.sync(counts, sizes, scales, longSizes, longScales);
    fields.sync(bins);
  }
}
