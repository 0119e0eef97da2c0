package deco.core.forecast;

import deco.core.engine.TimeGrid;
import java.time.Duration;
import java.util.Arrays;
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

  /** Steps of under six hours slow the levels in proportion, and the forgetting by this power. */
  private static final double MEMORY_POWER = 0.4;

  // The samples in which a term is taken to have no effect.
  private static final double RIDGE = 2;
  private static final double WAVE_RIDGE = 6;
  private static final double LOG_RIDGE = 2;
  private static final double HINGE_RIDGE = 200;

  /** Many features overfit sooner, so the ridge grows by this for each. */
  private static final double RIDGE_AN_INPUT = 0.3;

  /** The hinges lie so many deviations from the mean. */
  private static final double HINGE = 0.5;

  /** Huber's threshold, in mean errors. */
  private static final double SOFT = 1.5;

  /** Longer periods come round too seldom for a profile. */
  private static final int MOST_CYCLE_DAYS = 7;

  private final Inputs inputs;
  private final FeatureRanges ranges;
  private final int terms;
  private final double levelRate;
  private final double memory;

  /** The label's largest recent deviation in each space, which bounds an effect. */
  private final float[] largest = new float[2];

  /** The level of each term, and then of the label and of its logarithm. It is NaN at first. */
  private final float[] levels;

  private final float[][] profiles;
  private final float[] visits;
  private final Regression[] regressions;
  private final float[] errors = new float[2];

  /**
   * The effects of the terms' levels. Each move of a level adds to them, so new coefficients cause
   * no jump.
   */
  private final double[] bases = new double[2];

  private double labels;
  private double size;
  private double meanLogarithm;
  private double lastLabel;

  /**
   * A row's effects.
   *
   * @param terms NaN for unknown features; there is room for the label's two
   * @param known the share of the effects' variance that rests on features which the row has
   * @param news see {@link Mixture.Step}
   * @param isUnusual whether a feature was left out for lying far from its range
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Effects(
      float[] terms,
      double onLabel,
      double onLogarithm,
      double known,
      float[] news,
      boolean isUnusual) {}

  FeatureEffects(Inputs inputs, TimeGrid grid) {
    this.inputs = inputs;
    ranges = new FeatureRanges(inputs.count(), grid);
    terms = inputs.terms();
    levels = new float[terms + 2];
    Arrays.fill(levels, Float.NaN);
    double slowing =
        grid.isCounted() ? 1 : Math.max(1, (double) Duration.ofHours(6).toMillis() / grid.millis());
    levelRate = LEVEL_RATE / slowing;
    memory = 1 - (1 - MEMORY) / FastMath.pow(slowing, MEMORY_POWER);
    boolean hasProfile =
        grid.shortPeriod() > 0
            && (grid.shortPeriod() <= 12
                || grid.shortPeriod() * grid.millis()
                    <= Duration.ofDays(MOST_CYCLE_DAYS).toMillis());
    profiles = new float[hasProfile ? grid.shortPeriod() : 1][levels.length];
    visits = new float[profiles.length];
    regressions = new Regression[] {new Regression(terms, 0), new Regression(terms, 0)};
  }

  FeatureRanges ranges() {
    return ranges;
  }

  /** Returns how many {@link Effects#news} there are. */
  int news() {
    return 3 * inputs.count();
  }

  private float[] terms(int phase, float[] values) {
    float[] all = new float[levels.length];
    double angle = 2 * Math.PI * phase / profiles.length;
    for (int input = 0, at = values.length; input < values.length; input++) {
      float value = ranges.bounded(input, values[input]);
      all[input] = value;
      if (!inputs.isNumber(input)) {
        continue;
      }
      if (!ranges.isFlag(input)) {
        float above = value - ranges.mean(input);
        float hinge = (float) (HINGE * Math.sqrt(ranges.variance(input)));
        all[at] = Math.max(0, above - hinge);
        all[at + 1] = Math.max(0, -above - hinge);
        all[at + 2] =
            ranges.hasNegative(input)
                ? Float.NaN
                : (float)
                    FastMath.log(Math.max(0, value) + Candidates.OFFSET_SHARE * ranges.mean(input));
      } else if (profiles.length == 1) {
        Arrays.fill(all, at, at + Inputs.CURVES, Float.NaN);
      } else if (value != 0) {
        all[at] = value * (float) FastMath.cos(angle);
        all[at + 1] = value * (float) FastMath.sin(angle);
        all[at + 2] = 2 * all[at] * all[at + 1] / value;
      }
      at += Inputs.CURVES;
    }
    return all;
  }

  Effects of(long step, float[] values) {
    int phase = Math.floorMod(step, profiles.length);
    float[] all = terms(phase, values);
    float[] profile = profiles[phase];
    float[] deviations = deviations(all, profile);
    double variances = 0;
    double known = 0;
    for (int term = 0; term < terms; term++) {
      double variance = regressions[0].coefficient(term);
      variance *= variance * regressions[0].square(term);
      variances += variance;
      known += Float.isNaN(all[term]) ? 0 : variance;
    }
    float[] news = new float[news()];
    boolean isUnusual = false;
    for (int i = 0; i < values.length; i++) {
      float change = all[i] - ranges.last(i);
      isUnusual |= ranges.isUnusual(i, values[i]);
      if (!Float.isNaN(change) && ranges.variance(i) > 0) {
        float unit =
            errors[0] / (float) Math.sqrt(regressions[0].square(i) + 1e-3 * ranges.variance(i));
        news[3 * i] = change * unit;
        news[3 * i + 1] = deviations[i] * unit;
        news[3 * i + 2] =
            all[i] > 0 && ranges.last(i) > 0
                ? (float) lastLabel * Floats.clip(change / ranges.last(i), 1)
                : 0;
      }
    }
    return new Effects(
        all,
        effect(0, profile, deviations),
        effect(1, profile, deviations),
        variances > 0 ? known / variances : 0,
        news,
        isUnusual);
  }

  private double effect(int space, float[] profile, float[] deviations) {
    float limit = largest[space];
    return bases[space]
        + Floats.clip(regressions[space].predict(profile), limit + Math.abs(profile[terms + space]))
        + Floats.clip(regressions[space].predict(deviations), limit);
  }

  private float[] deviations(float[] all, float[] profile) {
    float[] deviations = new float[all.length];
    for (int term = 0; term < all.length; term++) {
      float deviation = all[term] - levels[term] - profile[term];
      deviations[term] = Float.isFinite(deviation) ? deviation : 0;
    }
    return deviations;
  }

  /** Learns a row's label, given the effects that it was found to have. */
  void learn(long step, float[] values, Effects effects, double label) {
    boolean hasWidened = ranges.learn(values);
    labels++;
    lastLabel = label;
    double share = 1 / Math.min(labels, FeatureRanges.MEAN_ROWS);
    size +=
        share
            * (Math.min(Math.abs(label), labels < 8 || size == 0 ? Double.MAX_VALUE : 20 * size)
                - size);
    int phase = Math.floorMod(step, profiles.length);
    float[] profile = profiles[phase];

    float[] all = hasWidened ? terms(phase, values) : effects.terms;
    all[terms] = (float) label;
    all[terms + 1] =
        size > 0
            ? (float) FastMath.log(Math.max(0, label) + Candidates.OFFSET_SHARE * size)
            : Float.NaN;
    if (size > 0) {
      meanLogarithm +=
          (Float.isNaN(levels[terms + 1]) ? 1 : share) * (all[terms + 1] - meanLogarithm);
    }
    for (int term = 0; term < levels.length; term++) {
      levels[term] = Float.isFinite(levels[term]) ? levels[term] : all[term];
    }
    float[] deviations = deviations(all, profile);
    if (labels > 1) {
      double level = levels[terms + 1] + profile[terms + 1] - meanLogarithm;
      regress(deviations, size > 0 ? Math.min(4, FastMath.exp(level)) : 1);
    }
    double rate = Math.max(levelRate, 1 / labels);
    for (int space = 0; space < 2; space++) {
      bases[space] += rate * Floats.clip(regressions[space].predict(deviations), largest[space]);
    }
    Floats.add(levels, rate, deviations);
    if (profiles.length > 1) {
      Floats.add(
          profile, (1 - rate) * Math.max(PROFILE_RATE, 1 / (1 + ++visits[phase])), deviations);
    }
  }

  private double ridge(int term) {
    double ridge = RIDGE;
    if (term >= inputs.count()) {
      boolean isLogarithm = (term - inputs.count()) % Inputs.CURVES == 2;
      double ofNumber = isLogarithm ? LOG_RIDGE : HINGE_RIDGE;
      ridge = ranges.isFlag(inputs.ofCurve(term)) ? WAVE_RIDGE : ofNumber;
    }
    return ridge * Math.max(1, RIDGE_AN_INPUT * inputs.count());
  }

  /**
   * Learns from a row's deviations, and clips those of the label if they are wild.
   *
   * @param relativeLevel weighs the logarithm, whose noise is large where labels are small
   */
  private void regress(float[] deviations, double relativeLevel) {
    for (int space = 0; space < 2; space++) {
      float fitted = Floats.clip(regressions[space].predict(deviations), largest[space]);
      float residual = deviations[terms + space] - fitted;
      residual =
          labels < 16 || errors[space] == 0 ? residual : Floats.clip(residual, 20 * errors[space]);
      errors[space] += (Math.abs(residual) - errors[space]) / (float) Math.min(labels - 1, 100);
      deviations[terms + space] = fitted + residual;
      largest[space] = Math.max((float) memory * largest[space], Math.abs(fitted + residual));
      double share =
          Math.abs(residual) > SOFT * errors[space] ? SOFT * errors[space] / Math.abs(residual) : 1;
      regressions[space].learn(
          deviations,
          fitted + residual,
          space == 0 ? share : share * relativeLevel,
          memory,
          this::ridge);
    }
  }

  void sync(Fields fields) {
    ranges.sync(fields);
    fields.sync(largest, levels, visits, errors);
    fields.sync(bases);
    fields.sync(profiles);
    labels = fields.sync(labels);
    size = fields.sync(size);
    meanLogarithm = fields.sync(meanLogarithm);
    lastLabel = fields.sync(lastLabel);
    for (Regression regression : regressions) {
      regression.sync(fields);
    }
  }
}
