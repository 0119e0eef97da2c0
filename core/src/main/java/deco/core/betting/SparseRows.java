package deco.core.betting;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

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
    double[] keys = new double[0];
    for (SparseRows table : tables) {
      double[] known = keys;
      keys =
          DoubleStream.concat(
                  Arrays.stream(known),
                  Arrays.stream(table.keys).filter(key -> Arrays.binarySearch(known, key) < 0))
              .sorted()
              .toArray();
    }
    int size = keys.length;
    SparseRows mean =
        new SparseRows(
            keys,
            tables.get(0).sums.stream().map(column -> new double[size]).toList(),
            tables.get(0).scaling.stream().map(column -> new double[size]).toList());
    for (int i = tables.size() - 1; i >= 0; i--) {
      SparseRows table = tables.get(i);
      for (int row = 0; row < table.keys.length; row++) {
        int place = Arrays.binarySearch(keys, table.keys[row]);
        for (int column = 0; column < table.sums.size(); column++) {
          mean.sums.get(column)[place] += table.sums.get(column)[row] / tables.size();
        }
        for (int column = 0; column < table.scaling.size(); column++) {
          mean.scaling.get(column)[place] = table.scaling.get(column)[row];
        }
      }
    }
    return mean;
  }
}
