package deco.core.ensemble;

import deco.core.Sample;
import deco.core.state.Part;
import java.util.Arrays;
import org.hipparchus.util.FastMath;

/**
 * Simple forecasts from a series' past, as candidates for the mixer: its levels, the shared model
 * with its recent errors, the series' own {@link FeatureModel}, and two {@link Season}s. None
 * depends on how far ahead a row is. The mixer of that distance knows which of them still hold
 * there.
 *
 * <p>For two classes a label counts as ±1, and a mean of labels becomes a score by its log-odds.
 */
final class HistoryModel implements ExpertModel {
  /**
   * With more dense features than this a series has no model of its own, which costs their square.
   */
  public static final int MOST_FEATURES = 64;

  private static final int LEVEL_CANDIDATES = 8;

  // The places of the levels.
  static final int LABELS = 0;
  static final int LAST = 1;
  static final int FAST = 2;
  static final int SLOW = 3;
  static final int FAST_RESIDUAL = 4;
  static final int SLOW_RESIDUAL = 5;
  static final int LAST_OWN_RESIDUAL = 6;
  static final int SHARED_ERROR = 7;
  static final int SPREAD = 8;
  static final int LEAST = 9;
  static final int MOST = 10;

  /**
   * For so many more labels, the shared model stands in for one of the series' own that began
   * again.
   */
  static final int STAND_IN = 11;

  /**
   * The shared model is in a series' units if its errors are at most this many times the labels'
   * spread.
   */
  private static final double SAME_UNITS = 1.5;

  /**
   * An amount's candidates pass the range of its labels so far by at most this many times its
   * width.
   */
  private static final double MARGIN = 2;

  /** Keeps the log-odds of a run of one class finite. */
  private static final double DOUBT = 0.02;

  private final boolean classifies;
  final double[] levels;
  final FeatureModel features;
  Season shorter;
  Season longer;

  public HistoryModel(boolean classifies, int features) {
    this(
        classifies,
        new double[STAND_IN + 1],
        new FeatureModel(features <= MOST_FEATURES ? features : 0),
        new Season(new Profile(0, 0), false),
        new Season(new Profile(0, 0), false));
  }

  private HistoryModel(
      boolean classifies, double[] levels, FeatureModel features, Season shorter, Season longer) {
    this.classifies = classifies;
    this.levels = levels;
    this.features = features;
    this.shorter = shorter;
    this.longer = longer;
  }

  @Override
  public int candidates() {
    return LEVEL_CANDIDATES + 2 * Season.CANDIDATES;
  }

  @Override
  public void predict(Sample row, Evidence evidence, Opinion opinion) {
    double[] candidates = opinion.scores();
    if (levels[LABELS] == 0) {
      Arrays.fill(candidates, Double.NaN);
      return;
    }

    double ownScore = levels[STAND_IN] > 0 ? evidence.shared()[0] : features.score(row);
    double own = expected(ownScore, evidence.lowest());
    candidates[2] = levels[LAST];
    candidates[3] = levels[FAST];
    candidates[4] = levels[SLOW];
    double shared = expected(evidence.shared()[0], Double.NEGATIVE_INFINITY);
    candidates[5] = shared + levels[FAST_RESIDUAL];
    candidates[6] = shared + levels[SLOW_RESIDUAL];
    candidates[7] = own + levels[LAST_OWN_RESIDUAL];
    double level = evidence.lowest() >= 0 ? levels[SLOW] : Double.NaN;
    shorter.predict(evidence.step(), own, level, candidates, LEVEL_CANDIDATES);
    longer.predict(evidence.step(), own, level, candidates, LEVEL_CANDIDATES + Season.CANDIDATES);
    for (int i = 2; classifies && i < candidates.length; i++) {
      candidates[i] = logOdds(candidates[i]);
    }
    candidates[0] = evidence.shared()[0];
    candidates[1] = ownScore;
    double margin = classifies ? Double.POSITIVE_INFINITY : MARGIN * (levels[MOST] - levels[LEAST]);
    double least = Math.max(evidence.lowest(), levels[LEAST] - margin);
    for (int i = 0; i < candidates.length; i++) {
      candidates[i] = Math.max(least, Math.min(levels[MOST] + margin, candidates[i]));
    }
    double ofLonger = longer.beats(shorter) ? longer.lastLabel(evidence.step()) : Double.NaN;
    evidence.setSeasonal(Double.isNaN(ofLonger) ? shorter.lastLabel(evidence.step()) : ofLonger);
  }

  /**
   * Only other series know the effects of features that this one has never varied. Taking them over
   * is safe only if the shared model is in this series' units.
   */
  @Override
  public boolean hasUnseen(Sample row) {
    return levels[LABELS] > 0
        && levels[SHARED_ERROR] <= SAME_UNITS * levels[SPREAD]
        && features.hasUnseen(row);
  }

  @Override
  public Sample withoutUnseen(Sample row) {
    return features.withoutUnseen(row);
  }

  @Override
  public Role role() {
    return Role.POOL;
  }

  /** Returns the label that a score expects. */
  double expected(double score, double lowest) {
    return classifies ? 2 / (1 + FastMath.exp(-score)) - 1 : Math.max(lowest, score);
  }

  private static double logOdds(double mean) {
    double bounded = Math.max(-1, Math.min(1, mean));
    return Double.isNaN(mean) ? mean : FastMath.log((1 + DOUBT + bounded) / (1 + DOUBT - bounded));
  }

  HistoryModel snapshot(long steps) {
    return new HistoryModel(
        classifies,
        levels.clone(),
        features.copy(),
        shorter.snapshot(steps),
        longer.snapshot(steps));
  }

  @Override
  public void export(Part.Writer out) {
    out.add(levels);
    shorter.export(out);
    longer.export(out);
    features.export(out);
  }

  /** Reads a model with as many features as this one, or a snapshot of this one. */
  public HistoryModel read(Part.Reader in) {
    HistoryModel model =
        new HistoryModel(
            classifies,
            new double[levels.length],
            new FeatureModel(features.means.length),
            shorter,
            longer);
    model.restorePast(in);
    model.features.restore(in);
    return model;
  }

  /** Restores all that comes before the features. */
  void restorePast(Part.Reader in) {
    in.fill(levels);
    shorter = shorter.read(in);
    longer = longer.read(in);
  }
}
