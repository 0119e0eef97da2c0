package deco.core.sites;

import deco.core.BadInputException;
import deco.core.input.Limits;
import deco.core.input.Texts;
import deco.core.linear.SparseSums;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;

/**
 * A site's sums as whole numbers of levels. A message holds the differences of the levels, so
 * sender and reader stay exactly in step, and what rounding leaves out is sent once it has grown:
 * error feedback. It is never changed.
 *
 * <p>A level of G is a sixteenth of one gradient. V and R grow without bound, and have levels of
 * their square roots.
 *
 * @param levels the columns for G, V, R and the exponent of the scale
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record QuantizedSums(int[] keys, long[][] levels) {
  private static final int COLUMNS = 4;
  static final QuantizedSums EMPTY = new QuantizedSums(new int[0], new long[COLUMNS][0]);

  private static final double LEVELS = 16;
  private static final long LARGEST = 1L << 50;
  private static final long LARGEST_EXPONENT = 4096;

  static QuantizedSums of(SumTable table) {
    long[][] levels = new long[COLUMNS][table.size()];
    for (int row = 0; row < table.size(); row++) {
      double won = table.sums()[SparseSums.R][row];
      levels[0][row] = level(table.sums()[SparseSums.G][row]);
      levels[1][row] = level(Math.sqrt(Math.max(0, table.sums()[SparseSums.V][row])));
      levels[2][row] = level(Math.copySign(Math.sqrt(Math.abs(won)), won));
      levels[3][row] = table.exponents()[row];
    }
    return new QuantizedSums(table.keys(), levels);
  }

  private static long level(double value) {
    return Math.max(-LARGEST, Math.min(LARGEST, Math.round(LEVELS * value)));
  }

  SumTable table() {
    SumTable table = SumTable.withKeys(keys);
    for (int row = 0; row < keys.length; row++) {

      table.sums()[SparseSums.G][row] = levels[0][row] / LEVELS;
      table.sums()[SparseSums.V][row] = signedSquare(levels[1][row] / LEVELS);
      table.sums()[SparseSums.R][row] = signedSquare(levels[2][row] / LEVELS);
      table.exponents()[row] = (int) levels[3][row];
    }
    return table;
  }

  private static double signedSquare(double root) {
    return root * Math.abs(root);
  }

  /** Returns these levels plus or minus others, without the keys that are then all zero. */
  QuantizedSums plus(int sign, QuantizedSums other) {
    int[] all = SumTable.union(keys, other.keys);
    long[][] sum = new long[COLUMNS][all.length];
    int size = 0;
    int[] mine = SumTable.rowsOf(keys, all);
    int[] theirs = SumTable.rowsOf(other.keys, all);
    for (int row = 0; row < all.length; row++) {
      long any = 0;
      for (int column = 0; column < COLUMNS; column++) {
        sum[column][size] =
            (mine[row] < 0 ? 0 : levels[column][mine[row]])
                + (theirs[row] < 0 ? 0 : sign * other.levels[column][theirs[row]]);
        any |= sum[column][size];
      }
      all[size] = all[row];
      size += any == 0 ? 0 : 1;
    }
    int kept = size;
    return new QuantizedSums(
        Arrays.copyOf(all, kept),
        Arrays.stream(sum).map(column -> Arrays.copyOf(column, kept)).toArray(long[][]::new));
  }

  /** Refuses levels that no site can have. */
  void check() {
    for (int column = 0; column < COLUMNS; column++) {
      long most = column == COLUMNS - 1 ? LARGEST_EXPONENT : LARGEST;
      long least = column == SparseSums.V ? 0 : -most;
      if (Arrays.stream(levels[column]).anyMatch(level -> level < least || level > most)) {
        throw new BadInputException("it has a sum that is out of range");
      }
    }
    requireSize(keys.length);
  }

  static void requireSize(long size) {
    if (size < 0 || size > Limits.COORDINATES) {
      throw new BadInputException(
          "it is too large: "
              + Texts.count(size)
              + " sums, where "
              + Texts.count(Limits.COORDINATES)
              + " are the most");
    }
  }

  /** Writes column after column, which compresses better than row after row. */
  void write(DataOutput out) throws IOException {
    Varints.writeAscending(out, keys);
    for (long[] column : levels) {
      for (long level : column) {
        Varints.write(out, level);
      }
    }
  }

  /** Reads levels whose keys are below a bound. */
  static QuantizedSums read(DataInput in, long bound) throws IOException {
    long size = Varints.read(in);
    requireSize(size);
    int[] keys = Varints.readAscending(in, size, bound);
    long[][] levels = new long[COLUMNS][keys.length];
    for (long[] column : levels) {
      for (int row = 0; row < keys.length; row++) {
        column[row] = Varints.read(in);
      }
    }
    return new QuantizedSums(keys, levels);
  }
}
