package deco.core;

import org.jspecify.annotations.Nullable;

/** A {@link Prediction}, with what is known of it only under some settings. Immutable. */
public final class DetailedPrediction {
  private final Prediction prediction;
  private final @Nullable String series;
  private final double lower;
  private final double upper;
  private final boolean isUnusual;

  /** Makes one whose interval has these ends, which are NaN if it has none. */
  public DetailedPrediction(
      Prediction prediction, @Nullable String series, double lower, double upper) {
    this(prediction, series, lower, upper, false);
  }

  /** Makes one whose label may be {@link #isUnusual unusual}. */
  public DetailedPrediction(
      Prediction prediction,
      @Nullable String series,
      double lower,
      double upper,
      boolean isUnusual) {
    this.isUnusual = isUnusual;
    this.series = series;
    this.prediction = prediction;
    this.lower = lower;
    this.upper = upper;
  }

  /** Returns the prediction. */
  public Prediction prediction() {
    return prediction;
  }

  /**
   * Returns whether there is an interval. That needs the setting {@code interval}, and two earlier
   * labels.
   */
  public boolean hasInterval() {
    return !Double.isNaN(lower);
  }

  /** Returns the name of the row's series, or null for the agent's own. */
  public @Nullable String series() {
    return series;
  }

  /** Returns the lower end of the interval, or NaN. */
  public double lower() {
    return lower;
  }

  /** Returns the upper end of the interval, or NaN. */
  public double upper() {
    return upper;
  }

  /** Returns whether the forecaster found the label so far out that it is likely wrong. */
  public boolean isUnusual() {
    return isUnusual;
  }

  @Override
  public String toString() {
    return prediction
        + (series == null ? "" : " of " + series)
        + (hasInterval() ? " from " + lower + " to " + upper : "")
        + (isUnusual ? ", unusual" : "");
  }
}
