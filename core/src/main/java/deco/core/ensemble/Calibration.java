package deco.core.ensemble;

import deco.core.state.Part;

/**
 * Brings the shared model's score into a series' units: offset + slope·score, kept between two
 * bounds.
 */
record Calibration(double offset, double slope, double lowest, double highest) {
  public static final Calibration NONE =
      new Calibration(0, 1, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  /** Writes the calibrated scores. The two arrays may be the same. */
  public void apply(double[] raw, double[] scores) {
    for (int output = 0; output < raw.length; output++) {
      scores[output] =
          lowest == Double.NEGATIVE_INFINITY
              ? raw[output]
              : Math.max(lowest, Math.min(highest, offset + slope * raw[output]));
    }
  }

  public void export(Part.Writer out) {
    out.add(offset, slope, lowest, highest);
  }

  public static Calibration read(Part.Reader in) {
    return new Calibration(in.number(), in.number(), in.number(), in.number());
  }
}
