package deco.core.ensemble;

import deco.core.state.Part;

/**
 * How the opinions of a row become its base forecast, at one band of distances.
 *
 * <p>The candidates of the pooled experts form a weighted mean, the <i>pool</i>. The pool is
 * blended with the shared model, and the result with the first expert. The first expert may be one
 * that only knows the next step, so it gets no share at a distance where it was never tried.
 */
final class Blend {
  /** Each candidate's weight in the pool. They need not sum to 1. */
  final double[] weights;

  /** It is 0 while the pooled experts rest. */
  double poolShare;

  double firstShare;

  /** Added to the pool, whose candidates are means, where the loss asks for a quantile. */
  double shift;

  /** The base's recent error, or 1 for classes. */
  double unit;

  /** How far the interval reaches below and above the forecast; NaN if there is none. */
  double below = Double.NaN;

  double above = Double.NaN;

  /** Makes a blend for a pool of so many candidates. Without any, it follows the first expert. */
  public Blend(int candidates) {
    weights = new double[candidates];
    firstShare = candidates == 0 ? 1 : 0;
  }

  public double below() {
    return below;
  }

  public double above() {
    return above;
  }

  /** Returns whether the pooled experts are asked and taught. */
  public boolean usesPool() {
    return poolShare > 0;
  }

  /** Writes the evidence's base. */
  public void mix(Evidence evidence) {
    evidence.setUnit(unit);
    for (int output = 0; output < evidence.base().length; output++) {
      double others =
          withShared(evidence, output, usesPool() ? pool(evidence, output) : Double.NaN);
      double first = first(evidence, output);
      if (Double.isNaN(first)) {
        evidence.base()[output] = others;
      } else {
        evidence.base()[output] = firstShare == 1 ? first : others + firstShare * (first - others);
      }
    }
  }

  /** Returns the base that a forecast would have if the pool rested. */
  public static double[] withoutPool(Evidence evidence) {
    Opinion[] first = evidence.opinions(ExpertModel.Role.FIRST);
    return evidence.distance() > 1 || first.length == 0 ? evidence.shared() : first[0].scores();
  }

  /** Returns one score of the first expert, or NaN. */
  static double first(Evidence evidence, int output) {
    Opinion[] first = evidence.opinions(ExpertModel.Role.FIRST);
    return first.length == 0 ? Double.NaN : first[0].scores()[output];
  }

  /** Returns one score of the pool, or NaN if all its candidates abstain. */
  double pool(Evidence evidence, int output) {
    int outputs = evidence.base().length;
    double sum = 0;
    double total = 0;
    Opinion[] pooled = evidence.opinions(ExpertModel.Role.POOL);
    for (int expert = 0, candidate = 0; expert < pooled.length; expert++) {
      double[] scores = pooled[expert].scores();
      for (int at = output; at < scores.length; at += outputs, candidate++) {
        if (!Double.isNaN(scores[at])) {
          sum += weights[candidate] * scores[at];
          total += weights[candidate];
        }
      }
    }
    return total > 0 ? Math.max(evidence.lowest(), sum / total + shift) : Double.NaN;
  }

  double withShared(Evidence evidence, int output, double pool) {
    double shared = evidence.shared()[output];
    return Double.isNaN(pool)
        ? shared
        : (1 - poolShare) * Math.max(evidence.lowest(), shared) + poolShare * pool;
  }

  public Blend copy() {
    Blend copy = new Blend(weights.length);
    copy.set(this);
    return copy;
  }

  void set(Blend other) {
    System.arraycopy(other.weights, 0, weights, 0, weights.length);
    poolShare = other.poolShare;
    firstShare = other.firstShare;
    shift = other.shift;
    unit = other.unit;
    below = other.below;
    above = other.above;
  }

  public void export(Part.Writer out) {
    out.add(weights).add(poolShare, firstShare, shift, unit, below, above);
  }

  public Blend restore(Part.Reader in) {
    in.fill(weights);
    poolShare = in.number();
    firstShare = in.number();
    shift = in.number();
    unit = in.number();
    below = in.number();
    above = in.number();
    return this;
  }

  public void dropInterval() {
    below = Double.NaN;
    above = Double.NaN;
  }
}
