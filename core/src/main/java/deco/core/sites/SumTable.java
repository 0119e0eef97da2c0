package deco.core.sites;

import deco.core.linear.SparseSums;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;

/**
 * The sums G, V and R of some coordinates, dense and sparse alike, by ascending key. A key that is
 * left out has zeros. It is never changed.
 *
 * @param sums the three columns G, V and R
 * @param exponents twice the binary logarithm of a sparse feature's scale
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record SumTable(int[] keys, double[][] sums, int[] exponents) {
  static final int COLUMNS = SparseSums.SUMS;
  static final SumTable EMPTY = withKeys(new int[0]);

  static SumTable withKeys(int[] keys) {
    return new SumTable(keys, new double[COLUMNS][keys.length], new int[keys.length]);
  }

  /** Returns the key of a feature for one of so many scores. The intercepts come first. */
  static int key(int position, int output, int outputs) {
    return (position + 1) * outputs + output;
  }

  public int size() {
    return keys.length;
  }

  /** Returns the row of each of some ascending keys, or −1. */
  int[] rowsOf(int[] wanted) {
    return rowsOf(keys, wanted);
  }

  static int[] rowsOf(int[] keys, int[] wanted) {
    int[] rows = new int[wanted.length];
    for (int i = 0, row = 0; i < wanted.length; i++) {
      while (row < keys.length && keys[row] < wanted[i]) {
        row++;
      }
      rows[i] = row < keys.length && keys[row] == wanted[i] ? row : -1;
    }
    return rows;
  }

  /**
   * Returns this table plus a multiple of another. A key's scale is that of the table with more of
   * its V.
   */
  SumTable plus(double factor, SumTable other) {
    int[] all = union(keys, other.keys);
    SumTable sum = withKeys(all);
    int[] mine = rowsOf(all);
    int[] theirs = other.rowsOf(all);
    for (int row = 0; row < all.length; row++) {
      for (int column = 0; column < COLUMNS; column++) {
        sum.sums[column][row] = sum(mine[row], column) + factor * other.sum(theirs[row], column);
      }
      boolean keepsScale =
          theirs[row] < 0
              || (mine[row] >= 0
                  && Math.abs(sum(mine[row], SparseSums.V))
                      >= Math.abs(factor * other.sum(theirs[row], SparseSums.V)));
      sum.exponents[row] = keepsScale ? exponents[mine[row]] : other.exponents[theirs[row]];
    }
    return sum;
  }

  /** Returns a row's G, V or R. The row −1 has zeros. */
  double sum(int row, int column) {
    return row < 0 ? 0 : sums[column][row];
  }

  /** Returns the keys of two ascending arrays, each once. */
  static int[] union(int[] a, int[] b) {
    int[] keys = new int[a.length + b.length];
    int size = 0;
    for (int i = 0, j = 0; i < a.length || j < b.length; size++) {
      keys[size] = j == b.length || (i < a.length && a[i] <= b[j]) ? a[i] : b[j];
      i += i < a.length && a[i] == keys[size] ? 1 : 0;
      j += j < b.length && b[j] == keys[size] ? 1 : 0;
    }
    return Arrays.copyOf(keys, size);
  }

  void write(DataOutput out) throws IOException {
    Binary.writeAll(
        out,
        Arrays.stream(keys).asDoubleStream().toArray(),
        Arrays.stream(exponents).asDoubleStream().toArray());
    Binary.writeAll(out, sums);
  }

  static SumTable read(DataInput in) throws IOException {
    int[] keys = whole(Binary.readDoubles(in));
    SumTable table =
        new SumTable(keys, new double[COLUMNS][keys.length], whole(Binary.readDoubles(in)));
    Binary.readAll(in, table.sums);
    return table;
  }

  static int[] whole(double[] numbers) {
    return Arrays.stream(numbers).mapToInt(number -> (int) number).toArray();
  }
}
