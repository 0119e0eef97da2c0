package deco.core;

import org.jspecify.annotations.Nullable;

/**
 * What an agent predicted for a sample before it learned from it.
 *
 * @param agent the agent's number, from 0
 * @param index counts the agent's labelled samples from 0; -1 for a sample without a label
 * @param round the round whose model made the prediction
 * @param id the sample's id: a {@code String}, a {@code Long}, or null
 * @param prediction the predicted label; under the logistic loss, the probability of label 1
 * @param label the sample's label, or NaN
 * @param loss the loss of the prediction, or NaN for a sample without a label
 * @param time the sample's event time in milliseconds since 1970, or {@link Sample#NO_TIME}
 */
public record Prediction(
    int agent,
    long index,
    long round,
    @Nullable Object id,
    double prediction,
    double label,
    double loss,
    long time) {
  /** Makes a prediction without a time. */
  public Prediction(
      int agent,
      long index,
      long round,
      @Nullable Object id,
      double prediction,
      double label,
      double loss) {
    this(agent, index, round, id, prediction, label, loss, Sample.NO_TIME);
  }
}
