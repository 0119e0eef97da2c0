package deco.core.linear;

import deco.core.Sample;
import deco.core.input.Limits;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/**
 * One agent's running mean and variance of each column, and the centre and scale that follow from
 * them.
 *
 * <p>Zeros are only counted, so that a sparse row costs what its entries do. Any other value is
 * first clipped to within {@link #REACH} deviations of the mean, so that an outlier has little
 * effect. The first two values are stored as they are. At the third, the moments start from the
 * closest two of the three.
 */
public final class Moments {
  private static final int START = 3;
  private static final double REACH = 10;

  /** Below this, products of squares lose precision. */
  private static final double SMALLEST_SQUARES = 1e-250;

  /** A column is not centred if at most this share of it is non-zero, and fully from twice that. */
  private static final double SPARSE = 0.25;

  private final double[] counts;
  private final double[] missing;

  /** The mean of the non-zero values; until there are three, the first of them. */
  private final double[] means;

  /** Their sum of squares about the mean; until there are three, the second of them. */
  private final double[] squares;

  private final RoundingRule rounding;
  private long rows;

  /** Makes the moments of so many columns, of which the label is the last. */
  Moments(int columns, RoundingRule rounding) {
    this.rounding = rounding;
    counts = new double[columns];
    missing = new double[columns];
    means = new double[columns];
    squares = new double[columns];
  }

  /** Adds a row. The label is NaN if it is a class. */
  void add(Sample sample, double label) {
    rows++;
    int[] indices = sample.indices();
    double[] values = sample.values();
    for (int entry = 0; entry < values.length; entry++) {
      add(indices == null ? entry : indices[entry], values[entry]);
    }
    add(counts.length - 1, label);
  }

  private void add(int column, double value) {
    if (Double.isNaN(value)) {
      missing[column]++;
    } else if (value != 0) {
      boolean mayBeConstant = squares[column] == 0 || counts[column] < START;
      double taken =
          mayBeConstant && rounding.isSame(means[column], value) && counts[column] > 0
              ? means[column]
              : value;
      if (counts[column] >= START) {
        fold(column, taken);
      } else if (counts[column] == START - 1) {
        start(column, means[column], squares[column], taken);
      } else {
        (counts[column]++ == 0 ? means : squares)[column] = taken;
      }
    }
  }

  private void start(int column, double a, double b, double c) {
    double low = Math.min(a, Math.min(b, c));
    double high = Math.max(a, Math.max(b, c));
    double middle = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
    double near = middle - low <= high - middle ? low : high;
    means[column] = (middle + near) / 2;
    squares[column] = (middle - near) * (middle - near) / 2;
    fold(column, near == low ? high : low);
  }

  private double clipped(int column, double value) {
    double deviation = Math.sqrt(squares[column] / (counts[column] - 1));
    double reach = REACH * (deviation > 0 ? deviation : Math.abs(means[column]));
    if (Math.abs(value - means[column]) > reach) {
      double size = Math.abs(means[column]);
      if (rounding.leavesZero(size, deviation, value)) {
        reach = Math.abs(value);
      } else if (rounding.isConstant(size, deviation)) {
        reach = REACH * size;
      }
    }
    return Math.max(-reach, Math.min(reach, value - means[column]));
  }

  private void fold(int column, double value) {
    double step = value - means[column];
    // Nearly all values are well within reach, which this shows without a root.
    if (!(step * step * counts[column] < (REACH - 1) * REACH * squares[column]
        && squares[column] > SMALLEST_SQUARES)) {
      step = clipped(column, value);
    }
    means[column] += step / ++counts[column];
    double sum = squares[column] + step * step * (1 - 1 / counts[column]);
    squares[column] = sum > Double.MAX_VALUE ? Double.MAX_VALUE : sum;
  }

  boolean hasSeen(int column) {
    return counts[column] > 0;
  }

  /**
   * Returns whether the column has enough values that a single outlier cannot decide its moments.
   */
  boolean isSettled(int column) {
    return counts[column] >= START;
  }

  /** With only two values, this is the smaller in size, since the other may be an outlier. */
  private double mean(int column) {
    return counts[column] == 2 && Math.abs(squares[column]) < Math.abs(means[column])
        ? squares[column]
        : means[column];
  }

