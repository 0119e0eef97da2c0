package deco.core.betting;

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
   * Returns the mean of the sums, by ascending key. A key's scaling is that of the first table that
   * has it.
   */
  public static SparseRows mean(List<SparseRows> tables) {
    SlotIndex seen = new SlotIndex(Integer.MAX_VALUE);
    for (SparseRows table : tables) {
      for (double key : table.keys) {
        if (seen.find((int) key) < 0) {
          seen.add((int) key);
        }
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
}
