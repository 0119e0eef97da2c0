package deco.core.features;

import deco.core.Sample;
import java.util.Arrays;

/** Collects a row's features in any order, and makes a sample. One builder serves many rows. */
public final class RowBuilder {
  private final FeatureSpace space;
  private final int dimension;
  private final double missing;
  private int[] indices = new int[16];
  private double[] values = new double[16];
  private int size;
  private boolean ascends = true;

  /** Makes a builder that keeps a missing value as NaN if that is allowed, and otherwise as 0. */
  public RowBuilder(FeatureSpace space, int dimension, boolean allowsMissing) {
    this.space = space;
    this.dimension = dimension;
    missing = allowsMissing ? Double.NaN : 0;
  }

  public void clear() {
    size = 0;
    ascends = true;
  }

  /** Returns what stands for a missing value. */
  public double missing() {
    return missing;
  }

  public void add(int index, double value) {
    if (size == indices.length) {
      indices = Arrays.copyOf(indices, 2 * size);
      values = Arrays.copyOf(values, 2 * size);
    }
    ascends &= size == 0 || index > indices[size - 1];
    indices[size] = index;
    values[size++] = value;
  }

  public void addNumber(String name, double value) {
    if (!space.ignores(name)) {
      add(space.position(name), value);
    }
  }

  public void addCategory(String name, String category) {
    if (space.isTime(name)) {
      space.calendarPositions(name, category, position -> add(position, 1));
    } else if (!space.ignores(name)) {
      int position = space.position(name, category);
      if (position >= 0) {
        add(position, 1);
      }
    }
  }

  public void addMissing(String name) {
    if (!space.hasCategories(name) && !space.ignores(name)) {
      add(space.position(name), missing);
    }
  }

  /**
   * Returns the row, dense if it has every feature.
   *
   * @param merges whether to add up values at one position, as those of hashed names may be
   */
  public Sample build(int agent, double label, boolean merges) {
    if (!ascends) {
      sort(merges);
    }
    double[] kept = Arrays.copyOf(values, size);
    boolean full = ascends && size == dimension && indices[0] == 0 && indices[size - 1] == size - 1;
    return full
        ? Sample.dense(agent, kept, label)
        : Sample.sparse(agent, Arrays.copyOf(indices, size), kept, label);
  }

  private void sort(boolean merges) {
    long[] order = new long[size];
    Arrays.setAll(order, i -> (long) indices[i] << 32 | i);
    Arrays.sort(order);
    double[] unsorted = Arrays.copyOf(values, size);
    clear();
    for (long entry : order) {
      int index = (int) (entry >> 32);
      double value = unsorted[(int) entry];
      if (!merges || size == 0 || indices[size - 1] != index) {
        add(index, value);
      } else if (!Double.isNaN(value)) {
        values[size - 1] = Double.isNaN(values[size - 1]) ? value : values[size - 1] + value;
      }
    }
  }
}
