package deco.core.betting;

import deco.core.Sample;
import deco.core.binary.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;

/**
 * The model x of one agent in one round: a weight for each feature. It scores a row after scaling
 * that into the unit ball, and has no intercept.
 */
public final class LinearModel {
  private final double[] weights;

  /** Makes a model that shares the array. */
  public LinearModel(double[] weights) {
    this.weights = weights;
  }

  public double[] weights() {
    return weights;
  }

  public double score(Sample sample) {
    return dot(sample) * rowScale(sample);
  }

  /** Returns min(1, 1/‖z‖), which brings a row z into the unit ball. */
  public static double rowScale(Sample sample) {
    return 1 / Math.max(1, Vectors.norm(sample.values()));
  }

  /** Returns the product of the weights and the row as it is. */
  public double dot(Sample sample) {
    return Vectors.dot(weights, sample);
  }

  public LinearModel copy() {
    return new LinearModel(weights.clone());
  }

  /** Returns the model whose score is the mean of the models' scores. */
  public static LinearModel mean(List<LinearModel> models) {
    return new LinearModel(Vectors.mean(models.stream().map(LinearModel::weights).toList()));
  }

  public void write(DataOutput out) throws IOException {
    Binary.writeDoubles(out, weights);
  }

  public static LinearModel read(DataInput in) throws IOException {
    return new LinearModel(Binary.readDoubles(in));
  }
}
