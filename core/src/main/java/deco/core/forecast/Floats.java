package deco.core.forecast;

/** Arithmetic on floats, in an order that is fixed and that the processor can overlap. */
final class Floats {
  private Floats() {}

  static float clip(double value, double limit) {
    if (value > limit) {
      return (float) limit;
    }
    return (float) (value < -limit ? -limit : value);
  }

  /** Adds a factor times some terms to a target. */
  static void add(float[] target, double factor, float[] terms) {
    float share = (float) factor;
    for (int i = 0; i < target.length; i++) {
      target[i] += share * terms[i];
    }
  }

  /** Returns the sum of the products with the first of another array's values. */
  static float dot(float[] one, float[] other) {
    float a = 0;
    float b = 0;
    float c = 0;
    float d = 0;
    int i = 0;
    for (; i < one.length - 3; i += 4) {
      a += one[i] * other[i];
      b += one[i + 1] * other[i + 1];
      c += one[i + 2] * other[i + 2];
      d += one[i + 3] * other[i + 3];
    }
    for (; i < one.length; i++) {
      a += one[i] * other[i];
    }
    return (a + b) + (c + d);
  }

  /** Returns a weighted mean. The length must be a multiple of four. */
  static float mean(float[] values, float[] weights) {
    float sum = 0;
    float total = 0;
    for (int i = 0; i < weights.length - 3; i += 4) {
      sum +=
          (weights[i] * values[i] + weights[i + 1] * values[i + 1])
              + (weights[i + 2] * values[i + 2] + weights[i + 3] * values[i + 3]);
      total += (weights[i] + weights[i + 1]) + (weights[i + 2] + weights[i + 3]);
    }
    return sum / total;
  }
}
