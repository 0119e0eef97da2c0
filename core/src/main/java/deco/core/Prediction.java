package deco.core;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an agent predicted for a sample before it learned from it.
 *
 * @param agent the agent's number, from 0
 * @param index counts the agent's labelled samples from 0; -1 for a sample without a label
 * @param round the round whose model made the prediction
 * @param id the sample's id: a {@code String}, a {@code Long}, or null
 * @param prediction the predicted label; under the logistic loss, the probability of label 1; under
 *     softmax, the number of the likeliest class
 * @param label the sample's label, or NaN
 * @param loss the loss of the prediction, or NaN for a sample without a label
 * @param time the sample's event time in milliseconds since 1970, or {@link Sample#NO_TIME}
 * @param probabilities under softmax, that of each class in the order of the setting {@code
 *     classes}; otherwise empty
 */
public record Prediction(
    int agent,
    long index,
    long round,
    @Nullable Object id,
    double prediction,
    double label,
    double loss,
    long time,
    List<Double> probabilities) {
  /** Makes a prediction without a time. */
  public Prediction(
      int agent,
      long index,
      long round,
      @Nullable Object id,
      double prediction,
      double label,
      double loss) {
    this(agent, index, round, id, prediction, label, loss, Sample.NO_TIME, List.of());
  }
}
