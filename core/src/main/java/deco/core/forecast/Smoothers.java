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
  static final int FORECASTS = 9;

  // Some of them, by their places. Those of the levels are also their rates'.
  static final int LAST = 0;
  static final int FAST = 1;
  static final int MIDDLE = 2;
  static final int SLOW = 4;
  static final int WITH_HALF_SLOPE = 5;
  static final int WITH_DRIFT = 6;
  static final int WITH_LINE = 7;
  static final int WITH_RECENT_SLOPE = 8;

  /** What each average keeps. The last is that of the least-squares line. */
  private static final float[] MEMORIES = memories(1);

  /** Under steps of less than a day, the averages should still span weeks. */
  private static final float[] LONGER_MEMORIES = memories(1.4);

  private static final int RATES = 6;
  private static final int LINE = 5;
  private static final double LONG_DAMPING = 0.998;
  private static final double RECENT_DAMPING = 0.9;

  // Where things are in the state. First come the averages' weights. Then each view has its
  // averages and the line's sum of its products with time, as the ages have before it.
  private static final int AGES = RATES;
  private static final int VIEW = RATES + 1;
  private static final int VIEWS = AGES + VIEW;

  private final float[] memories;
  private final float[] state;

  private static float[] memories(double power) {
    double[] rates = {1, 0.5, 0.2, 0.07, 0.02, 0.005};
    float[] memories = new float[rates.length];
    for (int rate = 0; rate < rates.length; rate++) {
      memories[rate] = (float) (1 - FastMath.pow(rates[rate], power));
    }
    return memories;
  }

  Smoothers(int views, TimeGrid grid) {
    memories = grid.isWithinADay() ? LONGER_MEMORIES : MEMORIES;
    state = new float[VIEWS + views * VIEW];
  }

  boolean isEmpty() {
    return state[0] == 0;
  }

  void clear() {
    Arrays.fill(state, 0);
  }

  /** Lets so many steps pass. */
  void age(long steps) {
    for (int rate = 0; rate < RATES; rate++) {
      state[AGES + rate] += (float) steps;
    }
  }

  /** Takes each view's value at the present step. */
  void add(float[] values) {
    float memory = memories[LINE];
    float lead = state[AGES + LINE] * (1 - 1 / (memory * state[LINE] + 1));
    state[AGES + RATES] = memory * state[AGES + RATES] + lead * state[AGES + LINE];
    for (int view = 0, at = VIEWS; view < values.length; view++, at += VIEW) {
      state[at + RATES] = memory * state[at + RATES] + lead * (values[view] - state[at + LINE]);
    }
    for (int rate = 0; rate < RATES; rate++) {
      state[rate] = memories[rate] * state[rate] + 1;
      float share = 1 / state[rate];
      state[AGES + rate] *= 1 - share;
      for (int view = 0, at = VIEWS + rate; view < values.length; view++, at += VIEW) {
        state[at] += share * (values[view] - state[at]);
      }
    }
  }

  float level(int view, int rate) {
    return state[VIEWS + view * VIEW + rate];
  }

  /** How many steps the two kinds of slope count for, once they are damped. */
  record Reach(float ofLong, float ofRecent) {
    static Reach of(long steps) {
      return new Reach(damped(LONG_DAMPING, steps), damped(RECENT_DAMPING, steps));
    }

    private static float damped(double factor, long steps) {
      return (float) (factor * (1 - FastMath.pow(factor, steps)) / (1 - factor));
    }
  }

  /**
   * Writes a view's forecasts: five levels, and one each with half the line's slope as in the Theta
   * method, with the drift since long ago, with the line, and with the recent slope.
   *
   * @param trust the share of each slope that counts
   * @param mostTrend the most that a slope may add or take
   */
  void forecast(
      int view, Reach reach, float added, float trust, float mostTrend, float[] out, int at) {
    int level = VIEWS + view * VIEW;
    float line = state[AGES + RATES] > 0 ? trust * state[level + RATES] / state[AGES + RATES] : 0;
    float drift = trust * slope(level, FAST, LINE);
    float recent = trust * slope(level, FAST, MIDDLE);
    for (int rate = 0; rate < LINE; rate++) {
      out[at + rate] = state[level + rate] + added;
    }
    out[at + WITH_HALF_SLOPE] = out[at + MIDDLE] + trend(line / 2, MIDDLE, reach.ofLong, mostTrend);
    out[at + WITH_DRIFT] = out[at + LAST] + trend(drift, LAST, reach.ofLong, mostTrend);
    out[at + WITH_LINE] = out[at + SLOW] + trend(line, SLOW, reach.ofLong, mostTrend);
    out[at + WITH_RECENT_SLOPE] = out[at + FAST] + trend(recent, FAST, reach.ofRecent, mostTrend);
  }

  private float trend(float slope, int rate, float reach, float most) {
    float trend = slope * (state[AGES + rate] + reach);
    return Math.abs(trend) > most ? Math.copySign(most, trend) : trend;
  }

  private float slope(int level, int faster, int slower) {
    float gap = state[AGES + slower] - state[AGES + faster];
    return (state[level + faster] - state[level + slower]) / (gap < 1 ? 1 : gap);
  }

  void copyFrom(Smoothers other) {
    System.arraycopy(other.state, 0, state, 0, state.length);
  }

  void sync(Fields fields) {
    fields.sync(state);
  }
}
