package deco.core.sites;

import deco.core.BadInputException;
import deco.core.input.Limits;
import deco.core.linear.ColumnMoments;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.stream.IntStream;

/**
 * A site's column moments as its peers know them. They are kept as shares of the rows, so that a
 * column need be sent again only when it has changed. It is never changed.
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record PublishedFrame(double rows, Column[] columns) {
  private static final double TOLERANCE = 0.01;

  /**
   * One column.
   *
   * @param present the share of the rows in which it is not missing
   * @param density the share of those in which it is not zero
   * @param mean that of the values that are not zero, and {@code deviation} theirs
   */
  record Column(float present, float density, double mean, double deviation) {
    static final Column UNSEEN = new Column(0, 0, 0, 0);

    boolean isNear(Column other) {
      // A whole column that has had its first zero now varies, however small the share.
      return (density == 0) == (other.density == 0)
          && (density == 1) == (other.density == 1)
          && Math.abs(present - other.present) <= TOLERANCE * present
          && Math.abs(density - other.density) <= TOLERANCE
          && Math.abs(mean - other.mean) <= TOLERANCE * deviation
          && Math.abs(deviation - other.deviation) <= TOLERANCE * deviation;
    }
  }

  static PublishedFrame empty(int columns) {
    return new PublishedFrame(
        0, Collections.nCopies(columns, Column.UNSEEN).toArray(Column[]::new));
  }

  /** Writes the columns that have moved, and returns the frame that a reader then has. */
  PublishedFrame writeChanges(DataOutput out, ColumnMoments moments) throws IOException {
    Column[] next = new Column[columns.length];
    Arrays.setAll(
        next,
        i -> {
          double count = moments.counts()[i];
          Column now =
              moments.present()[i] == 0
                  ? Column.UNSEEN
                  : new Column(
                      (float) (moments.present()[i] / moments.rows()),
                      (float) (count / moments.present()[i]),
                      moments.means()[i],
                      count == 0
                          ? 0
                          : Math.min(Limits.MAGNITUDE, Math.sqrt(moments.squares()[i] / count)));
          return now.isNear(columns[i]) ? columns[i] : now;
        });
    int[] changed =
        IntStream.range(0, next.length).filter(i -> !next[i].equals(columns[i])).toArray();
    out.writeDouble(moments.rows());
    Varints.writeAscending(out, changed);
    for (int i : changed) {
      out.writeFloat(next[i].present);
      out.writeFloat(next[i].density);
      out.writeDouble(next[i].mean);
      out.writeDouble(next[i].deviation);
    }
    return new PublishedFrame(moments.rows(), next);
  }

  PublishedFrame readChanges(DataInput in) throws IOException {
    double nextRows = inRange(in.readDouble(), 0, 1e18);
    Column[] next = columns.clone();
    for (int i : Varints.readAscending(in, Varints.read(in), columns.length)) {
      next[i] =
          new Column(
              (float) inRange(in.readFloat(), 0, 1),
              (float) inRange(in.readFloat(), 0, 1),
              inRange(in.readDouble(), -2 * Limits.MAGNITUDE, 2 * Limits.MAGNITUDE),
              inRange(in.readDouble(), 0, Limits.MAGNITUDE));
    }
    return new PublishedFrame(nextRows, next);
  }

  static double inRange(double value, double least, double most) {
    if (!(value >= least && value <= most)) {
      throw new BadInputException(
          "it has a number that is " + (Double.isFinite(value) ? "out of range" : "not finite"));
    }
    return value;
  }

  ColumnMoments moments() {
    ColumnMoments moments = ColumnMoments.empty(rows, columns.length);
    for (int i = 0; i < columns.length; i++) {
      moments.present()[i] = (double) Math.round(rows * columns[i].present);
      moments.counts()[i] = moments.present()[i] * columns[i].density;
      moments.means()[i] = columns[i].mean;
      moments.squares()[i] =
          Math.min(
              Double.MAX_VALUE, moments.counts()[i] * columns[i].deviation * columns[i].deviation);
    }
    return moments;
  }
}
