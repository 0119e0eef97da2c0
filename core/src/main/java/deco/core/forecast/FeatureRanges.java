package deco.core.forecast;

import deco.core.engine.TimeGrid;

/** What values each of a series' features has had, and which of them mean a label of zero. */
final class FeatureRanges {
  /** The means are of at most so many rows. */
  static final float MEAN_ROWS = 5000;

  /** A number counts as at most this share of its range so far outside that range. */
  private static final float MARGIN = 0.5f;

  /** One is unusual if it lies so many ranges outside, or so many times nearer to 0 than any. */
  private static final float UNUSUAL = 15;

  private static final int FEWEST_ROWS = 30;
  private static final float ZERO_MEMORY = 0.999f;

  // Each feature's figures.
  private static final int COUNT = 0;
  private static final int MEAN = 1;
  private static final int VARIANCE = 2;
  private static final int LAST = 3;
  private static final int LOWEST = 4;
  private static final int HIGHEST = 5;

  /** 1 once it has been other than 0 and 1, and −1 once it has been negative. */
  private static final int KIND = 6;

  /** For how many rows it has now been unusual. */
  private static final int STRAYED = 7;

  /** At zero and then off zero: its rows, and those of them whose label was zero. */
  private static final int ZEROS = 8;

  private final float[][] features;

  /** A feature that stays unusual for so many rows has moved for good. */
  private final int patience;

  FeatureRanges(int count, TimeGrid grid) {
    features = new float[count][ZEROS + 4];
    patience = Math.max(3, grid.isWithinADay() ? 2 * grid.shortPeriod() : 0);
  }

  float mean(int input) {
    return features[input][MEAN];
  }

  float variance(int input) {
    return features[input][VARIANCE];
  }

  float last(int input) {
    return features[input][LAST];
  }

  boolean isFlag(int input) {
    return features[input][KIND] == 0;
  }

  boolean hasNegative(int input) {
    return features[input][KIND] < 0;
  }

  private static boolean isFarOut(float[] feature, float value) {
    float reach =
        UNUSUAL * Math.max(feature[HIGHEST] - feature[LOWEST], Math.abs(feature[MEAN]) / 4);
    return feature[COUNT] >= FEWEST_ROWS
        && reach > 0
        && (value > feature[HIGHEST] + reach
            || value < feature[LOWEST] - reach
            || (value > 0 && UNUSUAL * value < feature[LOWEST]));
  }

  boolean isUnusual(int input, float value) {
    return features[input][STRAYED] < patience && isFarOut(features[input], value);
  }

  /** Returns a value as far as it is believed, or NaN. */
  float bounded(int input, float value) {
    float[] feature = features[input];
    if (value >= feature[LOWEST] && value <= feature[HIGHEST]) {
      return value;
    }
    if (isUnusual(input, value)) {
      return Float.NaN;
    }
    float margin = MARGIN * (feature[HIGHEST] - feature[LOWEST]);
    return margin > 0
        ? Math.max(feature[LOWEST] - margin, Math.min(feature[HIGHEST] + margin, value))
        : value;
  }

  /** Learns a row, and returns whether that has widened a range or changed a kind. */
  boolean learn(float[] values) {
    boolean hasWidened = false;
    for (int i = 0; i < values.length; i++) {
      float[] feature = features[i];
      float value = bounded(i, values[i]);
      feature[STRAYED] = isFarOut(feature, values[i]) ? feature[STRAYED] + 1 : 0;
      if (!Float.isNaN(value)) {
        feature[LAST] = value;
        hasWidened |= feature[COUNT] == 0 || value < feature[LOWEST] || value > feature[HIGHEST];
        feature[LOWEST] = feature[COUNT] == 0 || value < feature[LOWEST] ? value : feature[LOWEST];
        feature[HIGHEST] =
            feature[COUNT] == 0 || value > feature[HIGHEST] ? value : feature[HIGHEST];
        feature[COUNT] += feature[COUNT] < MEAN_ROWS ? 1 : 0;
        float deviation = value - feature[MEAN];
        feature[MEAN] += deviation / feature[COUNT];
        feature[VARIANCE] +=
            (deviation * (value - feature[MEAN]) - feature[VARIANCE]) / feature[COUNT];
        if (feature[KIND] >= 0 && value != 0 && value != 1) {
          hasWidened |= feature[KIND] == 0;
          feature[KIND] = Math.signum(value);
        }
      }
    }
    return hasWidened;
  }

  /**
   * Returns whether a feature has a value with which the label has been zero, as a closed store's.
   */
  boolean meansZero(float[] values) {
    for (int i = 0; i < values.length; i++) {
      float[] feature = features[i];
      int here = values[i] == 0 ? ZEROS : ZEROS + 2;
      int other = values[i] == 0 ? ZEROS + 2 : ZEROS;
      if (!Float.isNaN(values[i])
          && feature[here + 1] > 1.5
          && feature[here + 1] > 0.97 * feature[here]
          && feature[other + 1] < 0.5 * feature[other]) {
        return true;
      }
    }
    return false;
  }

  /** Counts a label towards {@link #meansZero}. */
  void countZero(float[] values, double label) {
    for (int i = 0; i < values.length; i++) {
      if (!Float.isNaN(values[i])) {
        float[] feature = features[i];
        int here = values[i] == 0 ? ZEROS : ZEROS + 2;
        feature[here] = ZERO_MEMORY * feature[here] + 1;
        feature[here + 1] = ZERO_MEMORY * feature[here + 1] + (label == 0 ? 1 : 0);
      }
    }
  }

  void sync(Fields fields) {
    fields.sync(features);
  }
}
