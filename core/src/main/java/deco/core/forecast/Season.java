package deco.core.forecast;

import org.jspecify.annotations.Nullable;

/**
 * An index for each phase of a period: the mean of that phase's deviations from a centred moving
 * average. The indices are shrunk by how much of their spread is noise.
 */
final class Season {
  /** The share of its signal that a season is taken to have before any phase has come twice. */
  private static final double FIRST_SHARE = 0.5;

  /** A deviation counts for at most so many typical surprises. */
  private static final double MOST_SURPRISE = 2.2;

  /** The share of the noise that is taken off the spread. The weights shrink a season further. */
  private static final double NOISE_FACTOR = 0.7;

  private final int period;
  private final double memory;

  /** The season of a shorter period that this one adds to. */
  private final @Nullable Season base;

  /** Both are empty until a whole period has passed. */
  private double[] means = {};

  private float[] weights = {};
  private double surprises;
  private double noise;
  private double centre;
  private double signal;

  /** Makes a season whose deviations lose so much of their weight with each later one. */
  Season(int period, double memory, @Nullable Season base) {
    this.period = period;
    this.memory = memory;
    this.base = base;
  }

  double index(long step) {
    double index = base == null ? 0 : base.index(step);
    int phase = means.length == 0 ? -1 : Math.floorMod(step, period);
    if (phase < 0 || weights[phase] == 0) {
      return index;
    }
    double share = FIRST_SHARE;
    if (surprises > 2) {
      share = signal == 0 ? 0 : signal / (signal + noise / samples(weights[phase]));
    }
    return index + share * (means[phase] - centre);
  }

  /** Returns how many equal samples would give the variance of a mean with this sum of weights. */
  private double samples(double weight) {
    return weight * (1 + memory) / (2 - weight * (1 - memory));
  }

  /**
   * Learns the deviation that has its whole moving average now that a window has reached a step.
   */
  void advance(Window window, long step) {
    long start = step - period + 1;
    if (period == 0 || start < window.first()) {
      return;
    }
    long middle = step - period / 2;
    boolean isFirst = means.length == 0;
    if (isFirst) {
      means = new double[period];
      weights = new float[period];
    }
    if (!isFirst && Double.isNaN(window.get(middle))) {
      return;
    }
    double average = 0;
    int count = 0;
    for (long at = start; at <= step; at++) {
      double value = window.get(at);
      if (!Double.isNaN(value)) {
        average += value;
        count++;
      }
    }
    if (count < 2) {
      return;
    }
    average /= count;
    // The first half period has no average of its own.
    for (long at = isFirst ? start : middle; at <= middle; at++) {
      learn(at, window.get(at) - average - (base == null ? 0 : base.index(at)));
    }
    if (isFirst || Math.floorMod(step, 1 + period / 16) == 0) {
      measureSignal();
    }
  }

  private void learn(long step, double deviation) {
    if (Double.isNaN(deviation)) {
      return;
    }
    int phase = Math.floorMod(step, period);
    double surprise = deviation - means[phase];
    if (weights[phase] > 0) {
      double limit = MOST_SURPRISE * Math.sqrt(noise);
      surprises = Math.min(surprises + 1, 4.0 * period + 16);
      noise += (surprise * surprise / (1 + 1 / samples(weights[phase])) - noise) / surprises;
      surprise = weights[phase] > 1.5 && limit > 0 ? Regression.clip(surprise, limit) : surprise;
    }
    weights[phase] = (float) (memory * weights[phase] + 1);
    means[phase] += surprise / weights[phase];
  }

  private void measureSignal() {
    double sum = 0;
    double squares = 0;
    double ofNoise = 0;
    int count = 0;
    for (int phase = 0; phase < period; phase++) {
      if (weights[phase] > 0) {
        sum += means[phase];
        squares += means[phase] * means[phase];
        ofNoise += noise / samples(weights[phase]);
        count++;
      }
    }
    centre = sum / Math.max(1, count);
    signal =
        Math.max(
            0,
            (squares - sum * centre) / Math.max(1, count - 1)
                - NOISE_FACTOR * ofNoise / Math.max(1, count));
  }

  void sync(Fields fields) {
    boolean hasBegun = fields.sync(means.length > 0);
    if (fields.restores() && hasBegun) {
      means = new double[period];
      weights = new float[period];
    }
    fields.sync(means);
    fields.sync(weights);
    surprises = fields.sync(surprises);
    noise = fields.sync(noise);
    centre = fields.sync(centre);
    signal = fields.sync(signal);
  }
}
