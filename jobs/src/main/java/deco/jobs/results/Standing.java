package deco.jobs.results;

import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.core.plan.Network;
import deco.jobs.report.Templates;
import java.util.List;

/**
 * How a learner does against its best baseline.
 *
 * @param words a clause such as "its loss is 12% below that of the best baseline, which repeats the
 *     last label"; empty if there is nothing to compare
 */
public record Standing(String words, boolean isAhead, boolean isBehind) {
  public static final Standing NONE = new Standing("", false, false);

  /** This first share of the samples sets neither a verdict nor a chart's scale. */
  static final double WARM_UP = 0.1;

  /** A smaller difference would be shown as 0%. */
  private static final double LEAST_SHOWN = 0.005;

  /**
   * What a page opens with: a sentence in the colour of its tone, and the causes of any trouble.
   */
  public record Verdict(String tone, String sentence, List<String> troubles) {
    public static Verdict trouble(String sentence, List<String> troubles) {
      return new Verdict("trouble", sentence, troubles);
    }

    public static Verdict neutral(String sentence) {
      return new Verdict("neutral", sentence, List.of());
    }
  }

  public static Standing of(Losses losses, Measures.ErrorRates errors) {
    Losses.Baseline best = losses.best().orElse(null);
    if (best == null) {
      return NONE;
    }
    Double own = errors.errorRate();
    Double repeated = errors.lastLabelErrorRate();
    if (own != null && repeated != null && isBehind(own, repeated)) {
      String words = "its error rate is %s, and that of repeating the last label only %s";
      return new Standing(
          words.formatted(Templates.percent(own), Templates.percent(repeated)), false, true);
    }
    double loss = losses.meanLoss();
    String which = (best.isConstant() ? "which is a " : "which repeats the ") + best.name();
    return new Standing(
        "its loss is " + difference(loss, best.loss()) + " that of the best baseline, " + which,
        loss < best.loss() * (1 - LEAST_SHOWN),
        isBehind(loss, best.loss()));
  }

  /**
   * Returns the verdict, which opens with {@code well} or with {@code troubled}.
   *
   * @param samples those that were compared, in words
   * @param otherwise what to say if there is nothing to compare
   */
  public Verdict verdict(
      String well, String troubled, String samples, String otherwise, List<String> troubles) {
    String rest = (words.isEmpty() ? otherwise : "on " + samples + ", " + words) + ".";
    if (isBehind || !troubles.isEmpty()) {
      return Verdict.trouble(troubled + (isAhead ? ", although " : ": ") + rest, troubles);
    }
    return new Verdict(isAhead ? "good" : "neutral", well + ": " + rest, troubles);
  }

  /**
   * Returns the totals without the warm-up. A series' first amount is a guess, and its error can
   * exceed that of all later rows.
   */
  static Totals afterWarmUp(Network network, MetricsAggregator aggregator) {
    Totals all = aggregator.now().totals();
    if (!network.predictor().forecasts() || network.loss().classifies()) {
      return all;
    }
    long warmUp = Math.max((long) (WARM_UP * all.samples()), network.size() + all.series().kept());
    return aggregator.history().stream()
        .map(Progress::totals)
        .filter(milestone -> milestone.samples() >= warmUp && milestone.samples() < all.samples())
        .findFirst()
        .map(all::since)
        .orElse(all);
  }

  static boolean isBehind(double loss, double baseline) {
    return !(loss <= baseline * (1 + LEAST_SHOWN));
  }

  /** Returns words such as "12% below". */
  static String difference(double loss, double baseline) {
    double change = loss / baseline - 1;
    if (loss == baseline || Math.abs(change) < LEAST_SHOWN) {
      return "close to";
    }
    if (!(change < 10)) {
      return "far above";
    }
    long percent = Math.round(100 * Math.abs(change));
    return change > 0 ? percent + "% above" : Math.min(loss > 0 ? 99 : 100, percent) + "% below";
  }
}
