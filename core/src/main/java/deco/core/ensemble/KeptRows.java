package deco.core.ensemble;

import deco.core.state.Part;
import java.util.Arrays;

/**
 * A series' latest rows, in a ring. Each coordinate is a column, which makes the distances to all
 * rows plain loops.
 */
final class KeptRows {
  private static final int MOST = 2048;
  private static final int FEWEST = 256;

  /** Wide rows are fewer, so that they have about this many coordinates in all. */
  private static final int MOST_CELLS = 40_960;

  private static final float GRAIN = Coordinates.GRAIN;

  private final int numbers;
  private final int capacity;
  private final float[][] columns;
  private double[] labels = new double[0];
  private double[] residuals = new double[0];
  private long added;

  KeptRows(Coordinates coordinates) {
    numbers = coordinates.numbers();
    columns = new float[coordinates.count()][0];
    capacity = Math.max(FEWEST, Math.min(MOST, MOST_CELLS / Math.max(1, columns.length)));
  }

  long added() {
    return added;
  }

  int capacity() {
    return capacity;
  }

  int size() {
    return (int) Math.min(added, capacity);
  }

  /** Returns the place of the latest row. Those before it are older, and so are all after it. */
  int newest() {
    return (int) ((added - 1) % capacity);
  }

  double label(int row) {
    return labels[row];
  }

  double residual(int row) {
    return residuals[row];
  }

  void add(float[] point, double label, double residual) {
    int row = (int) (added++ % capacity);
    if (row == labels.length) {
      resize(Math.min(capacity, Math.max(8, 2 * row)));
    }
    for (int column = 0; column < columns.length; column++) {
      columns[column][row] = point[column];
    }
    labels[row] = label;
    residuals[row] = residual;
  }

  private void resize(int rows) {
    Arrays.setAll(columns, column -> Arrays.copyOf(columns[column], rows));
    labels = Arrays.copyOf(labels, rows);
    residuals = Arrays.copyOf(residuals, rows);
  }

  /** Writes each row's distance from a point, apart from its age. */
  void measure(float[] point, float[] weights, float[] distances) {
    int size = size();
    Arrays.fill(distances, 0, size, 0);
    for (int column = 0; column < numbers; column++) {
      addNumber(columns[column], point[column], weights[column], distances, size);
    }
    for (int column = numbers; column < columns.length; column++) {
      addCategory(columns[column], point[column], weights[column] / GRAIN / 2, distances, size);
    }
  }

  /** With two columns in this loop, the compiler no longer vectorises it. */
  private static void addNumber(
      float[] column, float value, float weight, float[] distances, int size) {
    for (int row = 0; row < size; row++) {
      distances[row] += weight * Math.abs(column[row] - value);
    }
  }

  /** Adds two grains times the weight for each other value. A branch would not be vectorised. */
  private static void addCategory(
      float[] column, float value, float weight, float[] distances, int size) {
    for (int row = 0; row < size; row++) {
      float gap = Math.abs(column[row] - value);
      distances[row] += weight * (gap + GRAIN - Math.abs(gap - GRAIN));
    }
  }

  void export(Part.Writer out) {
    out.add((double) added)
        .add(Arrays.copyOf(labels, size()))
        .add(Arrays.copyOf(residuals, size()));
    short[] grains = new short[size()];
    for (float[] column : columns) {
      for (int row = 0; row < grains.length; row++) {
        grains[row] = (short) (column[row] / GRAIN);
      }
      out.add(grains);
    }
  }

  void restore(Part.Reader in) {
    added = Math.max(0, in.whole());
    resize(size());
    in.fill(labels, residuals);
    short[] grains = new short[size()];
    for (float[] column : columns) {
      in.fill(grains);
      for (int row = 0; row < grains.length; row++) {
        column[row] = grains[row] * GRAIN;
      }
    }
  }
}
