package deco.core.ensemble;

import deco.core.Sample;
import deco.core.linear.DenseFeatures;
import deco.core.linear.FeatureScaler;
import java.util.Arrays;

/** A row as the experts of terms see it, and what the earlier of them tell the later ones. */
final class RowView {
  /** How many hints there are for amounts. Classes have one for each score. */
  private static final int AMOUNT_HINTS = 4;

  static final RowView NONE = new RowView(DenseFeatures.NONE, 0);

  private final boolean[] isCategory;
  private final float[] features;
  private final float[] hints;

  RowView(DenseFeatures layout, int outputs) {
    isCategory = new boolean[layout.count()];
    for (int feature = 0; feature < isCategory.length; feature++) {
      isCategory[feature] = layout.categories().get(feature) != DenseFeatures.NUMBER;
    }
    features = new float[layout.count()];
    hints = new float[hints(outputs)];
  }

  public static int hints(int outputs) {
    return outputs == 1 ? AMOUNT_HINTS : outputs;
  }

  /** Returns the dense features in standard units. A category stays 0 or 1. */
  public float[] features() {
    return features;
  }

  public boolean isCategory(int feature) {
    return isCategory[feature];
  }

  /** Returns what the nearest neighbours say, or zeros. */
  public float[] hints() {
    return hints;
  }

  public void fill(Sample row, FeatureScaler scaler) {
    int[] indices = row.indices();
    double[] values = row.values();
    for (int feature = 0, entry = 0; feature < features.length; feature++) {
      boolean isGiven = indices == null || (entry < indices.length && indices[entry] == feature);
      double value = isGiven ? values[entry++] : 0;
      if (isCategory[feature] && (value == 0 || value == 1)) {
        features[feature] = (float) value;
      } else {
        features[feature] = (float) scaler.standard(feature, value);
      }
    }
    Arrays.fill(hints, 0);
  }

  /** Keeps an input within about ±5, and leaves small ones nearly as they are. NaN becomes 0. */
  public static float squashed(double value) {
    double size = Math.abs(value);
    if (size <= 100) {
      return (float) (value / Math.sqrt(1 + size * (0.25 + size * 0.03)));
    }
    return Double.isNaN(value) ? 0 : Math.copySign(5.5f, (float) value);
  }
}
