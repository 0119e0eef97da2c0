package deco.jobs.results;

import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Outcomes;
import deco.core.metrics.ScoreHistogram;
import deco.core.metrics.ScoreHistogram.Bin;
import deco.core.paper.Loss;
import deco.jobs.report.Chart;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * How well a run told two classes apart, each sample being predicted before it was learned. Samples
 * in one bin of the {@link ScoreHistogram} count as tied. Rows count by their weights.
 *
 * @param positiveRate the share of positives, which is the average precision of guessing
 * @param calibration null if the predictions are no probabilities
 */
public record TwoClassMeasures(
    @Nullable Double auc,
    @Nullable Double averagePrecision,
    @Nullable Double positiveRate,
    @Nullable List<Group> calibration,
    @Nullable List<Threshold> thresholds) {
  private static final TwoClassMeasures NONE = new TwoClassMeasures(null, null, null, null, null);
  private static final int GROUPS = 10;
  private static final int RECALLS = 20;

  /** A share of the samples, whose predictions are alike. */
  public record Group(double share, double meanPrediction, double positiveRate) {}

  /**
   * What follows from calling each sample positive whose prediction is at least the threshold.
   *
   * @param share the share of all samples that is
   */
  public record Threshold(double threshold, double precision, double recall, double share) {}

  static TwoClassMeasures of(Loss loss, MetricsAggregator aggregator) {
    return of(
        ScoreHistogram.sum(aggregator.outcomes().stream().map(Outcomes::scores).toList()),
        !(loss instanceof Loss.Hinge));
  }

  /** Measures nothing unless both classes have samples. */
  static TwoClassMeasures of(ScoreHistogram histogram, boolean hasProbabilities) {
    List<Bin> bins = histogram.bins();
    Bin all = bins.stream().reduce(Bin::plus).orElse(null);
    if (all == null || all.positives() == 0 || all.positives() == all.weight()) {
      return NONE;
    }
    double pairsInOrder = 0;
    double precisions = 0;
    double positives = 0;
    double weight = 0;
    List<Threshold> thresholds = new ArrayList<>();
    for (Bin bin : bins) {
      pairsInOrder += (bin.weight() - bin.positives()) * (positives + bin.positives() / 2);
      int recallBefore = (int) (positives / all.positives() * RECALLS);
      positives += bin.positives();
      weight += bin.weight();
      precisions += bin.positives() * positives / weight;
      double recall = positives / all.positives();
      if ((int) (recall * RECALLS) > recallBefore) {
        thresholds.add(
            new Threshold(bin.threshold(), positives / weight, recall, weight / all.weight()));
      }
    }
    return new TwoClassMeasures(
        pairsInOrder / positives / (weight - positives),
        precisions / positives,
        positives / weight,
        hasProbabilities ? groups(bins, weight) : null,
        thresholds);
  }

  /** Returns groups of about equal weight, from the lowest predictions to the highest. */
  private static List<Group> groups(List<Bin> bins, double weight) {
    TreeMap<Integer, Bin> groups = new TreeMap<>();
    double above = 0;
    for (Bin bin : bins) {
      groups.merge(Math.min(GROUPS - 1, (int) (GROUPS * above / weight)), bin, Bin::plus);
      above += bin.weight();
    }
    return groups.descendingMap().values().stream()
        .map(
            sum ->
                new Group(
                    sum.weight() / weight,
                    sum.predicted() / sum.weight(),
                    sum.positives() / sum.weight()))
        .toList();
  }

  List<Chart> charts() {
    List<Chart> charts = new ArrayList<>();
    if (thresholds != null && positiveRate != null) {
      double rate = positiveRate;
      double[] recalls = Chart.column(thresholds, Threshold::recall);
      charts.add(
          new Chart("Precision and recall", "recall", "precision", recalls)
              .line("learner", Chart.column(thresholds, Threshold::precision))
              .reference("guessing", Chart.column(thresholds, unused -> rate)));
    }
    if (calibration != null) {
      double[] predictions = Chart.column(calibration, Group::meanPrediction);
      charts.add(
          new Chart("Calibration", "mean prediction of a group", "share of positives", predictions)
              .line("label", Chart.column(calibration, Group::positiveRate))
              .reference("prediction", predictions));
    }
    return charts;
  }
}
