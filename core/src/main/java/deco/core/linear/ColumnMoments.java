package deco.core.linear;

import deco.core.input.Limits;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import org.hipparchus.util.FastMath;

/**
 * The moments of each dense column, and last of the label, in a form that can be pooled over agents
 * and sites. It is never changed.
 *
 * @param present the rows in which a column was not missing
 * @param counts those in which it was not zero either
 * @param means the mean of those values
 * @param squares their sum of squares about the mean
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record ColumnMoments(
    double rows, double[] present, double[] counts, double[] means, double[] squares) {
  private static final double LEAST_SHARE = 0.25;

  public static ColumnMoments empty(double rows, int columns) {
    return new ColumnMoments(
        rows, new double[columns], new double[columns], new double[columns], new double[columns]);
  }

  public int columns() {
    return counts.length;
  }

  /** Returns whether a column's rows are not all the same. A missing value differs from any. */
  public boolean varies(int column) {
    return squares[column] > 0
        || (present[column] > 0 && present[column] < rows)
        || (counts[column] > 0 && counts[column] < present[column]);
  }

  /** Returns the moments of both sets of rows together. */
  public ColumnMoments plus(ColumnMoments other) {
    ColumnMoments sum = empty(rows + other.rows, columns());
    for (int i = 0; i < columns(); i++) {
      sum.present[i] = present[i] + other.present[i];
      sum.counts[i] = counts[i] + other.counts[i];
      double share = other.counts[i] > 0 ? other.counts[i] / sum.counts[i] : 0;
      double step = other.means[i] - means[i];
      sum.means[i] = counts[i] > 0 ? means[i] + share * step : other.means[i];
      sum.squares[i] =
          Math.min(
              Double.MAX_VALUE, squares[i] + other.squares[i] + counts[i] * share * step * step);
    }
    return sum;
  }

  /**
   * Returns the scaler that some sites share. A column with too few values has the scale 0. Its
   * centre is that of all rows. Its scale is the geometric mean of the sites' spreads about that
   * centre, which one site's outliers hardly move, and at least a share of the spread of all rows.
   */
  public static FeatureScaler commonScaler(List<ColumnMoments> sites) {
    FeatureScaler common =
        Moments.scalerOf(sites.stream().reduce(ColumnMoments::plus).orElseThrow());
    double[] logs = new double[common.scales().length];
    double[] weights = new double[logs.length];
    for (ColumnMoments site : sites) {
      FeatureScaler own = Moments.scalerOf(site);
      for (int i = 0; i < logs.length; i++) {
        if (own.scales()[i] > 0 && (site.squares[i] > 0 || site.counts[i] < site.present[i])) {
          logs[i] +=
              site.counts[i]
                  * FastMath.log(
                      FastMath.hypot(own.scales()[i], own.centres()[i] - common.centres()[i]));
          weights[i] += site.counts[i];
        }
      }
    }
    for (int i = 0; i < logs.length; i++) {
      if (weights[i] > 0 && common.scales()[i] > 0) {
        common.scales()[i] =
            Math.min(
                Limits.MAGNITUDE,
                Math.max(LEAST_SHARE * common.scales()[i], FastMath.exp(logs[i] / weights[i])));
      }
    }
    return common;
  }

  public void write(DataOutput out) throws IOException {
    out.writeDouble(rows);
    Binary.writeAll(out, present, counts, means, squares);
  }

  public static ColumnMoments read(DataInput in) throws IOException {
    return new ColumnMoments(
        in.readDouble(),
        Binary.readDoubles(in),
        Binary.readDoubles(in),
        Binary.readDoubles(in),
        Binary.readDoubles(in));
  }
}
