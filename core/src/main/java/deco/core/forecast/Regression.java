package deco.core.forecast;

import java.util.function.IntToDoubleFunction;

/**
 * Ridge regression on sums of products, which forget. The coefficients move by sweeps of Gauss and
 * Seidel's method. The sums are the lower triangle row by row, each row ending in the product with
 * the target.
 */
final class Regression {
  /** Each label makes a sweep at first, and then ever fewer do, down to one in so many. */
  private static final double RAREST_SWEEP = 4;

  /** The labels between sweeps are one for so many in the sums. */
  private static final double LABELS_A_SWEEP = 64;

  private final float[] sums;
  private final float[] coefficients;

  /** Each input's mean square at the last sweep. */
  private final float[] squares;

  /** The largest of those so far. An input that has long been still keeps its penalty. */
  private final float[] peaks;

  private final float leastSquare;
  private float weight;
  private int unswept;

  /**
   * Takes what is added to each input's mean square in its penalty, if the inputs have a known
   * size.
   */
  Regression(int inputs, float leastSquare) {
    this.leastSquare = leastSquare;
    sums = new float[size(inputs)];
    coefficients = new float[inputs];
    squares = new float[inputs];
    peaks = new float[inputs];
  }

  /** Returns how many sums so many inputs have. */
  static int size(int inputs) {
    return inputs * (inputs + 3) / 2;
  }

  /** Predicts from the first of some values. */
  float predict(float[] inputs) {
    return Floats.dot(coefficients, inputs);
  }

  float coefficient(int input) {
    return coefficients[input];
  }

  /** Returns an input's mean square. */
  float square(int input) {
    return squares[input];
  }

  /**
   * Learns a target.
   *
   * @param ridge gives for each input the weight of the samples in which it is taken to have no
   *     effect
   */
  void learn(
      float[] inputs, double target, double share, double memory, IntToDoubleFunction ridge) {
    add(inputs, (float) target, (float) share);
    weight += (float) share;
    if (++unswept < Math.min(RAREST_SWEEP, weight / LABELS_A_SWEEP)) {
      return;
    }
    // The sums forget for all labels since the last sweep at once.
    float kept = (float) Distances.power(memory, unswept);
    for (int i = 0; i < sums.length; i++) {
      sums[i] *= kept;
    }
    weight *= kept;
    unswept = 0;
    float[] penalties = new float[coefficients.length];
    for (int i = 0; i < penalties.length; i++) {
      squares[i] = weight == 0 ? 0 : sums[size(i) + i] / weight;
      peaks[i] = Math.max(peaks[i], squares[i]);
      penalties[i] =
          (float) ridge.applyAsDouble(i) * (Math.max(squares[i], peaks[i] / 4) + leastSquare);
    }
    sweep(sums, penalties, coefficients);
  }

  private void add(float[] inputs, float target, float share) {
    for (int i = 0, at = 0; i < coefficients.length; at += i + 2, i++) {
      float scaled = share * inputs[i];
      if (scaled != 0) {
        for (int j = 0; j <= i; j++) {
          sums[at + j] += scaled * inputs[j];
        }
        sums[at + i + 1] += scaled * target;
      }
    }
  }

  /** Moves each coefficient in turn to its best value, given the others. */
  static void sweep(float[] sums, float[] penalties, float[] coefficients) {
    for (int i = 0; i < coefficients.length; i++) {
      int row = size(i);
      double rest = sums[row + i + 1];
      for (int j = 0; j < i; j++) {
        rest -= sums[row + j] * coefficients[j];
      }
      for (int j = i + 1, at = size(j) + i; j < coefficients.length; at += j + 2, j++) {
        rest -= sums[at] * coefficients[j];
      }
      float best = (float) (rest / (Math.max(0, sums[row + i]) + penalties[i]));
      coefficients[i] = Float.isFinite(best) ? best : 0;
    }
  }

  void sync(Fields fields) {
    fields.sync(coefficients, squares);
    if (fields.learns()) {
      weight = fields.sync(weight);
      unswept = fields.sync(unswept);
      fields.sync(sums, peaks);
    }
  }
}
