package deco.core.ensemble;

import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * What an agent remembers of its labels, and of the shared model's residuals: the inputs of its
 * correction. An input that is a level, such as the last label, counts as its distance from the
 * score.
 */
final class LabelHistory {
  // The inputs, by their places.
  private static final int RESIDUAL = 0;
  private static final int RESIDUAL_BEFORE = 1;
  private static final int FAST_MEAN_RESIDUAL = 2;
  private static final int SLOW_MEAN_RESIDUAL = 3;
  static final int LAST_LABEL = 4;
  private static final int FAST_MEAN_LABEL = 5;
  private static final int SLOW_MEAN_LABEL = 6;
  private static final int LAST_CHANGE = 7;
  private static final int CONSTANT = 8;
  private static final int SCORE = 9;
  private static final int SEASONAL = 10;
  static final int INPUTS = SEASONAL + SeasonalLags.INPUTS;

  private final boolean classifies;
  private final double[] inputs = new double[SEASONAL];
  private final SeasonalLags seasons = new SeasonalLags();

  LabelHistory(boolean classifies) {
    this.classifies = classifies;
  }

  /**
   * For amounts, the fit starts from the recent labels alone, which is right where the shared model
   * is far off.
   */
  double[] firstWeights() {
    double[] weights = new double[INPUTS];
    if (!classifies) {
      weights[LAST_LABEL] = 0.3;
      weights[FAST_MEAN_LABEL] = 0.7;
    }
    return weights;
  }

  /** Returns how much of the shared model's score an input includes. */
  double slopeInScore(int input) {
    if (classifies) {
      return input == SCORE ? 1 : 0;
    }
    return input >= LAST_LABEL && input <= SLOW_MEAN_LABEL ? -1 : 0;
  }

  long size() {
    return seasons.size();
  }

  boolean isEmpty() {
    return size() == 0;
  }

  void add(double label, double residual, double unit) {
    inputs[RESIDUAL_BEFORE] = isEmpty() ? residual : inputs[RESIDUAL];
    inputs[RESIDUAL] = residual;
    inputs[LAST_CHANGE] = isEmpty() ? 0 : label - inputs[LAST_LABEL];
    inputs[LAST_LABEL] = label;
    average(FAST_MEAN_RESIDUAL, residual, 1.0 / 4);
    average(SLOW_MEAN_RESIDUAL, residual, 1.0 / 32);
    average(FAST_MEAN_LABEL, label, 1.0 / 8);
    average(SLOW_MEAN_LABEL, label, 1.0 / 64);
    seasons.add(label, unit);
  }

  /** Until there are enough values for the rate, this is their plain mean. */
  private void average(int input, double value, double rate) {
    inputs[input] += Math.max(rate, 1.0 / (size() + 1)) * (value - inputs[input]);
  }

  /** Writes the inputs for a score of 0, in the labels' unit. */
  void writeInputs(double[] target, double typicalError) {
    System.arraycopy(inputs, 0, target, 0, inputs.length);
    target[CONSTANT] = typicalError;
    seasons.writeInputs(target, SEASONAL);
  }

  void write(DataOutput out) throws IOException {
    Binary.writeAll(out, inputs);
    seasons.write(out);
  }

  void read(DataInput in) throws IOException {
    Binary.readAll(in, inputs);
    seasons.read(in);
  }
}
