package deco.core.paper;

import deco.core.Sample;
import java.util.List;

/** Arithmetic on plain arrays and rows, always summed in the same order. */
public final class Vectors {
  private static final int LARGEST_POWER = 512;

  private Vectors() {}

  public static double norm(double[] vector) {
    return Math.sqrt(dot(vector, vector));
  }

  public static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < b.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  public static double dot(double[] vector, Sample row) {
    int[] indices = row.indices();
    double[] values = row.values();
    if (indices == null) {
      return dot(vector, values);
    }
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      sum += vector[indices[i]] * values[i];
    }
    return sum;
  }

  public static double distance(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return Math.sqrt(sum);
  }

  /** Adds {@code factor} times {@code vector} to {@code target}. */
  public static void add(double[] target, double factor, double[] vector) {
    for (int i = 0; i < vector.length; i++) {
      target[i] += factor * vector[i];
    }
  }

  /** Adds {@code factor} times the row to {@code target}. */
  public static void add(double[] target, double factor, Sample row) {
    int[] indices = row.indices();
    double[] values = row.values();
    if (indices == null) {
      add(target, factor, values);
      return;
    }
    for (int i = 0; i < values.length; i++) {
      target[indices[i]] += factor * values[i];
    }
  }

  /** Writes {@code factor} times {@code vector} to {@code target}, which may be the same array. */
  public static void scale(double[] vector, double factor, double[] target) {
    for (int i = 0; i < target.length; i++) {
      target[i] = factor * vector[i];
    }
  }

  public static double[] mean(List<double[]> vectors) {
    double[] mean = new double[vectors.get(0).length];
    for (double[] vector : vectors) {
      add(mean, 1.0 / vectors.size(), vector);
    }
    return mean;
  }

  /** Returns the place of the largest value, the first if there are several. */
  public static int largest(double[] values) {
    int best = 0;
    for (int i = 1; i < values.length; i++) {
      best = values[i] > values[best] ? i : best;
    }
    return best;
  }

  /** Returns what {@link Math#scalb} does, by one multiplication for all usual powers. */
  public static double scalb(double value, int power) {
    return power > -LARGEST_POWER && power < LARGEST_POWER
        ? value * Double.longBitsToDouble((long) (power + Double.MAX_EXPONENT) << 52)
        : Math.scalb(value, power);
  }

  /** Returns min(1, 1/‖z‖), which brings a row z into the unit ball. */
  public static double unitBallScale(Sample sample) {
    return 1 / Math.max(1, norm(sample.values()));
  }
}
