package deco.core.linear;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Columns of numbers for some keys, such as coordinates.
 *
 * @param sums the columns that are zero for a key that is left out
 * @param scaling the columns that describe a key's values, and that are not averaged
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared or changed.
public record SparseRows(double[] keys, List<double[]> sums, List<double[]> scaling)
    implements Serializable {
  /**
   * Returns the rows of some tables by ascending key, with all sums and the first column of their
   * scaling. Table i belongs to the score i modulo {@code outputs}. A key becomes itself times
   * {@code outputs}, plus its score.
   */
  public static SparseRows interleave(List<SparseRows> tables, int outputs) {
    int size = tables.stream().mapToInt(table -> table.keys.length).sum();
    RadixSort sorter = new RadixSort();
    long[] order = sorter.room(size);
    int[] tableOf = new int[size];
    int[] starts = new int[tables.size()];
    for (int i = 0, at = 0; i < tables.size(); i++) {
      starts[i] = at;
      for (double key : tables.get(i).keys) {
        order[at] = (((long) key) * outputs + i % outputs) << Integer.SIZE | at;
        tableOf[at++] = i;
      }
    }
    order = sorter.sort(size);
    double[] keys = new double[size];
    double[][] sums = new double[tables.isEmpty() ? 1 : tables.get(0).sums.size()][size];
    double[] scaling = new double[size];
    for (int place = 0; place < size; place++) {
      int at = (int) order[place];
      SparseRows table = tables.get(tableOf[at]);
      int row = at - starts[tableOf[at]];
      keys[place] = (int) (order[place] >> Integer.SIZE);
      for (int column = 0; column < sums.length; column++) {
        sums[column][place] = table.sums.get(column)[row];
      }
      scaling[place] = table.scaling.get(0)[row];
    }
    return new SparseRows(keys, List.of(sums), List.of(scaling));
  }

  /**
   * Returns the mean of the sums, by ascending key. A key's scaling is that of the first table that
   * has it.
   */
  public static SparseRows mean(List<SparseRows> tables) {
    SlotIndex seen =
        new SlotIndex(
            tables.stream().mapToInt(SparseRows::keyBound).max().orElseThrow(),
            tables.get(0).keys.length);
    for (SparseRows table : tables) {
      for (double key : table.keys) {
        seen.findOrAdd((int) key);
      }
    }
    double[] keys =
        IntStream.range(0, seen.size()).map(seen::coordinate).sorted().asDoubleStream().toArray();
    int[] placeOfSlot = new int[keys.length];
    for (int place = 0; place < keys.length; place++) {
      placeOfSlot[seen.find((int) keys[place])] = place;
    }
    int size = keys.length;
    SparseRows mean =
        new SparseRows(
            keys,
            tables.get(0).sums.stream().map(column -> new double[size]).toList(),
            tables.get(0).scaling.stream().map(column -> new double[size]).toList());
    for (int i = tables.size() - 1; i >= 0; i--) {
      SparseRows table = tables.get(i);
      int[] places =
          Arrays.stream(table.keys).mapToInt(key -> placeOfSlot[seen.find((int) key)]).toArray();
      for (int column = 0; column < table.sums.size(); column++) {
        double[] from = table.sums.get(column);
        double[] to = mean.sums.get(column);
        for (int row = 0; row < places.length; row++) {
          to[places[row]] += from[row] / tables.size();
        }
      }
      for (int column = 0; column < table.scaling.size(); column++) {
        double[] from = table.scaling.get(column);
        double[] to = mean.scaling.get(column);
        for (int row = 0; row < places.length; row++) {
          to[places[row]] = from[row];
        }
      }
    }
    return mean;
  }

  /** Returns a dimension for a {@link SlotIndex} of the keys. */
  public int keyBound() {
    int largest = 0;
    for (double key : keys) {
      largest = Math.max(largest, key < 0 ? Integer.MAX_VALUE : (int) (key + 1));
    }
    return largest;
  }
}
