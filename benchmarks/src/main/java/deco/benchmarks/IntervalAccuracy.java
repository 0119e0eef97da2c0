package deco.benchmarks;

import deco.cli.terminal.Terminal;
import deco.core.DetailedPrediction;
import deco.core.agent.Simulator;
import deco.core.plan.ForecastSettings;
import deco.core.plan.Network;
import deco.core.plan.RuntimeConfig;
import deco.io.infer.DataFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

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

  static void run(Path directory, Terminal terminal) throws IOException {
    List<List<String>> table = new ArrayList<>();
    table.add(List.of("stream", "coverage", "interval score"));
    List<DataSet> streams = DataSet.listedIn("intervals.tsv");
    double logRatios = 0;
    for (DataSet stream : streams) {
      terminal.note(stream.name());
      DataFile file =
          DataFile.inspect(
              stream.in(directory), stream.ofAuto().with(ForecastSettings.INTERVAL, LEVEL));
      IntervalAccuracy test = new IntervalAccuracy();
      Simulator simulator =
          new Simulator(
              Network.of(file.settings()), RuntimeConfig.DEFAULT, test::add, rejection -> {});
      file.forEach(simulator::offer);
      double coverage = simulator.finish().now().totals().coverage();
      logRatios += Math.log(test.score / test.rivalScore);
      table.add(
          List.of(
              stream.name(),
              Accuracy.ratio(coverage),
              Accuracy.ratio(test.score / test.rivalScore)));
    }
    table.add(List.of("geometric mean", "", Accuracy.ratio(Math.exp(logRatios / streams.size()))));
    terminal.table(table);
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
