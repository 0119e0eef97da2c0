package deco.core.forecast;

import deco.core.engine.TimeGrid;
import deco.core.input.Limits;
import deco.core.paper.Vectors;
import java.time.LocalDate;
import java.util.Arrays;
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
  private static final double MOST_INPUT = 4;

  // The regression of the next step's correction. Its inputs are in mean errors.
  private static final double NEXT_MEMORY = 0.9995;
  private static final double NEXT_RIDGE = 80;
  private static final double NEXT_INPUT = 10;

  // A correction weighs a residual by one over its size, but at least over these.
  private static final double NEXT_SOFT = 0.25;
  private static final double SOFT = 0.7;

  /** Errors grow with the root of the forecast plus this share of the labels' size. */
  private static final double FLOOR = 0.7;

  /** That size is a mean over so many labels. */
  private static final double SIZE_LABELS = 100;

  /** An odd label adds at most so many mean errors to what the window got of it. */
  private static final double ODD_ERROR = 10;

  /** See {@link Regression#Regression}. */
  private static final double NEXT_LEAST = 1;

  /** A median below this share of the labels' size is zero but for rounding. */
  private static final double ZERO = 0.001;

  /** The share of the network's correction that counts. */
  private static final double CORRECT = 0.8;

  /** Once a series has so many labels, only every fifth tests its farther knots. */
  private static final int THINNED_FROM = 400;

  /**
   * What is known of a row beside its label.
   *
   * @param date null unless the steps are days
   * @param news inputs of the next step's correction, each about 1 in size
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Step(
      long number, @Nullable LocalDate date, double onLabel, double onLogarithm, double[] news) {}

  /**
   * A forecast.
   *
   * @param alone the median without the other agents
   * @param unit the mean size of its error
   * @param intermittence from 0 to 1: how far the series has the many zeros that part its mean from
   *     its median
   * @param mean that of a series with many zeros
   */
  record Guess(double median, double alone, double unit, double intermittence, double mean) {
    static Guess zero(double unit) {
      return new Guess(0, 0, unit, 1, 0);
    }

    /** Returns the guess that lies a share of the way to another. */
    Guess towards(Guess other, double share) {
      return new Guess(
          median + share * (other.median - median),
          alone + share * (other.alone - alone),
          unit + share * (other.unit - unit),
          intermittence + share * (other.intermittence - intermittence),
          mean + share * (other.mean - mean));
    }
  }

  private final int period;
  private final Candidates candidates;
  private final Weights weights = new Weights();
  private final Errors errors = new Errors();
  private final OddLabels odd;
  private final @Nullable DateEffects dates;
  private final Regression next;
  private final double[] nextRidge;

  /** The errors of one step before the series' own correction, in their units. */
  private final Window residuals;

  private double size;

  Mixture(TimeGrid grid, boolean hasDates, int news) {
    period = grid.shortPeriod();
    candidates = new Candidates(grid);
    odd = new OddLabels(period);
    dates = hasDates ? new DateEffects() : null;
    next = new Regression(Prior.INPUTS + LAGS + news, NEXT_LEAST);
    nextRidge = new double[Prior.INPUTS + LAGS + news];
    Arrays.fill(nextRidge, NEXT_RIDGE);
    residuals = new Window(period + 3);
  }

  boolean hasBegun() {
    return candidates.labels() > 0;
  }

  Errors errors() {
    return errors;
  }

  OddLabels odd() {
    return odd;
  }

  private Candidates.Effect effect(Step step) {
    return new Candidates.Effect(
        step.onLabel,
        step.onLogarithm,
        dates == null || step.date == null ? 0 : size * dates.of(step.date));
  }

  /** Returns what the errors of a forecast are in proportion to. */
  private double scale(double forecast) {
    return size == 0 ? 1 : Math.sqrt(Math.abs(forecast) + FLOOR * size);
  }

  /** Forecasts a step that lies at a distance from the last label. */
  Guess forecast(Step step, long distance, Pool pool) {
    double[] all = new double[Candidates.COUNT];
    candidates.forecast(0, step.number, effect(step), all);
    double place = Distances.place(distance);
    Mix mix = new Mix(all, place, pool.prior());
    double own = step.number == candidates.now() + 1 ? mix.own(nextInputs(mix, step)) : 0;
    double median = mix.corrected + own;
    double alone =
        pool.alone() == null || place > 0
            ? median
            : new Mix(all, place, pool.alone()).corrected + own;

    return new Guess(
        median, alone, errors.size(place) * scale(median), intermittence(), Candidates.level(all));
  }

  private double intermittence() {
    return Math.min(1, 3 * odd.zeroShare());
  }

  /** The weighted mean of some candidates, and the network's correction of it. */
  private final class Mix {
    final double mean;
    final double unit;
    final double corrected;
    final double[] inputs = new double[Prior.INPUTS];

    Mix(double[] all, double place, Prior prior) {
      mean = weights.mix(all, place, prior);
      unit = errors.size(place) * scale(mean);
      double correction = 0;
      if (unit > 0) {
        Candidates.contrasts(all, mean, inputs);
        Arrays.setAll(
            inputs,
            i -> i == Candidates.CONTRASTS ? 1 : Regression.clip(inputs[i] / unit, MOST_INPUT));
        for (int knot = 0; knot < Distances.KNOTS; knot++) {
          double share = Distances.share(knot, place);
          correction += share == 0 ? 0 : share * Vectors.dot(prior.corrections[knot], inputs);
        }
      }
      corrected =
          Candidates.isMostlyZero(all, ZERO * size) ? 0 : mean + CORRECT * unit * correction;
    }

    /** Returns the series' own correction of the next step. A median of zero needs none. */
    double own(double[] nextInputs) {
      return corrected == 0 ? 0 : unit * next.predict(nextInputs);
    }
  }

  private double[] nextInputs(Mix mix, Step step) {
    double[] inputs = Arrays.copyOf(mix.inputs, nextRidge.length);
    long[] lags = {1, 2, Math.max(3, period)};
    for (int i = 0; i < LAGS; i++) {
      double residual = residuals.get(step.number - lags[i]);
      inputs[Prior.INPUTS + i] = Double.isNaN(residual) ? 0 : residual;
    }
    for (int i = 0; i < step.news.length && mix.unit > 0; i++) {
      inputs[Prior.INPUTS + LAGS + i] = Regression.clip(step.news[i] / mix.unit, NEXT_INPUT);
    }
    return inputs;
  }

  /** Learns a step's label. One that is not after the last only takes its slot in the window. */
  void learn(Step step, double label, Pool pool) {
    Candidates.Effect effect = effect(step);
    double clean = label;
    if (hasBegun() && step.number > candidates.now()) {
      candidates.skipTo(step.number);
      if (dates != null && step.date != null && size > 0) {
        dates.learn(
            step.date, Regression.clip((label - candidates.usual(step.number, effect)) / size, 20));
      }
      clean = test(step, effect, label, pool);
    }
    if (!Double.isNaN(clean)) {
      size += (Math.abs(clean) - size) / Math.min(candidates.labels() + 1.0, SIZE_LABELS);
      candidates.add(step.number, clean, effect, size);
    }
  }

  /** Tests each knot's forecast of a label, and returns what the window should get of it. */
  private double test(Step step, Candidates.Effect effect, double label, Pool pool) {
    double[] all = new double[Candidates.COUNT];
    double[] sums = new double[Prior.SUMS];
    double clean = label;
    int knots =
        candidates.labels() < THINNED_FROM || candidates.labels() % 5 == 0 ? Distances.KNOTS : 2;
    for (int knot = 0; knot < knots && candidates.reaches(knot); knot++) {
      candidates.forecast(knot, step.number, effect, all);
      Mix mix = new Mix(all, knot, pool.prior());
      double forecast = mix.corrected;
      if (knot == 0) {
        double[] inputs = nextInputs(mix, step);
        forecast += mix.own(inputs);
        clean = odd.clean(step.number, label, forecast);
        if (Double.isNaN(clean)) {
          return clean;
        }
        if (mix.unit > 0 && errors.isKnown()) {
          double residual = Regression.clip((clean - mix.corrected) / mix.unit, 2 * NEXT_INPUT);
          next.learn(
              inputs,
              residual,
              1 / Math.max(NEXT_SOFT, Math.abs(clean - forecast) / mix.unit),
              NEXT_MEMORY,
              nextRidge);
          residuals.set(step.number, Regression.clip(residual, NEXT_INPUT));
        }
      }
      Arrays.fill(sums, 0);
      double error =
          clean == label
              ? label - forecast
              : Regression.clip(
                  label - forecast, Math.abs(clean - forecast) + ODD_ERROR * mix.unit);
      errors.learn(knot, error, scale(forecast), sums);
      double unit = errors.size(knot) * scale(mix.mean);
      if (unit > 0) {
        weights.learn(knot, all, mix.mean, label, unit, sums);
        double residual = (clean - mix.mean) / (mix.unit > 0 ? mix.unit : unit);
        // These weights make least squares seek the median.
        double share = 1 / Math.max(SOFT, Math.abs(residual));
        Regression.add(
            sums,
            Prior.CORRECTION,
            mix.inputs,
            Regression.clip(residual, Limits.MAGNITUDE),
            SOFT * share,
            1);
        sums[Prior.COUNT] = 1;

        pool.sums().accept(sums, knot);
      }
    }
    return clean;
  }

  void sync(Fields fields) {
    size = fields.sync(size);
    candidates.sync(fields);
    weights.sync(fields);
    errors.sync(fields);
    odd.sync(fields);
    next.sync(fields);
    residuals.sync(fields);
    if (dates != null) {
      dates.sync(fields);
    }
  }
}
