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
  /** The recent sums are of about so many steps. */
  private static final double RECENT_STEPS = 7;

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

  /**
   * Counts what is unusual in a row that is about to be charged, and returns whether its label is.
   *
   * @param step the length of its series' steps, or 0 if they are only counted
   */
  public boolean judge(Sample row, Forecast forecast, long step) {
    Forecast.Distribution distribution = forecast.distribution();
    if (distribution == null) {
      return false;
    }
    double steps =
        step == 0 || !row.hasTime() ? 1 : ((double) row.time() - (double) time) / (double) step;
    double kept = 1 - Math.max(0, Math.min(1, steps)) / RECENT_STEPS;
    boolean isUnusual = distribution.isUnusual(row.label());
    fade(Sum.RECENT, kept, true);
    fade(Sum.RECENT_UNUSUAL, kept, isUnusual);
    fade(Sum.RECENT_UNUSUAL_FEATURES, kept, distribution.hasUnusualFeature());
    add(Sum.UNUSUAL, isUnusual ? 1 : 0);
    add(Sum.UNUSUAL_LOSS, isUnusual ? row.weight() * forecast.loss(row.label()) : 0);
    add(Sum.UNUSUAL_FEATURES, distribution.hasUnusualFeature() ? 1 : 0);
    return isUnusual;
  }

  private void fade(Sum sum, double kept, boolean counts) {
    sums[sum.place()] = kept * sums[sum.place()] + (counts ? 1 : 0);
  }

  public Totals totals(long rounds, SeriesCounts series) {
    return new Totals(rounds, sums.clone(), series, time);
  }

  /** See {@link Prefetch}. */
  public long prefetch() {
    return Prefetch.of(sums);
  }
}
