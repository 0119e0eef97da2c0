package deco.core.ensemble;

import deco.core.paper.Vectors;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;

/**
 * A linear fit of a few inputs by online Newton steps. It is a Kalman filter whose state is the
 * weights, which are taken to drift slowly, so the fit never stops adapting.
 */
final class NewtonRegression {
  private static final double FIRST_VARIANCE = 0.1;

  /** The variance of a weight's drift in one step. */
  private static final double DRIFT = 1e-5;

  /**
   * Beyond this square of its input a weight drifts less, or a far-off level would make the fit
   * jump about.
   */
  private static final double LARGE_SQUARE = 10;

  private final double[] weights;
  private final double[][] covariance;
  private final double[] direction;

  NewtonRegression(double[] firstWeights) {
    weights = firstWeights;
    covariance = new double[weights.length][weights.length];
    direction = new double[weights.length];
    for (int i = 0; i < weights.length; i++) {
      covariance[i][i] = FIRST_VARIANCE;
    }
  }

  /** The row may be longer than the weights. */
  double predict(double[] row) {
    return Vectors.dot(row, weights);
  }

  /** Takes the slope and the curvature of the loss in the prediction for a row. */
  void learn(double[] row, double slope, double curvature) {
    // The matrix is symmetric, so its rows serve as columns. Two sums at a time overlap.
    for (int i = 0; i < row.length; i += 2) {
      int next = Math.min(i + 1, row.length - 1);
      double[] first = covariance[i];
      double[] second = covariance[next];
      double ofFirst = 0;
      double ofSecond = 0;
      for (int j = 0; j < LabelHistory.INPUTS; j++) {
        ofFirst += row[j] * first[j];
        ofSecond += row[j] * second[j];
      }
      direction[i] = ofFirst;
      direction[next] = ofSecond;
    }
    double variance = Vectors.dot(direction, row);
    // After extreme rows, rounding can leave the covariance with a negative direction.
    if (!(variance >= 0)) {
      for (int i = 0; i < row.length; i++) {
        Arrays.fill(covariance[i], 0);
        covariance[i][i] = FIRST_VARIANCE;
      }
      return;
    }
    double gain = 1 / (1 + curvature * variance);
    Vectors.add(weights, -slope * gain, direction);
    // Scaling both factors alike keeps the matrix exactly symmetric.
    Vectors.scale(direction, Math.sqrt(curvature * gain), direction);
    for (int i = 0; i < row.length; i++) {
      double[] line = covariance[i];
      double factor = -direction[i];
      // With a constant length, the compiler unrolls the loop whole.
      for (int j = 0; j < LabelHistory.INPUTS; j++) {
        line[j] += factor * direction[j];
      }
      // An input that stays 0 would otherwise grow ever more uncertain.
      covariance[i][i] +=
          covariance[i][i] < FIRST_VARIANCE
              ? DRIFT / Math.max(1, row[i] * row[i] / LARGE_SQUARE)
              : 0;
    }
  }

  void write(DataOutput out) throws IOException {
    Binary.writeAll(out, weights);
    Binary.writeAll(out, covariance);
  }

  void read(DataInput in) throws IOException {
    Binary.readAll(in, weights);
    Binary.readAll(in, covariance);
  }
}
