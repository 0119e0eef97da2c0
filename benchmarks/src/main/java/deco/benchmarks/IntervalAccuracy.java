package deco.benchmarks;

import deco.cli.bench.Table;
import deco.core.DetailedPrediction;
import deco.core.agent.Simulator;
import deco.core.plan.Network;
import deco.core.plan.RuntimeConfig;
import deco.io.infer.DataFile;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/** Intervals one step ahead on real streams, beside the quantiles of each agent's latest errors. */
final class IntervalAccuracy {
  private static final double LEVEL = 0.9;
  private static final double TAIL = 0.05;

  /** The rival keeps so many errors, and both are scored once it has the least number. */
  private static final int MOST_ERRORS = 200;

  private static final int LEAST_ERRORS = 20;

  private final Map<Integer, ArrayDeque<Double>> errors = new HashMap<>();
  private double score;
  private double rivalScore;

  private IntervalAccuracy() {}

  static void run(Benchmarks run) throws IOException {
    Table table = new Table("stream", "coverage", "interval score");
    DescriptiveStatistics ratios = new DescriptiveStatistics();
    for (DataSet stream : run.dataSets("intervals.tsv", List.of())) {
      run.note(stream.name());
      DataFile file = Benchmarks.inspect(stream.file(), stream.flags() + " --interval " + LEVEL);
      IntervalAccuracy test = new IntervalAccuracy();
      Simulator simulator =
          new Simulator(
              Network.of(file.settings()), RuntimeConfig.DEFAULT, test::add, rejection -> {});
      file.forEach(simulator::offer);
      double coverage = simulator.finish().now().totals().coverage();
      ratios.addValue(test.score / test.rivalScore);
      table.add(stream.name(), Table.ratio(coverage), Table.ratio(test.score / test.rivalScore));
    }
    table.add("geometric mean", "", Table.ratio(ratios.getGeometricMean()));
    run.print(table);
  }

  private void add(DetailedPrediction detailed) {
    double label = detailed.prediction().label();
    double prediction = detailed.prediction().prediction();
    if (Double.isNaN(label)) {
      return;
    }
    ArrayDeque<Double> latest =
        errors.computeIfAbsent(detailed.prediction().agent(), agent -> new ArrayDeque<>());
    if (detailed.hasInterval() && latest.size() >= LEAST_ERRORS) {
      double[] sorted = latest.stream().mapToDouble(Double::doubleValue).sorted().toArray();
      int outside = (int) (TAIL * sorted.length);
      score += score(detailed.lower(), detailed.upper(), label);
      rivalScore +=
          score(
              prediction + sorted[outside],
              prediction + sorted[sorted.length - 1 - outside],
              label);
    }
    latest.add(label - prediction);
    if (latest.size() > MOST_ERRORS) {
      latest.remove();
    }
  }

  /** Returns the interval score: the width, plus a penalty for the distance of a label outside. */
  private static double score(double lower, double upper, double label) {
    return upper - lower + (Math.max(0, lower - label) + Math.max(0, label - upper)) / TAIL;
  }
}
