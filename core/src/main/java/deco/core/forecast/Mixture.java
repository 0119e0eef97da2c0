package deco.core.forecast;

import deco.core.engine.TimeGrid;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * Forecasts a series as a weighted median of its {@link Candidates}. The series' network corrects
 * that, and for the next step the series itself does too, from its last errors.
 */
final class Mixture {
  /**
   * The errors that the next step's correction looks back on: the last two, and one a season ago.
   */
  private static final int LAGS = 3;

  /** A contrast counts for at most so many mean errors. */
  private static final double MOST_INPUT = 10;

  // The regression of the next step's correction. Its inputs are in mean errors.
  private static final double NEXT_MEMORY = 0.9995;
  private static final double NEXT_RIDGE = 50;
  private static final double NEXT_INPUT = 10;

  // A correction weighs a residual by one over its size, but at least over these.
  private static final double NEXT_SOFT = 0.35;
  private static final double SOFT = 0.7;

  /** Errors grow with the root of the forecast plus this share of the labels' size. */
  private static final double FLOOR = 0.3;

  /** That size is a mean over so many labels. */
  private static final double SIZE_LABELS = 100;

  /** An odd label adds at most so many mean errors to what the window got of it. */
  private static final double ODD_ERROR = 10;

  /** Errors below this are rounding. Labels are about 1 in size. */
  private static final double LEAST_ERROR = 1e-20;

  /** A median below this share of the labels' size is zero but for rounding. */
  private static final double ZERO = 0.001;

  /** Once a series has so many labels and seasons, only some of them test its farther knots. */
  private static final double THINNED_FROM = 60;

  private static final double THINNED_SEASONS = 10;

  // At least these shares do, for the second knot and for those after it.
  private static final double NEAR_SHARE = 1.0 / 4;
  private static final double FAR_SHARE = 1.0 / 6;

  /**
   * What is known of a row beside its label.
   *
   * @param date null unless the steps are days
   * @param holiday its slot in {@link HolidayEffects}, or −1
   * @param news inputs of the next step's correction, each about 1 in size
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Step(
      long number,
      @Nullable LocalDate date,
      int holiday,
      double onLabel,
      double onLogarithm,
      float[] news,
      Twin.@Nullable Value twin) {}

  /**
   * A forecast.
   *
   * @param changeAlone what would be added to the median without the other agents
   * @param error the mean size of its error
   * @param mostError a larger error makes a label unusual
   * @param intermittence from 0 to 1: how far the series has the many zeros that part its mean from
   *     its median
   * @param mean that of a series with many zeros
   */
  record Guess(
      double median,
      double changeAlone,
      double error,
      double mostError,
      double intermittence,
      double mean) {
    Guess asZero(double newError) {
      return new Guess(0, 0, newError, mostError + Math.abs(median), 1, 0);
    }

    /** Returns the guess that lies a share of the way to another. */
    Guess towards(Guess other, double share) {
      return new Guess(
          median + share * (other.median - median),
          changeAlone + share * (other.changeAlone - changeAlone),
          error + share * (other.error - error),
          mostError + share * (other.mostError - mostError),
          intermittence + share * (other.intermittence - intermittence),
          mean + share * (other.mean - mean));
    }
  }

  private final int period;
  private final int news;
  private final Candidates candidates;
  private final Weights weights = new Weights();
  private final Errors errors = new Errors();
  private final OddLabels odd;
  private final Repeats repeats = new Repeats();
  private final @Nullable DateEffects dates;
  private final HolidayEffects holidays;
  private final Regression next;

  /** The errors of one step before the series' own correction, in their units. */
  private final Window residuals;

  private double size;

  Mixture(TimeGrid grid, boolean hasDates, int holidaySlots, int news) {
    this.news = news;
    period = grid.shortPeriod();
    candidates = new Candidates(grid);
    odd = new OddLabels(period);
    dates = hasDates ? new DateEffects() : null;
    holidays = new HolidayEffects(holidaySlots);
    next = new Regression(Prior.INPUTS + LAGS + news, 1);
    residuals = new Window(period + 3);
  }

