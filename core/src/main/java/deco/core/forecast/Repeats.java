package deco.core.forecast;

/**
 * Some labels stay exactly as they are for a while, such as a reading at the end of its scale. If
 * they mostly have, then the last label is the median of the next.
 */
final class Repeats {
  /** That holds for a forecast within so many mean errors of it. */
  private static final double NEAR = 3;

  private static final double LIKELY = 0.55;
  private static final float RATE = 1f / 32;

  /** How often a label has stayed after one repeat, two, and more. */
  private final float[] stays = {0.5f, 0.5f, 0.5f};

  private int repeats;
  private double last;

  double snap(double forecast, double error) {
    return repeats > 0 && stays[repeats - 1] > LIKELY && Math.abs(forecast - last) < NEAR * error
        ? last
        : forecast;
  }

  void learn(double label) {
    if (repeats > 0) {
      stays[repeats - 1] += RATE * ((label == last ? 1 : 0) - stays[repeats - 1]);
    }
    repeats = label == last ? Math.min(repeats + 1, stays.length) : 0;
    last = label;
  }

  void sync(Fields fields) {
    fields.sync(stays);
    repeats = fields.sync(repeats);
    last = fields.sync(last);
  }
}
