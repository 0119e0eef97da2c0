package deco.core.forecast;

/** One series' losses of its candidates, and the weights that follow from those and the prior. */
final class Weights {
  /** A loss is an absolute error less that of the mix, in mean errors, and at most this. */
  static final double MOST_LOSS = 4;

  private static final double MEMORY = 0.998;

  /** The prior counts for so many samples. */
  private static final double OF_PRIOR = 8;

  /**
   * A knot's losses count at the next one too. So many losses of that one's own halve their share.
   */
  private static final double HALF_CARRIED = 100;

  private static final double SHARPNESS = 2;

  /** The latest losses of one step count too, so that a shift of the level is followed at once. */
  private static final double OF_LATEST = 0.15;

  private static final double LATEST_MEMORY = 0.85;

  /** Candidates that lie within this share of their spread count as equally near. */
  private static final double MEDIAN = 0.1;

  private static final int PASSES = 2;

  /** Tests of a far distance overlap, so those of each further knot count for this share. */
  static final double OVERLAP = 0.85;

  private final float[][] losses = new float[Distances.KNOTS][Candidates.COUNT];
  private final double[] counts = new double[Distances.KNOTS];
  private final float[] latest = new float[Candidates.COUNT];

  /** Returns about the weighted median of the candidates, at a place among the knots. */
  double mix(double[] candidates, double place, Prior prior) {
    float[] scores = new float[Candidates.COUNT];
    double[] shares = new double[Distances.KNOTS];
    int top = (int) Math.min(Distances.KNOTS - 1, Math.ceil(place));
    double count = OF_PRIOR;
    for (int knot = top; knot >= 0; knot--) {
      shares[knot] =
          Distances.share(knot, place) + (knot == top ? 0 : carried(knot + 1) * shares[knot + 1]);
      count += shares[knot] * counts[knot];
    }
    double sharpness = SHARPNESS / Math.sqrt(count);
    add(scores, OF_LATEST, latest);
    for (int knot = 0; knot <= top; knot++) {
      add(scores, sharpness * shares[knot], losses[knot]);
      add(scores, sharpness * OF_PRIOR * Distances.share(knot, place), prior.losses[knot]);
    }
    float least = Float.MAX_VALUE;
    for (float score : scores) {
      least = score < least ? score : least;
    }
    for (int i = 0; i < scores.length; i++) {
      // (1 + x/32)^-32 is close to exp(-x), and far cheaper.
      float power = 1 + (scores[i] - least) / 32;
      power *= power;
      power *= power;
      power *= power;
      power *= power;
      scores[i] = 1 / (power * power);
    }
    return median(candidates, scores);
  }

  /**
   * Starts from the weighted mean, and makes a few of Weiszfeld's steps. The result has no jumps.
   */
  private static double median(double[] candidates, float[] scores) {
    double sum = 0;
    double total = 0;
    for (int i = 0; i < scores.length; i++) {
      sum += scores[i] * (candidates[i] - candidates[0]);
      total += scores[i];
    }
    double mean = candidates[0] + sum / total;

    double spread = 0;
    for (int i = 0; i < scores.length; i++) {
      spread += scores[i] * Math.abs(candidates[i] - mean);
    }
    double near = MEDIAN * spread / total;
    for (int pass = 0; pass < PASSES && near > 0; pass++) {
      sum = 0;
      total = 0;
      for (int i = 0; i < scores.length; i++) {
        double weight = scores[i] / (near + Math.abs(candidates[i] - mean));
        sum += weight * (candidates[i] - mean);
        total += weight;
      }
      mean += sum / total;
    }
    return mean;
  }

  private double carried(int knot) {
    return HALF_CARRIED / (HALF_CARRIED + counts[knot]);
  }

  private static void add(float[] scores, double factor, float[] terms) {
    float share = (float) factor;
    for (int i = 0; share != 0 && i < scores.length; i++) {
      scores[i] += share * terms[i];
    }
  }

  /** Charges the candidates for a label, and writes their losses among the sums to pool. */
  void learn(int knot, double[] candidates, double mix, double label, double unit, double[] sums) {
    double ofMix = Math.abs(label - mix);
    double share = Distances.power(OVERLAP, knot);
    float[] own = losses[knot];
    double inverse = 1 / unit;
    for (int i = 0; i < own.length; i++) {
      double loss = Regression.clip((Math.abs(label - candidates[i]) - ofMix) * inverse, MOST_LOSS);
      sums[Prior.LOSSES + i] = loss;
      own[i] = (float) (MEMORY * own[i] + share * loss);
    }
    counts[knot] = MEMORY * counts[knot] + share;
    for (int i = 0; knot == 0 && i < own.length; i++) {
      latest[i] = (float) (LATEST_MEMORY * latest[i] + sums[Prior.LOSSES + i]);
    }
  }

  void sync(Fields fields) {
    fields.sync(losses);
    fields.sync(latest);
    fields.sync(counts);
  }
}