  long now() {
    return candidates.now();
  }

  boolean hasNegative() {
    return candidates.hasNegative();
  }

  Errors errors() {
    return errors;
  }

  OddLabels odd() {
    return odd;
  }

  /** Returns what the errors of a forecast are in proportion to. */
  private double scale(double forecast) {
    return size == 0 ? 1 : Math.sqrt(Math.abs(forecast) + FLOOR * size);
  }

  /** The weighted median of some candidates, and the network's correction of it. */
  private final class Mix {
    final float[] all;
    final float median;
    final double unit;
    final double corrected;
    final float[] inputs = new float[Prior.INPUTS + LAGS + news];

    Mix(float[] all, double place, Prior prior) {
      this.all = all;
      median = weights.mix(all, place, prior);
      double error = errors.size(place) * scale(median);
      unit = error > LEAST_ERROR ? error : 0;
      double correction = 0;
      if (unit > 0) {
        Candidates.contrasts(all, median, inputs);
        for (int i = 0; i < Candidates.CONTRASTS; i++) {
          inputs[i] = Floats.clip(inputs[i] / unit, MOST_INPUT);
        }
        inputs[Candidates.CONTRASTS] = 1;
        correction = prior.correction(place, inputs);
      }
      corrected = Candidates.isMostlyZero(all, ZERO * size) ? 0 : median + unit * correction;
    }
  }

  /** The forecast of a step. It holds until the mixture learns. */
  final class Trial {
    private final Step step;
    private final Candidates.Target target;
    private final double place;
    private final Mix mix;

    /** The median before {@link Repeats} had their say. */
    private final double smooth;

    private final double median;

    Trial(Step step, long distance, Prior prior) {
      this.step = step;
      target =
          candidates.target(
              step.number,
              new Candidates.Effect(
                  step.onLabel,
                  step.onLogarithm,
                  dates == null || step.date == null ? 0 : size * dates.of(step.date),
                  holidays.of(step.holiday, prior)));
      place = Distances.place(distance);
      mix = new Mix(candidates.forecast(0, target), place, prior);
      boolean isNext = step.number == now() + 1;
      smooth = mix.corrected + (isNext ? ownCorrection() : 0);
      median = isNext ? repeats.snap(smooth, mix.unit) : smooth;
    }

    /** A median of zero needs none. */
    private double ownCorrection() {
      for (int lag = 1; lag <= LAGS; lag++) {
        float residual = residuals.get(step.number - (lag < LAGS ? lag : Math.max(LAGS, period)));
        mix.inputs[Prior.INPUTS + lag - 1] = Float.isNaN(residual) ? 0 : residual;
      }
      for (int i = 0; i < step.news.length && mix.unit > 0; i++) {
        mix.inputs[Prior.INPUTS + LAGS + i] = Floats.clip(step.news[i] / mix.unit, NEXT_INPUT);
      }
      if (step.twin != null && mix.unit > 0) {
        double forecast = mix.corrected + mix.unit * next.predict(mix.inputs);
        step.twin.write(
            forecast, mix.unit, NEXT_INPUT, mix.inputs, mix.inputs.length - Twin.INPUTS);
      }
      return mix.corrected == 0 ? 0 : mix.unit * next.predict(mix.inputs);
    }

    /** Takes the prior of the agent's own series, if that is compared. */
    Guess guess(@Nullable Prior alone) {
      return new Guess(
          median,
          alone == null || place > 0 ? 0 : new Mix(mix.all, 0, alone).corrected - mix.corrected,
          errors.size(place) * scale(median),
          odd.mostError(median) * (place == 0 ? 1 : 1 + place),
          Math.min(1, 3 * odd.zeroShare()),
          Candidates.level(mix.all));
    }
  }

