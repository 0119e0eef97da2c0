package deco.core.ensemble;

import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;

/**
 * Finds the period of an agent's labels, if they have one, and gives what the labels did one period
 * ago. The period is the lag at which changes of the label have lately been most correlated.
 */
final class SeasonalLags {
  static final int INPUTS = 3;

  /**
   * In samples: a week of days; a year of months or of weeks; a day of hours, half hours, quarter
   * hours, ten or five minutes; and a week of hours or half hours.
   */
  private static final int[] LAGS = {7, 12, 24, 48, 52, 96, 144, 168, 288, 336};

  private static final int KEPT = 512;
  private static final double RATE = 1.0 / 256;

  /**
   * A correlation counts only by how far it is above this, and above two of its standard errors.
   */
  private static final double LEAST_CORRELATION = 0.1;

  /** The latest labels, in a ring that grows to its full size as they come. */
  private double[] labels = new double[2];

  /**
   * For each lag, running means of this change times the earlier one, and of the square of each.
   */
  private final double[] products = new double[LAGS.length];

  private final double[] squares = new double[LAGS.length];
  private final double[] earlierSquares = new double[LAGS.length];
  private long size;

  long size() {
    return size;
  }

  private double label(int lag) {
    return labels[(int) ((size - lag) & (KEPT - 1))];
  }

  private double change(int lag) {
    return size > lag ? label(lag) - label(lag + 1) : 0;
  }

  public void add(double label, double unit) {
    double change = size == 0 ? 0 : Corrector.bounded((label - label(1)) / unit);
    for (int i = 0; i < LAGS.length && size > LAGS[i]; i++) {
      double earlier = Corrector.bounded(change(LAGS[i]) / unit);
      products[i] += RATE * (change * earlier - products[i]);
      squares[i] += RATE * (change * change - squares[i]);
      earlierSquares[i] += RATE * (earlier * earlier - earlierSquares[i]);
    }
    if (size == labels.length && size < KEPT) {
      labels = Arrays.copyOf(labels, 2 * labels.length);
    }
    labels[(int) (size++ & (KEPT - 1))] = label;
  }

  /** Returns the period, or 0 if there is none. */
  public int period() {
    int period = 0;
    double best = LEAST_CORRELATION;
    for (int i = 0; i < LAGS.length && size > LAGS[i]; i++) {
      // Most lags fall short by far, which this shows without a root.
      if (products[i] > 0
          && products[i] * products[i] >= best * best * squares[i] * earlierSquares[i]) {
        double evidence =
            products[i] / Math.sqrt(squares[i] * earlierSquares[i])
                - 2 / Math.sqrt(Math.min((double) (size - LAGS[i]), 1 / RATE));
        if (evidence > best) {
          best = evidence;
          period = LAGS[i];
        }
      }
    }
    return period;
  }

  /**
   * Writes the change that came next one period ago, the change before it, and that label less the
   * last.
   */
  void writeInputs(double[] target, int from) {
    int period = period();
    target[from] = period == 0 ? 0 : change(period);
    target[from + 1] = period == 0 ? 0 : change(period + 1);
    target[from + 2] = period == 0 ? 0 : label(period) - label(1);
  }

  public void write(DataOutput out) throws IOException {
    out.writeLong(size);
    Binary.writeAll(out, labels, products, squares, earlierSquares);
  }

  public void read(DataInput in) throws IOException {
    size = in.readLong();
    labels = Binary.readDoubles(in);
    Binary.readAll(in, products, squares, earlierSquares);
  }

  /**
   * Returns how changes of the label have lately been correlated at a lag that can be a period, or
   * else 0.
   */
  public double correlation(int lag) {
    int i = Arrays.binarySearch(LAGS, lag);
    return i < 0 || products[i] == 0 ? 0 : products[i] / Math.sqrt(squares[i] * earlierSquares[i]);
  }
}
