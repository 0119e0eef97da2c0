package deco.core.forecast;

import deco.core.engine.TimeGrid;
import java.util.Arrays;
import org.hipparchus.util.FastMath;

/**
 * Exponential averages of several views of one series, at several rates, as of some step. Each
 * average knows the mean age of its values, so two of them give a slope, whatever steps were empty.
 */
final class Smoothers {
  /** The forecasts of each view. */
  static final int FORECASTS = 15;

  // Some of them, by their places.
  static final int LAST = 0;
  static final int MIDDLE = 2;
  static final int SLOW = 4;
  static final int WITH_HALF_SLOPE = 5;
  static final int WITH_DRIFT = 9;
  static final int WITH_RECENT_SLOPE = 13;

  /** The last rate is that of the least-squares line. */
  private static final double[] RATES = {1, 0.5, 0.2, 0.07, 0.02, 0.005};

  /**
   * Under steps of less than a day, the rates are raised to this power, so that they still span
   * weeks.
   */
  private static final double SLOWING = 1.4;

  private static final int LINE = 5;
  private static final double LONG_DAMPING = 0.998;
  private static final double RECENT_DAMPING = 0.9;
  private static final double HALF = 0.5;

  private final double[] rates;
  private final double[] weights = new double[RATES.length];
  private final double[] ages = new double[RATES.length];
  private final double[][] levels;

  /** The line's sums of products of time with each view, and last with itself. */
  private final double[] products;

  static double[] rates(TimeGrid grid) {
    return grid.isWithinADay()
        ? Arrays.stream(RATES).map(rate -> FastMath.pow(rate, SLOWING)).toArray()
        : RATES;
  }

  Smoothers(int views, double[] rates) {
    this.rates = rates;
    levels = new double[views][RATES.length];
    products = new double[views + 1];
  }

  boolean isEmpty() {
    return weights[0] == 0;
  }

  /** Lets so many steps pass. */
  void age(long steps) {
    for (int rate = 0; rate < ages.length; rate++) {
      ages[rate] += (double) steps;
    }
  }

  /** Takes each view's value at the present step. */
  void add(double[] values) {
    double memory = 1 - rates[LINE];
    double lead = ages[LINE] * (1 - 1 / (memory * weights[LINE] + 1));
    for (int view = 0; view < levels.length; view++) {
      products[view] = memory * products[view] + lead * (values[view] - levels[view][LINE]);
    }
    products[levels.length] = memory * products[levels.length] + lead * ages[LINE];
    for (int rate = 0; rate < RATES.length; rate++) {
      weights[rate] = (1 - rates[rate]) * weights[rate] + 1;
      double share = 1 / weights[rate];
      ages[rate] *= 1 - share;
      for (int view = 0; view < levels.length; view++) {
        levels[view][rate] += share * (values[view] - levels[view][rate]);
      }
    }
  }

  double level(int view, int rate) {
    return levels[view][rate];
  }

  /** How many steps the two kinds of slope count for, once they are damped. */
  record Reach(double ofLong, double ofRecent) {
    static Reach of(long steps) {
      return new Reach(damped(LONG_DAMPING, steps), damped(RECENT_DAMPING, steps));
    }

    private static double damped(double factor, long steps) {
      return factor * (1 - FastMath.pow(factor, steps)) / (1 - factor);
    }
  }

  /**
   * Writes a view's forecasts: five levels, four with half the line's slope as in the Theta method,
   * four with the drift since long ago, and two with the recent slope.
   *
   * @param trust the share of each slope that counts
   * @param mostTrend the most that a slope may add or take
   */
  void forecast(int view, Reach reach, double trust, double mostTrend, double[] out, int at) {
    double[] level = levels[view];
    double line =
        products[levels.length] > 0 ? trust * products[view] / products[levels.length] : 0;
    double drift = trust * slope(level, 1, LINE);
    double recent = trust * slope(level, 1, 2);
    System.arraycopy(level, 0, out, at, LINE);
    for (int rate = 0; rate < 4; rate++) {
      out[at + WITH_HALF_SLOPE + rate] =
          level[rate] + Regression.clip(HALF * line * (ages[rate] + reach.ofLong), mostTrend);
      int from = rate < 3 ? rate : SLOW;
      out[at + WITH_DRIFT + rate] =
          level[from]
              + Regression.clip((rate < 2 ? drift : line) * (ages[from] + reach.ofLong), mostTrend);
    }
    for (int rate = 0; rate < 2; rate++) {
      out[at + WITH_RECENT_SLOPE + rate] =
          level[rate] + Regression.clip(recent * (ages[rate] + reach.ofRecent), mostTrend);
    }
  }

  private double slope(double[] level, int faster, int slower) {
    return (level[faster] - level[slower]) / Math.max(1, ages[slower] - ages[faster]);
  }

  void copyFrom(Smoothers other) {
    System.arraycopy(other.weights, 0, weights, 0, weights.length);
    System.arraycopy(other.ages, 0, ages, 0, ages.length);
    System.arraycopy(other.products, 0, products, 0, products.length);
    for (int view = 0; view < levels.length; view++) {
      System.arraycopy(other.levels[view], 0, levels[view], 0, RATES.length);
    }
  }

  void sync(Fields fields) {
    fields.sync(weights, ages, products);
    fields.sync(levels);
  }
}
