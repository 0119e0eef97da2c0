package deco.core.linear;

import deco.core.Sample;
import deco.core.input.Limits;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Turns raw values into standard units, with a centre and a scale for each feature. The last entry
 * is the label's. A scale of 0 means that too few values were seen; such a feature is −1, 0 or 1 by
 * its side of the centre.
 */
public final class FeatureScaler {
  /** The most standard units that a feature can be from its centre. */
  public static final double CLIP = 5;

  private final double[] centres;
  private final double[] scales;

  /** The features whose centre is not 0, so that their zeros in a sparse row count. */
  private final int[] centred;

  private int centredCount;
  private boolean hasAllScales;

  /** Makes a scaler that shares the arrays. Call {@link #changed} after writing to them. */
  public FeatureScaler(double[] centres, double[] scales) {
    this.centres = centres;
    this.scales = scales;
    centred = new int[centres.length];
    changed();
  }

  public void changed() {
    centredCount = 0;
    hasAllScales = true;
    for (int i = 0; i < label(); i++) {
      centred[centredCount] = i;
      centredCount += centres[i] == 0 ? 0 : 1;
      hasAllScales &= scales[i] != 0;
    }
  }

  public double[] centres() {
    return centres;
  }

  public double[] scales() {
    return scales;
  }

  private int label() {
    return centres.length - 1;
  }

  /**
   * Writes a row in standard units, and a 1 for the intercept. The dense and the sparse form of a
   * row give the same result.
   */
  public void standardize(Sample sample, StandardRow row) {
    int[] indices = sample.indices();
    double[] values = sample.values();
    if (indices == null && hasAllScales && values.length == label()) {
      standardizeAll(values, row.dense(values.length + 1));
      return;
    }
    row.clear();
    int next = indices == null ? centredCount : 0;
    for (int entry = 0; entry <= values.length; entry++) {
      int index = entry == values.length ? label() : indices == null ? entry : indices[entry];
      for (; next < centredCount && centred[next] <= index; next++) {
        if (centred[next] < index) {
          row.add(centred[next], standard(centred[next], 0));
        }
      }
      row.add(index, entry == values.length ? 1 : standard(index, values[entry]));
    }
  }

  private void standardizeAll(double[] values, double[] standard) {
    for (int i = 0; i < values.length; i++) {
      standard[i] = (values[i] - centres[i]) / scales[i];
    }
    for (int i = 0; i < values.length; i++) {
      if (!(Math.abs(standard[i]) <= CLIP)) {
        standard[i] = standard(i, values[i]);
      }
    }
    standard[values.length] = 1;
  }

  /** A missing value is taken to lie at the centre. */
  public double standard(int index, double value) {
    if (Double.isNaN(value)) {
      return 0;
    }
    if (scales[index] == 0) {
      return value == 0 ? 0 : Math.signum(value - centres[index]);
    }
    return Math.max(-CLIP, Math.min(CLIP, (value - centres[index]) / scales[index]));
  }

  public double labelScale() {
    return scales[label()];
  }

  public boolean knowsLabel() {
    return labelScale() > 0;
  }

  /** Turns a score in standard units into one in the label's. */
  public double toLabel(double score) {
    return Math.max(
        -Limits.MAGNITUDE, Math.min(Limits.MAGNITUDE, centres[label()] + scales[label()] * score));
  }

  /** Returns, for each feature, the centre and scale of the scaler whose scale is the median. */
  static FeatureScaler median(List<FeatureScaler> scalers) {
    int length = scalers.get(0).centres.length;
    double[] centres = new double[length];
    double[] scales = new double[length];
    for (int i : IntStream.range(0, length).toArray()) {
      List<FeatureScaler> known =
          scalers.stream()
              .filter(scaler -> scaler.scales[i] > 0)
              .sorted(Comparator.comparingDouble(scaler -> scaler.scales[i]))
              .toList();
      FeatureScaler middle = known.isEmpty() ? scalers.get(0) : known.get((known.size() - 1) / 2);
      centres[i] = middle.centres[i];
      scales[i] = middle.scales[i];
    }
    return new FeatureScaler(centres, scales);
  }
}
