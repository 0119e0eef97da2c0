package deco.core.forecast;

import deco.core.engine.TimeGrid;
import deco.core.paper.Vectors;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.hipparchus.util.FastMath;

/**
 * What a series' features add to its label, and to the label's logarithm. It regresses how the
 * label leaves its own level and season on how the features leave theirs. A number enters as itself
 * and through two hinges. An unknown feature is taken at its own forecast.
 */
final class FeatureEffects {
  static double LEVEL_RATE = 0.1;
  static double PROFILE_RATE = 0.05;
  static double MEMORY = 0.999;
  static double RIDGE = 2;
  static double HINGE_RIDGE = 20;
  static double HINGE = 0.5;
  static double SOFT = 1.5;
  static double CENTRE_LABELS = 5000;

  /** A number counts as at most so many deviations from its mean. */
  static double MOST_DEVIATIONS = 8;

  /** Longer periods come round too seldom for a profile. */
  private static final int MOST_CYCLE_DAYS = 7;

  private final Inputs inputs;

  /** The input that each term is made from. The hinges come after the inputs themselves. */
  private final int[] sources;

  private final double[] ridge;
  private final double[] counts;
  private final double[] means;
  private final double[] variances;
  private final double[] last;

  /** For each input at zero and off zero: its rows, and those of them whose label was zero. */
  private final double[][] zeros;

  /** The level of each term, and then of the label and of its logarithm. */
  private final double[] levels;

  private final double[] centres;
  private final double[][] profiles;
  private final double[] visits;
  private final Regression[] regressions;
  private final double[] errors = new double[2];
  private double labels;
  private double size;
  private double lastLabel;

