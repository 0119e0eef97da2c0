package deco.core.ensemble;

import deco.core.Sample;
import deco.core.paper.Loss;
import deco.core.paper.Vectors;
import deco.core.state.Part;
import java.util.Arrays;

/**
 * Fits a {@link FeatureModel} by online Newton steps on a parabola that touches the loss. It is a
 * Kalman filter whose weights are taken to drift slowly, so the fit never stops adapting.
 */
final class FeatureRegression {
  private static final double FIRST_VARIANCE = 0.05;

  // The variance of a weight's drift in one step.
  private static final double DRIFT = 1e-5;
  private static final double INTERCEPT_DRIFT = 1e-4;

  private static final double MOMENT_RATE = 1e-3;
  private static final double ERROR_RATE = 1.0 / 128;

  /** Within this many typical errors of a kink, the loss is taken as a parabola. */
  private static final double SMOOTHING = 0.5;

  /** The typical error counts as at least this share of the labels' spread. */
  private static final double LEAST_ERROR = 1e-4;

  /** Scores of two classes span a few units, where a standardized label has a spread of 1. */
  private static final double CLASS_UNIT = 2;

  /** Keeps a confident mistake about a class from making a huge step. */
  private static final double LEAST_CURVATURE = 0.003;

  private static final Loss.Scalar LOGISTIC = new Loss.Logistic();

  private final Loss.Scalar loss;
  private final Parabola parabola;
  private final FeatureModel model;
  private final double[] counts;
  private final double[] variances;
  private final double[][] covariance;
  private final double[] row;
  private final double[] direction;
  private double labels;
  private double typicalError;

  FeatureRegression(Loss.Scalar loss, FeatureModel model) {
    this.loss = loss;
    this.model = model;
    parabola = new Parabola(loss, SMOOTHING);
    counts = new double[model.means.length];
    variances = new double[counts.length];
    row = new double[model.weights.length];
    direction = new double[row.length];
    covariance = new double[row.length][row.length];
    resetCovariance();
  }

  private void resetCovariance() {
    for (int i = 0; i < row.length; i++) {
      Arrays.fill(covariance[i], 0);
      covariance[i][i] = FIRST_VARIANCE;
    }
  }

  /** Learns a label, and returns the model's score for the row afterwards. */
  double learn(Sample sample, double label, double lowest, double weight) {
    standardize(sample);
    labels++;
    if (loss.classifies()) {
      model.labelScale = CLASS_UNIT;
      double score = score();
      double probability = LOGISTIC.prediction(score);
      step(
          weight * CLASS_UNIT * LOGISTIC.slope(score, label),
          weight
              * CLASS_UNIT
              * CLASS_UNIT
              * Math.max(LEAST_CURVATURE, probability * (1 - probability)));
    } else {
      learnAmount(label, lowest, weight);
    }
    return score();
  }

  private double score() {
    return model.labelMean + model.labelScale * Vectors.dot(row, model.weights);
  }

  private void standardize(Sample sample) {
    int[] indices = sample.indices();
    for (int feature = 0, entry = 0; feature < counts.length; feature++) {
      boolean isGiven = indices == null || (entry < indices.length && indices[entry] == feature);
      double value = isGiven ? sample.values()[entry++] : 0;
      if (!Double.isNaN(value)) {
        double rate = ++counts[feature] * MOMENT_RATE < 1 ? 1 / counts[feature] : MOMENT_RATE;
        double deviation = value - model.means[feature];
        model.means[feature] += rate * deviation;
        variances[feature] = (1 - rate) * (variances[feature] + rate * deviation * deviation);
        double spread = Math.sqrt(variances[feature]);
        model.precisions[feature] =
            spread > FeatureModel.ROUNDING * Math.abs(model.means[feature]) ? 1 / spread : 0;
      }
      row[feature] = model.standard(feature, value);
    }
    row[counts.length] = 1;
  }

  private void learnAmount(double label, double lowest, double weight) {
    double deviation = label - model.labelMean;
    model.labelMean += Math.max(MOMENT_RATE, 1 / labels) * deviation;
    if (labels == 1) {
      return;
    }
    model.labelScale +=
        Math.max(MOMENT_RATE, 1 / (labels - 1)) * (Math.abs(deviation) - model.labelScale);
    // A label at the bound is met by any score beyond it.
    double error = (label <= lowest ? Math.max(lowest, score()) : score()) - label;
    typicalError += Math.max(ERROR_RATE, 1 / (labels - 1)) * (Math.abs(error) - typicalError);
    double unit = Math.max(typicalError, LEAST_ERROR * model.labelScale);
    if (!(unit > 0)) {
      return;
    }
    parabola.touch(error, unit);
    double scale = model.labelScale / unit;
    step(weight * parabola.slope() * scale, weight * parabola.curvature() * scale * scale);
  }

  private void step(double slope, double curvature) {
    // The matrix is symmetric, so its product with the row is a sum of its rows, which vectorizes.
    Arrays.fill(direction, 0);
    for (int i = 0; i < row.length; i++) {
      Vectors.add(direction, row[i], covariance[i]);
    }
    double variance = Vectors.dot(direction, row);
    // After extreme rows, rounding can leave the covariance with a negative direction.
    if (!(variance >= 0)) {
      resetCovariance();
      return;
    }
    double gain = 1 / (1 + curvature * variance);
    Vectors.add(model.weights, -slope * gain, direction);
    // Scaling both factors alike keeps the matrix exactly symmetric.
    Vectors.scale(direction, Math.sqrt(curvature * gain), direction);
    for (int i = 0; i < row.length; i++) {
      Vectors.add(covariance[i], -direction[i], direction);
      if (covariance[i][i] < FIRST_VARIANCE) {
        covariance[i][i] += i == counts.length ? INTERCEPT_DRIFT : DRIFT;
      }
    }
  }

  void export(Part.Writer out) {
    out.add(counts).add(variances).add(labels, typicalError);
    for (int i = 0; i < row.length; i++) {
      out.add(Arrays.copyOf(covariance[i], i + 1));
    }
  }

  void restore(Part.Reader in) {
    in.fill(counts, variances);
    labels = in.number();
    typicalError = in.number();
    for (int i = 0; i < row.length; i++) {
      for (int j = 0; j <= i; j++) {
        covariance[i][j] = in.number();
        covariance[j][i] = covariance[i][j];
      }
    }
  }
}
