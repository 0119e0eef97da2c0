package deco.core.forecast;

import deco.core.engine.TimeGrid;
import deco.core.paper.Vectors;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.hipparchus.util.FastMath;

/**
 * What a series' features add to its label, and to the label's logarithm. It regresses how the
 * label leaves its own level and season on how the features leave theirs. A number enters as
 * itself, through two hinges, and through its logarithm. A flag enters as itself and times three
 * waves of the season. An unknown feature is taken at its own forecast.
 */
final class FeatureEffects {
  private static final double LEVEL_RATE = 0.06;
  private static final double PROFILE_RATE = 0.05;
  private static final double MEMORY = 0.997;
  private static final double ZERO_MEMORY = 0.999;

  // The samples in which a term is taken to have no effect.
  private static final double WAVE_RIDGE = 6;
  private static final double LOG_RIDGE = 2;

  /** Steps of under six hours slow the levels in proportion, and the forgetting by this power. */
  private static final double MEMORY_POWER = 0.4;

  private static final double RIDGE = 2;
  private static final double HINGE_RIDGE = 200;

  /** The hinges lie so many deviations from the mean. */
  private static final double HINGE = 0.5;

  /** Huber's threshold, in mean errors. */
  private static final double SOFT = 1.5;

  /** The features' means are of at most so many labels. */
  private static final double CENTRE_LABELS = 5000;

  /** A number counts as at most this share of its range so far outside that range. */
  private static final double MARGIN = 0.5;

  /** Many features overfit sooner, so the ridge grows by this for each. */
  private static final double RIDGE_AN_INPUT = 0.3;

  /** Longer periods come round too seldom for a profile. */
  private static final int MOST_CYCLE_DAYS = 7;

  /** The further terms of a number. */
  private static final int CURVES = 3;

  private final Inputs inputs;
  private final double levelRate;
  private final double memory;

  /** For each input: 1 once it has been other than 0 and 1, and −1 once it has been negative. */
  private final double[] kinds;

  /** The input that each term is made from. The hinges come after the inputs themselves. */
  private final int[] sources;

  private final double[] ridge;
  private final double[] counts;
  private final double[] means;
  private final double[] variances;
  private final double[] last;
  private final double[] lowest;
  private final double[] highest;

  /** The label's largest recent deviation in each space, which bounds an effect. */
  private final double[] largest = new double[2];

  /** For each input at zero and off zero: its rows, and those of them whose label was zero. */
  private final double[][] zeros;

  /** The level of each term, and then of the label and of its logarithm. */
  private final double[] levels;

  private final double[] centres;
  private final double[] seen;
  private final double[][] profiles;
  private final double[] visits;
  private final Regression[] regressions;
  private final double[] errors = new double[2];

  /**
   * The effects of the terms' levels. Each move of a level adds to them, so new coefficients cause
   * no jump.
   */
  private final double[] bases = new double[2];

  private double labels;
  private double size;
  private double lastLabel;

  /**
   * A row's effects.
   *
   * @param known the share of the effects' variance that rests on features which the row has
   * @param news see {@link Mixture.Step}
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Effects(double onLabel, double onLogarithm, double known, double[] news) {}

  FeatureEffects(Inputs inputs, TimeGrid grid) {
    this.inputs = inputs;
    int count = inputs.count();
    sources =
        IntStream.concat(
                IntStream.range(0, count),
                IntStream.range(0, CURVES * count)
                    .map(curve -> curve / CURVES)
                    .filter(inputs::isNumber))
            .toArray();
    ridge = new double[sources.length];
    counts = new double[count];
    means = new double[count];
    variances = new double[count];
    last = new double[count];
    lowest = new double[count];
    highest = new double[count];
    zeros = new double[2 * count][2];
    levels = new double[sources.length + 2];
    centres = new double[levels.length];
    seen = new double[levels.length];
    kinds = new double[count];
    double slowing =
        grid.isCounted() ? 1 : Math.max(1, (double) Duration.ofHours(6).toMillis() / grid.millis());
    levelRate = LEVEL_RATE / slowing;
    memory = 1 - (1 - MEMORY) / FastMath.pow(slowing, MEMORY_POWER);
    boolean hasProfile =
        grid.shortPeriod() > 0
            && (grid.shortPeriod() <= 12
                || grid.shortPeriod() * grid.millis()
                    <= Duration.ofDays(MOST_CYCLE_DAYS).toMillis());
    profiles = new double[hasProfile ? grid.shortPeriod() : 1][levels.length];
    visits = new double[profiles.length];
    regressions =
        new Regression[] {new Regression(sources.length, 0), new Regression(sources.length, 0)};
  }

  /** Returns how many {@link Effects#news} there are. */
  int news() {
    return 3 * inputs.count();
  }

