package deco.core.forecast;

import deco.core.paper.Vectors;

/**
 * Ridge regression on sums of products, which forget. Each label moves the coefficients by one
 * sweep of Gauss and Seidel's method. The sums are the lower triangle row by row, each row ending
 * in the product with the target.
 */
final class Regression {
  private final double[] sums;
  private final double[] coefficients;

  /**
   * Each input's largest mean square so far. An input that has long been still keeps its penalty.
   */
  private final double[] peaks;

  private final double leastSquare;
  private double weight;

  /**
   * Takes what is added to each input's mean square in its penalty, if the inputs have a known
   * size.
   */
  Regression(int inputs, double leastSquare) {
    this.leastSquare = leastSquare;
    sums = new double[size(inputs)];
    coefficients = new double[inputs];
    peaks = new double[inputs];
  }

  static double clip(double value, double limit) {
    if (value > limit) {
      return limit;
    }
    return value < -limit ? -limit : value;
  }

  /** Returns how many sums so many inputs have. */
  static int size(int inputs) {
    return inputs * (inputs + 3) / 2;
  }

  double predict(double[] inputs) {
    return Vectors.dot(coefficients, inputs);
  }

  double coefficient(int input) {
    return coefficients[input];
  }

  /** Returns an input's mean square. */
  double square(int input) {
    return weight == 0 ? 0 : sums[size(input) + input] / weight;
  }

  /**
   * Learns a target.
   *
   * @param ridge for each input, the weight of the samples in which it is taken to have no effect
   */
  void learn(double[] inputs, double target, double share, double memory, double[] ridge) {
    add(sums, 0, inputs, target, share, memory);
    weight = memory * weight + share;
    double[] penalties = new double[inputs.length];
    for (int i = 0; i < penalties.length; i++) {
      peaks[i] = Math.max(peaks[i], square(i));
      penalties[i] = ridge[i] * (Math.max(square(i), peaks[i] / 4) + leastSquare);
    }
    sweep(sums, 0, penalties, coefficients);
  }

  static void add(
      double[] sums, int start, double[] inputs, double target, double share, double memory) {
    int at = start;
    for (int i = 0; i < inputs.length; i++) {
      double scaled = share * inputs[i];
      for (int j = 0; j <= i; j++) {
        sums[at + j] = memory * sums[at + j] + scaled * inputs[j];
      }
      at += i + 1;
      sums[at] = memory * sums[at] + scaled * target;
      at++;
    }
  }

  /** Moves each coefficient in turn to its best value, given the others. */
  static void sweep(double[] sums, int start, double[] penalties, double[] coefficients) {
    for (int i = 0; i < coefficients.length; i++) {
      int row = start + size(i);
      double rest = sums[row + i + 1];
      for (int j = 0; j < i; j++) {
        rest -= sums[row + j] * coefficients[j];
      }
      for (int j = i + 1; j < coefficients.length; j++) {
        rest -= sums[start + size(j) + i] * coefficients[j];
      }
      double best = rest / (Math.max(0, sums[row + i]) + penalties[i]);
      coefficients[i] = Double.isFinite(best) ? best : 0;
    }
  }

  void sync(Fields fields) {
    weight = fields.sync(weight);
    fields.sync(sums, coefficients, peaks);
  }
}
