package deco.core.engine;

import deco.core.linear.Task;
import java.util.List;

/**
 * What is predicted for one row. It shares the array.
 *
 * @param lower the lower end of the interval, or NaN if there is none
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Forecast(Task task, double[] scores, double lower, double upper) {

  /**
   * Returns the amount, the probability of the positive class, or the likeliest of many classes.
   */
  public double prediction() {
    return task.prediction(scores);
  }

  /** Returns the amount, or the number of the likeliest class. */
  public double likeliest() {
    return task.likeliest(scores);
  }

  /** Returns the probability of each of many classes, and nothing for any other task. */
  public List<Double> probabilities() {
    return task.probabilities(scores);
  }

  public boolean hasInterval() {
    return !Double.isNaN(lower);
  }

  public double loss(double label) {
    return task.loss(scores, label);
  }
}