  /**
   * Returns whether a feature has a value with which the label has been zero, as a closed store's.
   */
  boolean meansZero(double[] values) {
    for (int i = 0; i < values.length; i++) {
      int side = values[i] == 0 ? 0 : 1;
      double[] here = zeros[2 * i + side];
      double[] other = zeros[2 * i + 1 - side];
      if (!Double.isNaN(values[i])
          && here[1] > 1.5
          && here[1] > 0.97 * here[0]
          && other[1] < 0.5 * other[0]) {
        return true;
      }
    }
    return false;
  }

  private double bounded(int input, double value) {
    double margin = MARGIN * (highest[input] - lowest[input]);
    return margin > 0
        ? Math.max(lowest[input] - margin, Math.min(highest[input] + margin, value))
        : value;
  }

  /**
   * Returns the terms of a row, with room for the label's two. Those of unknown features are NaN.
   */
  private double[] terms(long step, double[] values) {
    double[] terms = new double[levels.length];
    for (int term = 0; term < sources.length; term++) {
      int input = sources[term];
      double value = counts[input] == 0 ? Double.NaN : bounded(input, values[input]);
      terms[term] =
          term < values.length ? value : curve(input, (term - values.length) % CURVES, value, step);
    }
    return terms;
  }

  private double curve(int input, int curve, double value, long step) {
    if (kinds[input] == 0 && profiles.length > 1) {
      double angle = 2 * Math.PI * Math.floorMod(step, profiles.length) / profiles.length;
      return value == 0
          ? 0
          : value * (curve == 0 ? FastMath.cos(angle) : FastMath.sin(curve * angle));
    }
    if (kinds[input] == 0 || (curve == 2 && kinds[input] < 0)) {
      return Double.NaN;
    }
    if (curve == 2) {
      return FastMath.log(Math.max(0, value) + Candidates.OFFSET_SHARE * means[input]);
    }
    return Math.max(
        0, (curve == 0 ? 1 : -1) * (value - means[input]) - HINGE * Math.sqrt(variances[input]));
  }

  Effects of(long step, double[] values) {
    double[] terms = terms(step, values);
    double[] profile = profiles[Math.floorMod(step, profiles.length)];
    double[] effects = new double[2];
    double[] usual = new double[2];
    double all = 0;
    double known = 0;
    for (int term = 0; term < sources.length; term++) {
      double deviation =
          Double.isNaN(terms[term]) || seen[term] == 0
              ? 0
              : terms[term] - levels[term] - profile[term];
      for (int space = 0; space < 2; space++) {
        usual[space] += regressions[space].coefficient(term) * profile[term];
        effects[space] += regressions[space].coefficient(term) * deviation;
      }
      double variance =
          regressions[0].coefficient(term)
              * regressions[0].coefficient(term)
              * regressions[0].square(term);
      all += variance;
      known += Double.isNaN(terms[term]) ? 0 : variance;
    }
    double[] news = new double[news()];
    for (int i = 0; i < values.length; i++) {
      double change = terms[i] - last[i];
      if (!Double.isNaN(change) && variances[i] > 0) {
        double unit = errors[0] / Math.sqrt(regressions[0].square(i) + 1e-3 * variances[i]);
        news[3 * i] = change * unit;
        news[3 * i + 1] = (terms[i] - levels[i] - profile[i]) * unit;
        news[3 * i + 2] =
            terms[i] > 0 && last[i] > 0 ? lastLabel * Regression.clip(change / last[i], 1) : 0;
      }
    }

    for (int space = 0; space < 2; space++) {
      double limit = largest[space];
      effects[space] =
          bases[space]
              + Regression.clip(usual[space], limit + Math.abs(profile[sources.length + space]))
              + Regression.clip(effects[space], limit);
    }
    return new Effects(effects[0], effects[1], all > 0 ? known / all : 0, news);
  }

  /** Counts a label towards {@link #meansZero}. */
  void countZero(double[] values, double label) {
    for (int i = 0; i < values.length; i++) {
      if (!Double.isNaN(values[i])) {
        double[] here = zeros[2 * i + (values[i] == 0 ? 0 : 1)];
        here[0] = ZERO_MEMORY * here[0] + 1;
        here[1] = ZERO_MEMORY * here[1] + (label == 0 ? 1 : 0);
      }
    }
  }