  /**
   * A row's effects.
   *
   * @param known the share of the effects' variance that rests on features which the row has
   * @param news see {@link Combination.Step}
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Effects(double onLabel, double onLogarithm, double known, double[] news) {}

  FeatureEffects(Inputs inputs, TimeGrid grid) {
    this.inputs = inputs;
    int count = inputs.count();
    sources =
        IntStream.concat(
                IntStream.range(0, count),
                IntStream.range(0, 2 * count).map(hinge -> hinge / 2).filter(inputs::isNumber))
            .toArray();
    ridge =
        IntStream.range(0, sources.length)
            .mapToDouble(term -> term < count ? RIDGE : HINGE_RIDGE)
            .toArray();
    counts = new double[count];
    means = new double[count];
    variances = new double[count];
    last = new double[count];
    zeros = new double[2 * count][2];
    levels = new double[sources.length + 2];
    centres = new double[sources.length];
    boolean hasProfile =
        grid.shortPeriod() > 0
            && (grid.shortPeriod() <= 12
                || grid.shortPeriod() * grid.millis()
                    <= Duration.ofDays(MOST_CYCLE_DAYS).toMillis());
    profiles = new double[hasProfile ? grid.shortPeriod() : 1][levels.length];
    visits = new double[profiles.length];
    regressions = new Regression[] {new Regression(sources.length), new Regression(sources.length)};
  }

  /** Returns how many {@link Effects#news} there are. */
  int news() {
    return 3 * inputs.count() + 1;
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
          && here[1] >= 2
          && here[1] > 0.97 * here[0]
          && other[1] < 0.5 * other[0]) {
        return true;
      }
    }
    return false;
  }

  private double bounded(int input, double value) {
    double limit = MOST_DEVIATIONS * Math.sqrt(variances[input]);
    return counts[input] < 30 || limit == 0 || value == 1
        ? value
        : means[input] + Regression.clip(value - means[input], limit);
  }

  /**
   * Returns the terms of a row, with room for the label's two. Those of unknown features are NaN.
   */
  private double[] terms(double[] values) {
    double[] terms = new double[levels.length];
    for (int term = 0; term < sources.length; term++) {
      int input = sources[term];
      double value = counts[input] == 0 ? Double.NaN : bounded(input, values[input]);
      double side = (term - values.length) % 2 == 0 ? 1 : -1;
      terms[term] =
          term < values.length
              ? value
              : Math.max(0, side * (value - means[input]) - HINGE * Math.sqrt(variances[input]));
    }
    return terms;
  }

  Effects of(long step, double[] values) {
    double[] terms = terms(values);
    double[] profile = profiles[Math.floorMod(step, profiles.length)];
    double[] effects = new double[2];
    double all = 0;
    double known = 0;
    for (int term = 0; term < sources.length; term++) {
      double value = Double.isNaN(terms[term]) ? levels[term] + profile[term] : terms[term];
      effects[0] += regressions[0].coefficient(term) * (value - centres[term]);
      effects[1] += regressions[1].coefficient(term) * (value - centres[term]);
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
    return new Effects(effects[0], Regression.clip(effects[1], 5), all > 0 ? known / all : 0, news);
  }

  /** Counts a label towards {@link #meansZero}. */
  void countZero(double[] values, double label) {
    for (int i = 0; i < values.length; i++) {
      if (!Double.isNaN(values[i])) {
        double[] here = zeros[2 * i + (values[i] == 0 ? 0 : 1)];
        here[0] = MEMORY * here[0] + 1;
        here[1] = MEMORY * here[1] + (label == 0 ? 1.01 : 0);
      }
    }
  }

  void learn(long step, double[] values, double label) {
    for (int i = 0; i < values.length; i++) {
      if (!Double.isNaN(values[i])) {
        last[i] = bounded(i, values[i]);
        counts[i] = Math.min(counts[i] + 1, CENTRE_LABELS);
        double deviation = last[i] - means[i];
        means[i] += deviation / counts[i];
        variances[i] += (deviation * (last[i] - means[i]) - variances[i]) / counts[i];
        if (counts[i] == 1) {
          levels[i] = last[i];
          centres[i] = last[i];
        }
      }
    }
    labels++;
    lastLabel = label;
    size +=
        (Math.min(Math.abs(label), labels < 8 || size == 0 ? Double.MAX_VALUE : 20 * size) - size)
            / Math.min(labels, CENTRE_LABELS);
    int phase = Math.floorMod(step, profiles.length);
    double[] deviations = terms(values);
    deviations[sources.length] = label;
    deviations[sources.length + 1] =
        size > 0 ? FastMath.log(Math.max(0, label) + Candidates.OFFSET_SHARE * size) : Double.NaN;
    for (int term = 0; term < levels.length; term++) {
      if (term < sources.length && !Double.isNaN(deviations[term])) {
        centres[term] += (deviations[term] - centres[term]) / Math.min(labels, CENTRE_LABELS);
      }
      deviations[term] =
          Double.isNaN(deviations[term])
              ? 0
              : deviations[term] - levels[term] - profiles[phase][term];
    }
    if (labels > 1) {
      regress(deviations);
    }
    double rate = Math.max(LEVEL_RATE, 1 / labels);
    double ofProfile =
        profiles.length == 1 ? 0 : (1 - rate) * Math.max(PROFILE_RATE, 1 / (1 + ++visits[phase]));
    Vectors.add(levels, rate, deviations);
    Vectors.add(profiles[phase], ofProfile, deviations);
  }

  /** Learns from a row's deviations, and clips those of the label if they are wild. */
  private void regress(double[] deviations) {
    double[] terms = Arrays.copyOf(deviations, sources.length);
    for (int space = 0; space < 2; space++) {
      double fitted = regressions[space].predict(terms);
      double residual = deviations[sources.length + space] - fitted;
      residual =
          labels < 16 || errors[space] == 0
              ? residual
              : Regression.clip(residual, 20 * errors[space]);
      errors[space] += (Math.abs(residual) - errors[space]) / Math.min(labels - 1, 100);
      deviations[sources.length + space] = fitted + residual;
      double share =
          Math.abs(residual) > SOFT * errors[space] ? SOFT * errors[space] / Math.abs(residual) : 1;
      regressions[space].learn(terms, fitted + residual, share, MEMORY, ridge);
    }
  }

  void sync(Fields fields) {
    fields.sync(counts, means, variances, last, levels, centres, visits, errors);
    fields.sync(zeros);
    fields.sync(profiles);
    labels = fields.sync(labels);
    size = fields.sync(size);
    lastLabel = fields.sync(lastLabel);
    Arrays.stream(regressions).forEach(regression -> regression.sync(fields));
  }
}