  /**
   * Learns the label of a step after the last.
   *
   * @param made the step's forecast, if there is one
   */
  void learn(Step step, double label, Pool pool, @Nullable Trial made) {
    if (candidates.labels() == 0) {
      add(step.number, label, label, new Candidates.Effect(step.onLabel, step.onLogarithm, 0, 0));
      return;
    }
    candidates.skipTo(step.number);
    Trial trial = made != null && made.place == 0 ? made : new Trial(step, 1, pool.prior());
    Candidates.Effect effect = trial.target.effect();
    double usual = dates != null || step.holiday >= 0 ? candidates.usual(trial.target) : 0;
    double ofHoliday = effect.ofHoliday() * (usual + effect.ofDate());
    if (step.holiday >= 0 && size > 0) {
      holidays.learn(step.holiday, (usual + effect.ofDate()) / size, label / size, pool);
    } else if (dates != null && step.date != null && size > 0) {
      dates.learn(step.date, Floats.clip((label - usual) / size, 20));
    }
    repeats.learn(label);
    double clean = odd.clean(step.number, label, trial.median);
    if (!Double.isNaN(clean)) {
      test(trial, label, clean, pool);
      add(
          step.number,
          clean,
          clean == 0 && effect.ofHoliday() == 0 ? 0 : clean - effect.ofDate() - ofHoliday,
          effect);
    }
  }

  private void add(long step, double clean, double undated, Candidates.Effect effect) {
    size += (Math.abs(clean) - size) / Math.min(candidates.labels() + 1.0, SIZE_LABELS);
    candidates.add(step, undated, clean < 0, effect, size);
  }

  /** Tests each knot's forecast of a label, of which the window gets a clean form. */
  private void test(Trial trial, double label, double clean, Pool pool) {
    Mix first = trial.mix;
    if (first.unit > 0 && errors.isKnown()) {
      float residual = Floats.clip((clean - first.corrected) / first.unit, 2 * NEXT_INPUT);
      next.learn(
          first.inputs,
          residual,
          1 / Math.max(NEXT_SOFT, Math.abs(clean - trial.smooth) / first.unit),
          NEXT_MEMORY,
          input -> NEXT_RIDGE);
      residuals.add(trial.step.number, Floats.clip(residual, NEXT_INPUT));
    }
    test(0, first, trial.median, label, clean, pool);
    for (int knot = 1; knot < Distances.KNOTS && candidates.reaches(knot); knot++) {
      if (isDue(knot)) {
        Mix mix = new Mix(candidates.forecast(knot, trial.target), knot, pool.prior());
        test(knot, mix, mix.corrected, label, clean, pool);
      }
    }
  }

  /** Returns the share of the labels that now test a knot. */
  private double share(int knot) {
    double least = knot == 1 ? NEAR_SHARE : FAR_SHARE;
    return knot == 0
        ? 1
        : Math.min(
            1,
            Math.max(
                least,
                Math.max(THINNED_FROM, THINNED_SEASONS * period) / (double) candidates.labels()));
  }

  /** The golden ratio's multiples fall evenly on the phases of every season. */
  private boolean isDue(int knot) {
    return (((candidates.labels() + 3L * knot) * 40_503) & 0xFFFF) < share(knot) * 0x10000;
  }

  private void test(int knot, Mix mix, double forecast, double label, double clean, Pool pool) {
    double error =
        clean == label
            ? label - forecast
            : Floats.clip(label - forecast, Math.abs(clean - forecast) + ODD_ERROR * mix.unit);
    int bin = errors.learn(knot, error, scale(forecast), 1 / share(knot));
    double unit = errors.size(knot) * scale(mix.median);
    if (unit > LEAST_ERROR) {
      weights.learn(knot, mix.all, mix.median, (float) label, unit);
      double residual = (clean - mix.median) / (mix.unit > 0 ? mix.unit : unit);
      // These weights make least squares seek the median.
      double share = SOFT / Math.max(SOFT, Math.abs(residual));
      pool.sums().add(knot, new Prior.Test(mix.all, mix.inputs, residual, share, bin));
    }
  }

  void sync(Fields fields) {
    size = fields.sync(size);
    candidates.sync(fields);
    weights.sync(fields);
    errors.sync(fields);
    odd.sync(fields);
    repeats.sync(fields);
    next.sync(fields);
    residuals.sync(fields, Integer.MAX_VALUE);
    holidays.sync(fields);
    if (dates != null) {
      dates.sync(fields);
    }
  }
}