  void learn(long step, double[] values, double label) {
    for (int i = 0; i < values.length; i++) {
      if (!Double.isNaN(values[i])) {
        last[i] = bounded(i, values[i]);
        lowest[i] = counts[i] == 0 ? last[i] : Math.min(lowest[i], last[i]);
        highest[i] = counts[i] == 0 ? last[i] : Math.max(highest[i], last[i]);
        counts[i] = Math.min(counts[i] + 1, CENTRE_LABELS);
        double deviation = last[i] - means[i];
        means[i] += deviation / counts[i];
        variances[i] += (deviation * (last[i] - means[i]) - variances[i]) / counts[i];
        if (kinds[i] >= 0 && last[i] != 0 && last[i] != 1) {
          kinds[i] = Math.signum(last[i]);
        }
      }
    }
    labels++;
    lastLabel = label;
    size +=
        (Math.min(Math.abs(label), labels < 8 || size == 0 ? Double.MAX_VALUE : 20 * size) - size)
            / Math.min(labels, CENTRE_LABELS);
    int phase = Math.floorMod(step, profiles.length);
    double[] deviations = terms(step, values);
    deviations[sources.length] = label;
    deviations[sources.length + 1] =
        size > 0 ? FastMath.log(Math.max(0, label) + Candidates.OFFSET_SHARE * size) : Double.NaN;
    for (int term = 0; term < levels.length; term++) {
      if (!Double.isNaN(deviations[term])) {
        levels[term] = seen[term] == 0 ? deviations[term] : levels[term];
        seen[term] = Math.min(seen[term] + 1, CENTRE_LABELS);
        centres[term] += (deviations[term] - centres[term]) / seen[term];
      }
      deviations[term] =
          Double.isNaN(deviations[term])
              ? 0
              : deviations[term] - levels[term] - profiles[phase][term];
    }
    if (labels > 1) {
      regress(
          deviations,
          size > 0
              ? Math.min(
                  4,
                  FastMath.exp(
                      levels[levels.length - 1]
                          + profiles[phase][levels.length - 1]
                          - centres[levels.length - 1]))
              : 1);
    }
    double rate = Math.max(levelRate, 1 / labels);
    double ofProfile =
        profiles.length == 1 ? 0 : (1 - rate) * Math.max(PROFILE_RATE, 1 / (1 + ++visits[phase]));
    for (int space = 0; space < 2; space++) {
      bases[space] +=
          rate
              * Regression.clip(
                  regressions[space].predict(Arrays.copyOf(deviations, sources.length)),
                  largest[space]);
    }
    Vectors.add(levels, rate, deviations);
    Vectors.add(profiles[phase], ofProfile, deviations);
  }

  private double ridge(int term) {
    if (term < inputs.count()) {
      return RIDGE;
    }
    if (kinds[sources[term]] == 0) {
      return WAVE_RIDGE;
    }
    return (term - inputs.count()) % CURVES == 2 ? LOG_RIDGE : HINGE_RIDGE;
  }

  /**
   * Learns from a row's deviations, and clips those of the label if they are wild.
   *
   * @param relativeLevel weighs the logarithm, whose noise is large where labels are small
   */
  private void regress(double[] deviations, double relativeLevel) {
    double[] terms = Arrays.copyOf(deviations, sources.length);
    Arrays.setAll(ridge, term -> ridge(term) * Math.max(1, RIDGE_AN_INPUT * inputs.count()));
    for (int space = 0; space < 2; space++) {
      double fitted = Regression.clip(regressions[space].predict(terms), largest[space]);
      double residual = deviations[sources.length + space] - fitted;
      residual =
          labels < 16 || errors[space] == 0
              ? residual
              : Regression.clip(residual, 20 * errors[space]);
      errors[space] += (Math.abs(residual) - errors[space]) / Math.min(labels - 1, 100);
      deviations[sources.length + space] = fitted + residual;
      largest[space] = Math.max(memory * largest[space], Math.abs(fitted + residual));
      double share =
          Math.abs(residual) > SOFT * errors[space] ? SOFT * errors[space] / Math.abs(residual) : 1;
      regressions[space].learn(
          terms, fitted + residual, space == 0 ? share : share * relativeLevel, memory, ridge);
    }
  }

  void sync(Fields fields) {
    fields.sync(
        counts, means, variances, last, lowest, highest, largest, levels, centres, seen, kinds,
        visits, errors, bases);
    fields.sync(zeros);
    fields.sync(profiles);
    labels = fields.sync(labels);
    size = fields.sync(size);
    lastLabel = fields.sync(lastLabel);
    Arrays.stream(regressions).forEach(regression -> regression.sync(fields));
  }
}
