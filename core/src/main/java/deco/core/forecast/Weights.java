package deco.core.forecast;

/** One series' losses of its candidates, and the weights that follow from those and the prior. */
final class Weights {
  /** A loss is an absolute error less that of the mix, in mean errors, and at most this. */
  static double MOST_LOSS = 4;

  static double MEMORY = 0.99;

  /** The prior counts for so many samples. */
  static double OF_PRIOR = 8;

  /** The share of a knot's losses that counts at the next. */
  static double CARRIED = 0.8;

  static double SHARPNESS = 2;

  /** The latest losses of one step count too, so that a shift of the level is followed at once. */
  static double OF_LATEST = 0.1;

  static double LATEST_MEMORY = 0.85;
  static double MEDIAN = 0.1;
static double PASSES = 2;
static double OVERLAP = 0.7;

  private final float[][] losses = new float[Distances.KNOTS][Candidates.COUNT];
  private final double[] counts = new double[Distances.KNOTS];
  private final float[] latest = new float[Candidates.COUNT];

  /** Returns the weighted mean of the candidates, at a place among the knots. */
  double mix(double[] candidates, double place, Prior prior) {
    float[] scores = new float[Candidates.COUNT];
    double[] shares = new double[Distances.KNOTS];
    int top = (int) Math.min(Distances.KNOTS - 1, Math.ceil(place));
    double count = OF_PRIOR;
    for (int knot = top; knot >= 0; knot--) {
      shares[knot] = Distances.share(knot, place) + (knot == top ? 0 : CARRIED * shares[knot + 1]);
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
    double sum = 0;
    double total = 0;
    for (int i = 0; i < scores.length; i++) {
      sum += scores[i] * (candidates[i] - candidates[0]);
      total += scores[i];
    }
    double mean = candidates[0] + sum / total;
if (MEDIAN == 0) { return mean; }
double spread = 0;
for (int i = 0; i < scores.length; i++) { spread += scores[i] * Math.abs(candidates[i] - mean); }
double near = MEDIAN * spread / total;
for (int pass = 0; pass < PASSES && near > 0; pass++) { sum = 0; total = 0;
 for (int i = 0; i < scores.length; i++) { double weight = scores[i] / (near + Math.abs(candidates[i] - mean)); sum += weight * (candidates[i] - mean); total += weight; }
 mean += sum / total; }
return mean;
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
    // Tests of a far distance overlap, so each says less.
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
