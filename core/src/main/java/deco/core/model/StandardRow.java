package deco.core.model;

import java.util.Arrays;

/** The entries of a row in standard units that are not zero. One row is filled many times. */
public final class StandardRow {
  private int[] indices = new int[16];
  private double[] values = new double[16];
  private int size;

  public void clear() {
    size = 0;
  }

  public void add(int index, double value) {
    if (size == indices.length) {
      indices = Arrays.copyOf(indices, 2 * size);
      values = Arrays.copyOf(values, 2 * size);
    }
    indices[size] = index;
    values[size] = value;
    size += value == 0 ? 0 : 1;
  }

  public int size() {
    return size;
  }

  public int index(int entry) {
    return indices[entry];
  }

  public double value(int entry) {
    return values[entry];
  }

  public double dot(double[] weights) {
    double sum = 0;
    for (int entry = 0; entry < size; entry++) {
      sum += weights[indices[entry]] * values[entry];
    }
    return sum;
  }
}
