package deco.core.model;

import deco.core.Sample;
import deco.core.engine.Forecast;
import deco.core.engine.SeriesCounts;
import deco.core.linear.Amounts;
import deco.core.linear.Task;
import deco.core.metrics.Comparisons;
import deco.core.metrics.Totals;

/** Sums up the errors of some forecasts, and those of the baselines on the same rows. */
final class ForecastErrors {
  private final Task task;
  private long samples;
  private double weight;
  private double loss;
  private double lastLabelLoss;
  private long errors;
  private long seasonal;
  private double seasonalLoss;
  private long lastLabelErrors;
  private long intervals;
  private long covered;

  ForecastErrors(Task task) {
    this.task = task;
  }

  /**
   * Adds a row. Where its season has no label yet, the last label stands in, as in a run's totals.
   */
  void add(Sample row, Forecast forecast, double lastLabel) {
    double label = row.label();
    samples++;
    weight += row.weight();
    loss += row.weight() * task.loss(forecast.scores(), label);
    if (task instanceof Amounts amounts) {
      boolean hasSeason = !Double.isNaN(forecast.seasonal());
      lastLabelLoss += row.weight() * amounts.scalar().value(lastLabel, label);
      seasonal += hasSeason ? 1 : 0;
      seasonalLoss +=
          row.weight() * amounts.scalar().value(hasSeason ? forecast.seasonal() : lastLabel, label);
      intervals += Double.isNaN(forecast.lower()) ? 0 : 1;
      covered += forecast.lower() <= label && label <= forecast.upper() ? 1 : 0;
    } else {
      errors += task.likeliest(forecast.scores()) == task.canonical(label) ? 0 : 1;
      lastLabelErrors += task.canonical(lastLabel) == task.canonical(label) ? 0 : 1;
    }
  }

  /** Returns the sums. They have no loss of a constant. */
  Totals totals() {
    return new Totals(
        0,
        samples,
        new Totals.Losses(weight, loss, Double.NaN, lastLabelLoss),
        errors,
        0,
        0,
        0,
        0,
        0,
        new Comparisons(
            seasonal, seasonalLoss, (double) lastLabelErrors, intervals, covered, Double.NaN),
        SeriesCounts.ZERO,
        Sample.NO_TIME);
  }
}
