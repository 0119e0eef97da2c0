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
  private static final double FAR_MEMORY = 0.86;

  /** The share of a mean that forgets eight times as slowly. */
  private static final double LONG_SHARE = 0.15;

  private static final double SHAPE_MEMORY = 0.995;

  /** The prior's shape counts for so many errors. */
  private static final double OF_PRIOR = 100;

  /** An error is first taken to be so many times that of the nearer knot. */
  private static final double GROWTH = 1.5;

  /** That guess counts for so many errors, for each step of the nearer knot. */
  private static final double OF_NEARER_KNOT = 2;

  /** A series keeps the shapes of so many knots. The errors of the farther ones go to its last. */
  private static final int OWN_KNOTS = 3;

  // Each knot's sums. The errors and the forecasts' scales are summed with both memories.
  private static final int COUNT = 0;
  private static final int RECENT = 1;
  private static final int LONG = 3;
  private static final int SUMS = 5;

  private final float[] sums = new float[Distances.KNOTS * SUMS];

  /** The mean error at each knot, which follows from the sums. */
  private final float[] sizes = new float[Distances.KNOTS];

  private final float[] bins = new float[OWN_KNOTS * BINS];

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
    return sums[COUNT] > 1;
  }

  /** Returns the mean error at a place among the knots, for a forecast of scale 1. */
  double size(double place) {
    int knot = (int) place;
    if (knot < Distances.KNOTS - 1) {
      return sizes[knot] + (place - knot) * (sizes[knot + 1] - sizes[knot]);
    }
    double beyond = place - (Distances.KNOTS - 1);
    return sizes[Distances.KNOTS - 1] * (beyond == 0 ? 1 : FastMath.pow(GROWTH, beyond));
  }

  /** Returns the mean error over a longer past than {@link #size} has, or NaN. */
  double longSize(int knot) {
    return sums[knot * SUMS + LONG] / sums[knot * SUMS + LONG + 1];
  }

  /** Adds a share of the bins' weights at a place among the knots to a shape. */
  void addShape(double place, Prior prior, double share, float[] shape) {
    for (int knot = (int) Math.min(place, Distances.KNOTS - 1);
        knot < Distances.KNOTS && knot < place + 1;
        knot++) {
      float ofKnot = (float) (share * Distances.share(knot, place));
      for (int bin = 0, at = firstBin(knot); bin < BINS; bin++) {
        shape[bin] += ofKnot * (bins[at + bin] + (float) OF_PRIOR * prior.bins[knot][bin]);
      }
    }
  }

  private int firstBin(int knot) {
    return Math.min(knot * BINS, bins.length - BINS);
  }

  /**
   * Learns the error of a forecast of some scale. Returns its bin, or −1 if that is not known.
   *
   * @param labels how many labels this test stands for
   */
  int learn(int knot, double error, double scale, double labels) {
    double unit = sizes[knot] * scale;
    int bin = -1;
    if (isKnown() && unit > 0) {
      int above = 0;
      while (above < HALF - 1 && Math.abs(error) >= unit * EDGES[above + 1]) {
        above++;
      }
      bin = error > 0 ? HALF + above : HALF - 1 - above;
      for (int i = firstBin(knot), end = i + BINS; i < end; i++) {
        bins[i] *= (float) SHAPE_MEMORY;
      }
      bins[firstBin(knot) + bin] += (float) Distances.power(Weights.OVERLAP, knot);
    }
    double forgotten = (1 - MEMORY) * Distances.power(FAR_MEMORY, knot) * (1 + labels) / 2;
    sums[knot * SUMS + COUNT] += (float) labels;
    add(knot * SUMS + RECENT, 1 - forgotten, error, scale);
    add(knot * SUMS + LONG, 1 - forgotten / 8, error, scale);
    measure(knot);
    return bin;
  }

  private void add(int at, double memory, double error, double scale) {
    sums[at] = (float) (memory * sums[at] + Math.abs(error));
    sums[at + 1] = (float) (memory * sums[at + 1] + scale);
  }

  /** Sets a knot's size, and those of the farther knots that rest on it alone. */
  private void measure(int knot) {
    int at = knot * SUMS;
    double own =
        (1 - LONG_SHARE) * sums[at + RECENT] / sums[at + RECENT + 1] + LONG_SHARE * longSize(knot);
    double nearer = knot == 0 ? 0 : OF_NEARER_KNOT * Distances.of(knot - 1);
    double guess = knot == 0 ? 0 : GROWTH * sizes[knot - 1];
    sizes[knot] = (float) ((sums[at + COUNT] * own + nearer * guess) / (sums[at + COUNT] + nearer));
    for (int next = knot + 1; next < sizes.length && sums[next * SUMS + COUNT] == 0; next++) {
      sizes[next] = (float) GROWTH * sizes[next - 1];
    }
  }

  void sync(Fields fields) {
    fields.sync(sums, sizes, bins);
  }
}
