package deco.core.forecast;

import org.jspecify.annotations.Nullable;

/**
 * The feature that lies nearest to the label, if it lies near: a stock, a capacity, or another
 * measure of the same thing. It may bound the label, or move with it, which no coefficient says.
 */
final class Twin {
  /** How many inputs of the next step's correction it gives. */
  static final int INPUTS = 5;

  /** It must lie within this share of the labels' size on average. */
  private static final double NEAR = 0.7;

  private static final double GAP_LABELS = 500;

  /** A last gap of one mean error leaves one part in so many more of its pull. */
  private static final double GATE = 4;

  private static final double RATIO_RATE = 0.6;

  /** Each feature's mean distance from the label. */
  private final float[] gaps;

  private int nearest = -1;
  private double labels;
  private double size;
  private double lastGap;
  private double ratio = 1;

  /** A row's value of the feature, in the labels' unit. */
  record Value(double value, double lastGap, double ratio) {
    /** Writes the inputs for a forecast, in mean errors. */
    void write(double forecast, double error, double most, float[] inputs, int at) {
      float lead = Floats.clip((value - forecast) / error, most);
      float byRatio = Floats.clip((ratio * value - forecast) / error, most);
      inputs[at] = (float) (lead / (1 + GATE * Math.abs(lastGap) / error));
      inputs[at + 1] = Math.min(0, lead);
      inputs[at + 2] = lastGap == 0 ? lead : 0;
      inputs[at + 3] = byRatio;
      inputs[at + 4] = Floats.clip(byRatio, 1);
    }
  }

  Twin(int features) {
    gaps = new float[features];
  }

  @Nullable Value of(float[] values, double unit) {
    return nearest < 0 || Float.isNaN(values[nearest])
        ? null
        : new Value(values[nearest] / unit, lastGap, ratio);
  }

  /** Takes a label that is in a unit, and values that are not. */
  void learn(float[] values, double label, double unit) {
    labels = Math.min(labels + 1, GAP_LABELS);
    size += (Math.abs(label) - size) / labels;
    double least = NEAR * size;
    nearest = -1;
    for (int i = 0; i < gaps.length; i++) {
      double gap = Float.isNaN(values[i]) ? size : Math.abs(values[i] / unit - label);
      gaps[i] += (float) ((Math.min(gap, 100 * size) - gaps[i]) / labels);
      nearest = gaps[i] < least ? i : nearest;
      least = Math.min(least, gaps[i]);
    }
    if (nearest >= 0 && !Float.isNaN(values[nearest])) {
      double value = values[nearest] / unit;
      lastGap = value - label;
      ratio += value == 0 ? 0 : RATIO_RATE * (Floats.clip(label / value, 4) - ratio);
    }
  }

  void sync(Fields fields) {
    fields.sync(gaps);
    nearest = fields.sync(nearest);
    labels = fields.sync(labels);
    size = fields.sync(size);
    lastGap = fields.sync(lastGap);
    ratio = fields.sync(ratio);
  }
}
