package deco.core;

import deco.core.engine.Forecast;
import deco.core.model.ModelFile;
import deco.core.model.ScoredRow;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * What a {@link Model} answers for one row: the prediction, its interval and any notes. Immutable.
 */
public final class Estimate {
  private final double prediction;
  private final double lower;
  private final double upper;
  private final double mean;
  private final Map<Double, Double> quantiles;
  private final Map<String, Double> probabilities;
  private final List<String> notes;

  Estimate(ScoredRow row, ModelFile file) {
    prediction = row.forecast().prediction();
    lower = row.forecast().lower();
    upper = row.forecast().upper();
    Forecast.Distribution distribution = row.forecast().distribution();
    mean = distribution == null ? Double.NaN : distribution.mean();
    quantiles = Collections.unmodifiableMap(file.quantiles(row.forecast()));
    probabilities =
        row.forecast().probabilities().isEmpty()
            ? Map.of()
            : Collections.unmodifiableMap(file.probabilities(row.forecast()));
    notes = row.notes();
  }

  /**
   * Returns the amount, the probability of the positive class, or under softmax the number of the
   * likeliest class.
   */
  public double prediction() {
    return prediction;
  }

  /**
   * Returns whether there is an interval. The model must have been learned with {@code interval},
   * and know the row's series.
   */
  public boolean hasInterval() {
    return !Double.isNaN(lower);
  }

  /** Returns the lower end of the interval, or NaN. */
  public double lower() {
    return lower;
  }

  /** Returns the upper end of the interval, or NaN. */
  public double upper() {
    return upper;
  }

  /**
   * Returns the expected amount, which adds up over steps and series. It is NaN unless the model is
   * the forecaster's, and knows the row's series.
   */
  public double mean() {
    return mean;
  }

  /**
   * Returns the quantiles of the setting {@code quantiles} by their levels, in ascending order.
   * There are none without a {@link #mean}.
   */
  public Map<Double, Double> quantiles() {
    return quantiles;
  }

  /** Returns each class's probability by its name under softmax, and otherwise nothing. */
  public Map<String, Double> probabilities() {
    return probabilities;
  }

  /**
   * Returns sentences for a person on what did not fit the model, such as an unknown series or a
   * missing column. Their wording may change.
   */
  public List<String> notes() {
    return notes;
  }

  @Override
  public String toString() {
    return prediction
        + (hasInterval() ? " from " + lower + " to " + upper : "")
        + (notes.isEmpty() ? "" : " " + notes);
  }
}
