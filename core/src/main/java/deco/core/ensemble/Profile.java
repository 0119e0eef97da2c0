package deco.core.ensemble;

import deco.core.engine.TimeGrid;
import deco.core.state.Part;
import java.util.Arrays;

/**
 * What a series has done at each phase of one period: the last label, a running mean of the labels,
 * and one of what the {@link FeatureModel} made of those rows. It grows as phases are seen.
 */
final class Profile {
  static final int LAST = 0;
  static final int MEAN = 1;
  static final int FEATURES = 2;

  private static final int FIELDS = 3;
  private static final double RATE = 0.25;

  private final int period;
  private final long firstStep;
  private double[] phases = new double[0];

  /** Makes an empty profile. One whose period is 0 stays empty. */
  Profile(int period, long firstStep) {
    this.period = period;
    this.firstStep = firstStep;
  }

  int period() {
    return period;
  }

  /** Returns where a step's phase is, or −1 if it has not been seen. */
  int find(long step) {
    int at = period == 0 ? 0 : FIELDS * Math.floorMod(step - firstStep, period);
    return at < phases.length && !Double.isNaN(phases[at]) ? at : -1;
  }

  double get(int at, int field) {
    return phases[at + field];
  }

  void learn(long step, double label, double ofFeatures) {
    if (period == 0) {
      return;
    }
    int at = FIELDS * Math.floorMod(step - firstStep, period);
    if (at >= phases.length) {
      int before = phases.length;
      phases = Arrays.copyOf(phases, Math.min(FIELDS * period, FIELDS * (at / FIELDS * 5 / 4 + 8)));
      Arrays.fill(phases, before, phases.length, Double.NaN);
    }
    if (Double.isNaN(phases[at])) {
      phases[at + MEAN] = label;
      phases[at + FEATURES] = ofFeatures;
    } else {
      long cycles = 1 + Math.max(1, Math.abs(step - firstStep) / period);
      double rate = Math.max(RATE, 1.0 / cycles);
      phases[at + MEAN] += rate * (label - phases[at + MEAN]);
      phases[at + FEATURES] += rate * (ofFeatures - phases[at + FEATURES]);
    }
    phases[at + LAST] = label;
  }

  Profile copy() {
    Profile copy = new Profile(period, firstStep);
    copy.phases = phases.clone();
    return copy;
  }

  void export(Part.Writer out) {
    out.add(period, (double) firstStep, (double) phases.length / FIELDS).add(phases);
  }

  static Profile read(Part.Reader in) {
    Profile profile = new Profile(in.count(TimeGrid.LONGEST_PERIOD), in.whole());
    profile.phases = new double[FIELDS * in.count(profile.period)];
    in.fill(profile.phases);
    return profile;
  }
}
