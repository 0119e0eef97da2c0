package deco.core.ensemble;

import deco.core.state.Part;
import java.util.Arrays;

/** One period of a series: its {@link Profile}, and how far the latest labels were from that. */
final class Season {
  static final int CANDIDATES = 6;

  private static final double FAST_RATE = 1.0 / 6;
  private static final double ERROR_RATE = 1.0 / 256;

  /** A profile is scaled by at most this. */
  private static final double MOST_RATIO = 3;

  /** The share of the level that is added to both sides of a ratio, so that it is tame near 0. */
  private static final double RATIO_PRIOR = 0.3;

  private final Profile profile;

  /** Whether the profile is that of the season which this is a snapshot of. */
  private final boolean isBorrowed;

  private double labels;
  private double lastDeviation;
  private double recentDeviation;
  private double recentProfile;

  /** The running error of repeating the label of one period ago. */
  private double naiveError;

  Season(Profile profile, boolean isBorrowed) {
    this.profile = profile;
    this.isBorrowed = isBorrowed;
  }

  /**
   * Writes the candidates for a step, or NaN if its phase has not been seen.
   *
   * @param ofFeatures what the series' own features say of the row
   * @param level the series' mean if its labels are never negative, and otherwise NaN
   */
  void predict(long step, double ofFeatures, double level, double[] candidates, int from) {
    int at = profile.find(step);
    if (at < 0) {
      Arrays.fill(candidates, from, from + CANDIDATES, Double.NaN);
      return;
    }
    double mean = profile.get(at, Profile.MEAN);
    double usualFeatures = profile.get(at, Profile.FEATURES);
    boolean scales = level > 0;
    candidates[from] = mean;
    candidates[from + 1] = profile.get(at, Profile.LAST);
    candidates[from + 2] = mean + lastDeviation;
    candidates[from + 3] =
        scales
            ? mean * ratio(recentProfile + recentDeviation, recentProfile)
            : mean + recentDeviation;
    candidates[from + 4] = mean + ofFeatures - usualFeatures;
    candidates[from + 5] =
        scales
            ? mean * ratio(ofFeatures + RATIO_PRIOR * level, usualFeatures + RATIO_PRIOR * level)
            : Double.NaN;
  }

  private static double ratio(double value, double usual) {
    return usual > 0 ? Math.max(0, Math.min(MOST_RATIO, value / usual)) : 1;
  }

  /** Returns the latest label at a step's phase, or NaN. */
  double lastLabel(long step) {
    int at = profile.find(step);
    return at < 0 ? Double.NaN : profile.get(at, Profile.LAST);
  }

  /** Returns whether repeating this season has lately done better than repeating another. */
  boolean beats(Season other) {
    return labels > 0 && naiveError < other.naiveError;
  }

  void learn(long step, double label, double ofFeatures) {
    int at = profile.find(step);
    if (at >= 0) {
      double mean = profile.get(at, Profile.MEAN);
      double rate = Math.max(FAST_RATE, 1 / ++labels);
      lastDeviation = label - mean;
      recentDeviation += rate * (lastDeviation - recentDeviation);
      recentProfile += rate * (mean - recentProfile);
      naiveError +=
          Math.max(ERROR_RATE, 1 / labels)
              * (Math.abs(label - profile.get(at, Profile.LAST)) - naiveError);
    }
    profile.learn(step, label, ofFeatures);
  }

  /** Within one period no label changes the phase of a later step, so the profile needs no copy. */
  Season snapshot(long steps) {
    boolean borrows = steps <= profile.period();
    Season copy = new Season(borrows ? profile : profile.copy(), borrows);
    copy.labels = labels;
    copy.lastDeviation = lastDeviation;
    copy.recentDeviation = recentDeviation;
    copy.recentProfile = recentProfile;
    copy.naiveError = naiveError;
    return copy;
  }

  void export(Part.Writer out) {
    out.add(isBorrowed ? 1 : 0);
    if (!isBorrowed) {
      profile.export(out);
    }
    out.add(labels, lastDeviation, recentDeviation, recentProfile, naiveError);
  }

  /** Restores a season, or a snapshot that borrows from this one. */
  Season read(Part.Reader in) {
    boolean borrows = in.count(1) == 1;
    Season season = new Season(borrows ? profile : Profile.read(in), borrows);
    season.labels = in.number();
    season.lastDeviation = in.number();
    season.recentDeviation = in.number();
    season.recentProfile = in.number();
    season.naiveError = in.number();
    return season;
  }
}
