package deco.core.ensemble;

import deco.core.Sample;
import deco.core.linear.CompositeModel;
import deco.core.state.Part;
import java.util.Arrays;

/**
 * A linear model of one series' labels in its dense features, in the series' own standard units.
 * The shared model has the effects that all series have in common, and this one the series' own.
 */
final class FeatureModel {
  /** The most standard units that a feature can be from its mean. */
  private static final double CLIP = 4;

  /** A feature that varies by less than this share of its size differs only by rounding. */
  static final double ROUNDING = 1e-12;

  /** Seen from a value this many standard units away, a feature has as good as never varied. */
  private static final double UNSEEN = 1e6;

  final double[] means;

  /** One over each feature's deviation, or 0 if it has not varied. */
  final double[] precisions;

  /** The last is the intercept. */
  final double[] weights;

  double labelMean;
  double labelScale;

  FeatureModel(int features) {
    this(new double[features], new double[features], new double[features + 1]);
  }

  private FeatureModel(double[] means, double[] precisions, double[] weights) {
    this.means = means;
    this.precisions = precisions;
    this.weights = weights;
  }

  /** A missing value is taken to lie at the mean. */
  double standard(int feature, double value) {
    double standard = (value - means[feature]) * precisions[feature];
    if (Math.abs(standard) <= CLIP) {
      return standard;
    }
    return Double.isNaN(standard) ? 0 : Math.copySign(CLIP, standard);
  }

  double score(Sample row) {
    int[] indices = row.indices();
    double[] values = row.values();
    double sum = weights[means.length];
    for (int feature = 0, entry = 0; feature < means.length; feature++) {
      boolean isGiven = indices == null || (entry < indices.length && indices[entry] == feature);
      sum += weights[feature] * standard(feature, isGiven ? values[entry++] : 0);
    }
    return labelMean + labelScale * sum;
  }

  /** Returns the row with each feature that has never varied at its one value. */
  Sample withoutUnseen(Sample row) {
    int[] indices = row.indices();
    double[] values = row.values();
    int first = CompositeModel.denseEntries(row, means.length);
    // The entries beyond the dense features stay as they are.
    double[] usual = new double[means.length + values.length - first];
    System.arraycopy(values, first, usual, means.length, values.length - first);
    for (int entry = 0; entry < first; entry++) {
      usual[indices == null ? entry : indices[entry]] = values[entry];
    }
    for (int feature = 0; feature < means.length; feature++) {
      usual[feature] = isUnseen(feature, usual[feature]) ? means[feature] : usual[feature];
    }
    Sample same;
    if (indices == null) {
      same = Sample.dense(row.agent(), usual, Double.NaN);
    } else {
      int[] all = new int[usual.length];
      Arrays.setAll(all, at -> at < means.length ? at : indices[first + at - means.length]);
      same = Sample.sparse(row.agent(), all, usual, Double.NaN);
    }
    return same.withTime(row.time()).withUtcOffset(row.utcOffset());
  }

  boolean hasUnseen(Sample row) {
    int[] indices = row.indices();
    double[] values = row.values();
    for (int feature = 0, entry = 0; feature < means.length; feature++) {
      boolean isGiven = indices == null || (entry < indices.length && indices[entry] == feature);
      if (isUnseen(feature, isGiven ? values[entry++] : 0)) {
        return true;
      }
    }
    return false;
  }

  private boolean isUnseen(int feature, double value) {
    double distance = Math.abs(value - means[feature]);
    return precisions[feature] == 0
        ? distance > ROUNDING * Math.abs(value)
        : distance * precisions[feature] > UNSEEN;
  }

  FeatureModel copy() {
    FeatureModel copy = new FeatureModel(means.clone(), precisions.clone(), weights.clone());
    copy.labelMean = labelMean;
    copy.labelScale = labelScale;
    return copy;
  }

  void export(Part.Writer out) {
    out.add(means).add(precisions).add(weights).add(labelMean, labelScale);
  }

  void restore(Part.Reader in) {
    in.fill(means, precisions, weights);
    labelMean = in.number();
    labelScale = in.number();
  }
}
