package deco.core.forecast;

import deco.core.engine.TimeGrid;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import org.hipparchus.util.FastMath;
import org.jspecify.annotations.Nullable;

/**
 * All that is learned of a series on one grid of steps. A row's forecast lies between that from the
 * labels alone and that with the features. The latter counts as far as it has done better, and as
 * the row has the features that matter.
 */
final class SeriesModel {
  static double SHARPNESS = 8;
  private static final long DAY = Duration.ofDays(1).toMillis();
  private static final double[] NO_NEWS = {};

  private final TimeGrid grid;
  private final Combination plain;
  private final @Nullable WithFeatures adjusted;

  /** How many labels each point of the week has had. It is empty for steps over a day. */
  private final float[] rows;

  private record WithFeatures(FeatureEffects effects, Combination combination) {}

  /**
   * A forecast before its bounds.
   *
   * @param bins null if the errors are not yet known
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Result(Combination.Guess guess, double @Nullable [] bins) {}

  SeriesModel(TimeGrid grid, Inputs inputs) {
    this.grid = grid;
    plain = new Combination(grid, grid.millis() == DAY, 0);
    FeatureEffects effects = inputs.count() == 0 ? null : new FeatureEffects(inputs, grid);
    adjusted =
        effects == null
            ? null
            : new WithFeatures(
                effects, new Combination(grid, grid.millis() == DAY, effects.news()));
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
    return (adjusted == null ? plain : adjusted.combination).odd().wasLastOdd();
  }

  double lastSeason(long step) {
    return plain.lastSeason(step);
  }

  private Combination.Step step(long number, FeatureEffects.@Nullable Effects effects) {
    LocalDate date = null;
    if (grid.millis() == DAY && Math.abs(number) < Integer.MAX_VALUE / 100) {
      date = LocalDate.ofEpochDay(Math.floorDiv(grid.anchor(), DAY) + number);
    }
    return effects == null
        ? new Combination.Step(number, date, 0, 0, NO_NEWS)
        : new Combination.Step(
            number, date, effects.onLabel(), effects.onLogarithm(), effects.news());
  }

  Result forecast(long number, long distance, double[] values, List<Pool> pools) {
    double place = Distances.place(distance);
    Combination.Guess guess = plain.forecast(step(number, null), distance, pools.get(0));
    double[] bins =
        plain.errors().isKnown() ? plain.errors().shape(place, pools.get(0).prior()) : null;
    boolean isZero = plain.odd().isOutFor(distance);
    if (adjusted != null && adjusted.effects.meansZero(values)) {
      return new Result(new Combination.Guess(0, 0, 0), bins);
    }
    if (adjusted != null && adjusted.combination.errors().isKnown()) {
      FeatureEffects.Effects effects = adjusted.effects.of(number, values);
      double share = effects.known() * advantage(adjusted.combination.errors(), place);
      if (share > 0) {
        Combination.Guess other =
            adjusted.combination.forecast(step(number, effects), distance, pools.get(1));
        guess =
            new Combination.Guess(
                between(guess.median(), other.median(), share),
                between(guess.alone(), other.alone(), share),
                between(guess.unit(), other.unit(), share));
        double[] shape = adjusted.combination.errors().shape(place, pools.get(1).prior());
        for (int bin = 0; bins != null && bin < bins.length; bin++) {
          bins[bin] = between(bins[bin], shape[bin], share);
        }
        isZero = adjusted.combination.odd().isOutFor(distance);
      }
    }
    return new Result(isZero ? new Combination.Guess(0, 0, Math.abs(guess.median())) : guess, bins);
  }

  private static double between(double from, double to, double share) {
    return from + share * (to - from);
  }

  /** Returns the share that the forecast with features has earned, at a place among the knots. */
  private double advantage(Errors withFeatures, double place) {
    double share = 0;
    double ofKnot = 0.5;
    for (int knot = 0; knot < Distances.KNOTS; knot++) {
      double ratio = withFeatures.longSize(knot) / plain.errors().longSize(knot);
      ofKnot = Double.isNaN(ratio) ? ofKnot : 1 / (1 + FastMath.pow(ratio, SHARPNESS));
      share += Distances.share(knot, place) * ofKnot;
    }
    return share;
  }

  void learn(long number, double[] values, double label, List<Pool> pools) {
    plain.learn(step(number, null), label, pools.get(0));
    if (rows.length > 0) {
      rows[Math.floorMod(number, rows.length)]++;
    }
    if (adjusted != null) {
      adjusted.effects.countZero(values, label);
      if (!adjusted.effects.meansZero(values)) {
        adjusted.combination.learn(
            step(number, adjusted.effects.of(number, values)), label, pools.get(1));
        adjusted.effects.learn(number, values, label);
      }
    }
  }

  void sync(Fields fields) {
    plain.sync(fields);
    fields.sync(rows);
    if (adjusted != null) {
      adjusted.effects.sync(fields);
      adjusted.combination.sync(fields);
    }
  }
}