  private double density(int column) {
    return counts[column] / (rows - missing[column]);
  }

  /**
   * Returns from 0 for a sparse column to 1 for a dense one, from its share of non-zeros less two
   * standard errors.
   */
  private double denseness(int column) {
    double density = density(column);
    double least = density - 2 * Math.sqrt(density * (1 - density) / (rows - missing[column]));
    return column == counts.length - 1 ? 1 : Math.max(0, Math.min(1, least / SPARSE - 1));
  }

  /** Returns whether the column has been seen to be mostly zero. */
  boolean isSparse(int column) {
    return rows - missing[column] >= START && denseness(column) == 0;
  }

  /** Returns the column's mean if it is dense, and 0 if it is sparse. */
  double centre(int column) {
    return denseness(column) * density(column) * mean(column);
  }

  /** Returns whether the column has had more than one value. */
  public boolean varies(int column) {
    return density(column) < 1 || (isSettled(column) && squares[column] > 0);
  }

  /** Returns whether all rows have been the same in a column, be it missing or zero. */
  public boolean isConstant(int column) {
    return missing[column] == rows
        || (missing[column] == 0
            && (counts[column] == 0
                || (counts[column] == rows
                    && squares[column] == (counts[column] == 2 ? means[column] : 0))));
  }

  /** Returns the value of a constant column. */
  public double constant(int column) {
    return missing[column] == rows ? Double.NaN : means[column];
  }

  /**
   * Returns the root mean square distance of the column's values from a centre. Zeros count as far
   * as the column is dense. A constant column has its own size for a scale.
   */
  double scale(int column, double centre) {
    double mean = mean(column);
    if (!varies(column)) {
      return Math.abs(mean);
    }
    double density = density(column);
    double zeros = denseness(column) * (1 - density);
    double variance = isSettled(column) ? squares[column] / counts[column] : 0;
    return Math.sqrt(
        (density * (variance + (mean - centre) * (mean - centre)) + zeros * centre * centre)
            / (density + zeros));
  }

  public long rows() {
    return rows;
  }

  public ColumnMoments pooled() {
    ColumnMoments pooled = ColumnMoments.empty((double) rows, counts.length);
    for (int column = 0; column < counts.length; column++) {
      pooled.present()[column] = rows - missing[column];
      pooled.counts()[column] = counts[column];
      pooled.means()[column] = mean(column);
      pooled.squares()[column] = isSettled(column) ? squares[column] : 0;
    }
    return pooled;
  }

  static FeatureScaler scalerOf(ColumnMoments pooled) {
    Moments all = new Moments(pooled.columns(), RoundingRule.EXACT);
    all.rows = Math.round(pooled.rows());
    FeatureScaler scaler =
        new FeatureScaler(new double[pooled.columns()], new double[pooled.columns()]);
    for (int column = 0; column < pooled.columns(); column++) {
      double present = (double) Math.round(pooled.present()[column]);
      all.missing[column] = all.rows - present;
      // Pooled moments are never in the form of the first two values.
      all.counts[column] = Math.min(present, Math.max(START, pooled.counts()[column]));
      all.means[column] = pooled.means()[column];
      all.squares[column] = pooled.squares()[column];
      if (present >= START
          && pooled.counts()[column] > 0
          && (pooled.counts()[column] > START - 0.5 || all.isSparse(column))) {
        scaler.centres()[column] = all.centre(column);
        scaler.scales()[column] = Math.min(Limits.MAGNITUDE, all.scale(column, all.centre(column)));
      }
    }
    return scaler;
  }

  List<double[]> learned() {
    return List.of(new double[] {(double) rows}, counts, missing, means, squares);
  }

  /** In a column that is new, all earlier rows count as missing. */
  void startFrom(Iterator<double[]> learned, FeatureMapping mapping) {
    rows = (long) learned.next()[0];
    Arrays.fill(missing, (double) rows);
    Stream.of(counts, missing, means, squares)
        .forEachOrdered(array -> mapping.copy(learned.next(), array));
  }

  void write(DataOutput out) throws IOException {
    out.writeLong(rows);
    Binary.writeAll(out, counts, missing, means, squares);
  }

  void read(DataInput in) throws IOException {
    rows = in.readLong();
    Binary.readAll(in, counts, missing, means, squares);
  }
}
