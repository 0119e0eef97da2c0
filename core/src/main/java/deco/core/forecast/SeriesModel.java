package deco.core.forecast;

import deco.core.engine.TimeGrid;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that is learned of a series on one grid of steps. A row's forecast lies between that from the
 * labels alone and that with the features. The latter counts as far as it has done better, and as
 * the row has the features that matter.
 */
final class SeriesModel {

  /** The two forecasts count by their errors to the power of minus this. */
  private static final int SHARPNESS = 6;

  private static final long DAY = Duration.ofDays(1).toMillis();
  private static final double[] NO_NEWS = {};

  private final TimeGrid grid;
  private final Mixture plain;
  private final @Nullable WithFeatures adjusted;

  /** How many labels each point of the week has had. It is empty for steps over a day. */
  private final float[] rows;

  private final double[] lastLabels;

  private record WithFeatures(FeatureEffects effects, Mixture mixture) {}

  /** A forecast before its bounds. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Result(Mixture.Guess guess, double[] bins, boolean knowsErrors) {}

  SeriesModel(TimeGrid grid, Inputs inputs) {
    this.grid = grid;
    lastLabels = new double[grid.shortPeriod()];
    Arrays.fill(lastLabels, Double.NaN);
    plain = new Mixture(grid, grid.millis() == DAY, 0);
    FeatureEffects effects = inputs.count() == 0 ? null : new FeatureEffects(inputs, grid);
    adjusted =
        effects == null
            ? null
            : new WithFeatures(effects, new Mixture(grid, grid.millis() == DAY, effects.news()));
    rows =
        new float
            [grid.millis() > DAY
                ? 0
                : grid.millis() == DAY
                    ? grid.shortPeriod()
                    : Math.max(grid.shortPeriod(), grid.longPeriod())];
  }

  /** Returns whether the series has rows at a step's point of the week, as far as it has shown. */
  boolean isOpenAt(long step) {
    float most = 0;
    for (float count : rows) {
      most = Math.max(most, count);
    }
    return most < 2 || rows[Math.floorMod(step, rows.length)] > most / 10;
  }

  boolean wasLastOdd() {
    return (adjusted == null ? plain : adjusted.mixture).odd().wasLastOdd();
  }

  /**
   * Returns the latest label at a step's point of the shorter season, or NaN. It is only a
   * baseline.
   */
  double lastSeason(long step) {
    return lastLabels.length == 0 ? Double.NaN : lastLabels[Math.floorMod(step, lastLabels.length)];
  }

  private Mixture.Step step(long number, FeatureEffects.@Nullable Effects effects) {
    LocalDate date = null;
    if (grid.millis() == DAY && Math.abs(number) < Integer.MAX_VALUE / 100) {
      date = LocalDate.ofEpochDay(Math.floorDiv(grid.anchor(), DAY) + number);
    }
    return effects == null
        ? new Mixture.Step(number, date, 0, 0, NO_NEWS)
        : new Mixture.Step(number, date, effects.onLabel(), effects.onLogarithm(), effects.news());
  }

  Result forecast(long number, long distance, double[] values, List<Pool> pools) {
    double place = Distances.place(distance);
    Mixture.Guess guess = plain.forecast(step(number, null), distance, pools.get(0));
    double[] bins = plain.errors().shape(place, pools.get(0).prior());
    boolean isZero = plain.odd().isOutFor(distance);
    if (adjusted != null && adjusted.effects.meansZero(values)) {
      return new Result(Mixture.Guess.zero(0), bins, plain.errors().isKnown());
    }
    if (adjusted != null && adjusted.mixture.errors().isKnown()) {
      FeatureEffects.Effects effects = adjusted.effects.of(number, values);
      double share = effects.known() * advantage(adjusted.mixture.errors(), place);
      if (share > 0) {
        Mixture.Guess other =
            adjusted.mixture.forecast(step(number, effects), distance, pools.get(1));
        guess = guess.towards(other, share);
        double[] shape = adjusted.mixture.errors().shape(place, pools.get(1).prior());
        for (int bin = 0; bin < bins.length; bin++) {
          bins[bin] += share * (shape[bin] - bins[bin]);
        }
        isZero = adjusted.mixture.odd().isOutFor(distance);
      }
    }
    return new Result(
        isZero ? Mixture.Guess.zero(Math.abs(guess.median())) : guess,
        bins,
        plain.errors().isKnown());
  }

  /** Returns the share that the forecast with features has earned, at a place among the knots. */
  private double advantage(Errors withFeatures, double place) {
    double share = 0;
    double ofKnot = 0.5;
    for (int knot = 0; knot < Distances.KNOTS; knot++) {
      double ratio = withFeatures.longSize(knot) / plain.errors().longSize(knot);
      ofKnot = Double.isNaN(ratio) ? ofKnot : 1 / (1 + Distances.power(ratio, SHARPNESS));
      share += Distances.share(knot, place) * ofKnot;
    }
    return share;
  }

  void learn(long number, double[] values, double label, List<Pool> pools) {
    plain.learn(step(number, null), label, pools.get(0));
    if (lastLabels.length > 0) {
      lastLabels[Math.floorMod(number, lastLabels.length)] = label;
    }
    if (rows.length > 0) {
      rows[Math.floorMod(number, rows.length)]++;
    }
    if (adjusted != null) {
      adjusted.effects.countZero(values, label);
      if (!adjusted.effects.meansZero(values)) {
        adjusted.mixture.learn(
            step(number, adjusted.effects.of(number, values)), label, pools.get(1));
        adjusted.effects.learn(number, values, label);
      }
    }
  }

  void sync(Fields fields) {
    plain.sync(fields);
    fields.sync(rows);
    fields.sync(lastLabels);
    if (adjusted != null) {
      adjusted.effects.sync(fields);
      adjusted.mixture.sync(fields);
    }
  }
}
