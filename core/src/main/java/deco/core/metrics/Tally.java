package deco.core.metrics;

import deco.core.Prefetch;
import deco.core.Sample;
import deco.core.engine.Forecast;
import deco.core.engine.SeriesCounts;
import deco.core.engine.SeriesLog;
import deco.core.linear.Task;
import deco.core.metrics.Totals.Sum;

/** Makes {@link Totals}: it charges forecasts and the baselines for the same rows. */
public final class Tally {
  private final double[] sums;
  private long time;

  public Tally(Totals start) {
    sums = start.sums().clone();
    time = start.time();
  }

  public void add(Sum sum, double amount) {
    sums[sum.place()] += amount;
  }

  public long samples() {
    return (long) sums[Sum.SAMPLES.place()];
  }

  /**
   * Adds a labelled row here and to its series' log, and returns the forecast's loss. Where its
   * season has no label yet, the last label stands in.
   */
  public double charge(
      Sample row, Forecast forecast, double constantLoss, double lastLabel, SeriesLog log) {
    Task task = forecast.task();
    double label = row.label();
    double loss = forecast.loss(label);
    double ofLast = Double.NaN;
    double ofSeason = Double.NaN;
    add(Sum.SAMPLES, 1);
    add(Sum.WEIGHT, row.weight());
    add(Sum.LOSS, row.weight() * loss);
    add(Sum.CONSTANT_LOSS, row.weight() * constantLoss);
    add(
        Sum.ALONE_LOSS,
        row.weight()
            * (forecast.alone() == forecast.scores() ? loss : task.loss(forecast.alone(), label)));
    if (task instanceof Task.Amounts amounts) {
      boolean hasSeason = !Double.isNaN(forecast.seasonal());
      ofLast = amounts.scalar().value(lastLabel, label);
      ofSeason = hasSeason ? amounts.scalar().value(forecast.seasonal(), label) : ofLast;
      add(Sum.LAST_LABEL_LOSS, row.weight() * ofLast);
      add(Sum.SEASONAL, hasSeason ? 1 : 0);
      add(Sum.SEASONAL_LOSS, row.weight() * ofSeason);
      add(Sum.INTERVALS, forecast.hasInterval() ? 1 : 0);
      add(Sum.COVERED, forecast.lower() <= label && label <= forecast.upper() ? 1 : 0);
    } else {
      add(Sum.ERRORS, forecast.likeliest() == task.canonical(label) ? 0 : 1);
      add(Sum.LAST_LABEL_ERRORS, task.canonical(lastLabel) == task.canonical(label) ? 0 : 1);
    }
    time = row.time();
    log.add(time, task.canonical(label), forecast.prediction(), forecast.lower(), forecast.upper());
    log.charge(row.weight(), loss, constantLoss, ofLast, ofSeason);
    return loss;
  }

  public Totals totals(long rounds, SeriesCounts series) {
    return new Totals(rounds, sums.clone(), series, time);
  }

  /** See {@link Prefetch}. */
  public long prefetch() {
    return Prefetch.of(sums);
  }
}
