package deco.core.linear;

import java.util.Arrays;

/**
 * A row in standard units: all its entries, or those that are not zero. One row is filled many
 * times.
 */
public final class StandardRow {
  private int[] indices = new int[16];
  private double[] values = new double[16];
  private int size;
  private boolean isDense;

  public void clear() {
    isDense = false;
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

  /** Makes the row dense, and returns the array to write its entries to. */
  double[] dense(int length) {
    if (values.length < length) {
      indices = new int[length];
      values = new double[length];
    }
    size = length;
    isDense = true;
    return values;
  }

  /** Returns the entries' values. The array may be longer. */
  public double[] values() {
    return values;
  }

  public int size() {
    return size;
  }

  public int index(int entry) {
    return isDense ? entry : indices[entry];
  }

  public double dot(double[] weights) {
    double sum = 0;
    for (int entry = 0; entry < size; entry++) {
      sum += weights[index(entry)] * values[entry];
    }
    return sum;
  }
}
