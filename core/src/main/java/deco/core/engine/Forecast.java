package deco.core.engine;

import deco.core.linear.Task;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is predicted for one row. Nobody may change its arrays.
 *
 * @param lower the lower end of the interval, or NaN if there is none
 * @param alone the scores without the widest sharing; the same array if there are no such
 * @param seasonal a baseline: the latest label at the same point of the season, or NaN
 * @param distance how many steps lie between the row and its series' last label, and at least 1
 * @param basis what the engine needs of this forecast if the label comes late: nothing, or the
 *     linear model's scores and then pairs of arrays
 * @param distribution null unless the engine knows one
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Forecast(
    Task task,
    double[] scores,
    double lower,
    double upper,
    double[] alone,
    double seasonal,
    long distance,
    List<double[]> basis,
    @Nullable Distribution distribution) {
  /** How an amount is likely to turn out. */
  public interface Distribution {
    /** Returns the expected amount. Means add up over steps and series, and medians do not. */
    double mean();

    /**
     * Returns the amount that this share of labels stays below. It never falls as the level rises.
     */
    double quantile(double level);

    /** Returns whether a label lies so far out that it is more likely wrong than rare. */
    boolean isUnusual(double label);

    /** Returns whether a feature of the row lay far outside its range, and was left out. */
    boolean hasUnusualFeature();
  }

  /** Returns a forecast that has only scores. */
  public static Forecast of(Task task, double[] scores, long distance) {
    return new Forecast(
        task, scores, Double.NaN, Double.NaN, scores, Double.NaN, distance, List.of(), null);
  }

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
