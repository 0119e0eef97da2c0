package deco.benchmarks;

import deco.cli.engine.TempDirectory;
import deco.cli.terminal.Terminal;
import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.input.CalendarFeatures;
import deco.core.input.Texts;
import deco.core.metrics.Totals;
import deco.core.paper.Loss;
import deco.core.plan.Network;
import deco.core.plan.Schema;
import deco.io.infer.DataFile;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * {@code auto} on real streams in their own order, with only the columns named. It is compared with
 * the best of these rivals: repeating the last label or season, {@link BoostedTrees}, {@link
 * MoaForest}, Vowpal Wabbit in four forms, and the stream's recorded loss.
 */
final class StreamAccuracy {
  private static final List<String> RIVALS =
      List.of("last label", "season", "XGBoost", "XGBoost on changes", "MOA", "VW");

  private StreamAccuracy() {}

  static void run(Path directory, List<RealStream> streams, Terminal terminal) throws IOException {
    List<List<String>> rivals = new ArrayList<>();
    rivals.add(Stream.concat(Stream.of("stream"), RIVALS.stream()).toList());
    List<List<String>> table = new ArrayList<>();
    table.add(List.of("stream", "half", "to beat", "by", "auto", "ratio", "over alone"));
    Map<String, DoubleSummaryStatistics> logRatios = new TreeMap<>(Comparator.reverseOrder());
    for (RealStream stream : streams) {
      terminal.note(stream.name());
      DataFile file = DataFile.inspect(stream.data().in(directory), stream.data().ofAuto());
      List<Sample> samples = file.samples();
      Network network = Network.of(file.settings());
      Totals ours = Simulator.run(network, samples, prediction -> {}).now().totals();
      Map<String, Double> losses =
          rivals(network, samples.stream().filter(Sample::isLabelled).toList(), stream.period());
      rivals.add(row(stream.name(), losses));
      Map.Entry<String, Double> best = toBeat(stream, losses);
      double ratio = ours.meanLoss() / best.getValue();
      for (String part : List.of(stream.half(), "all")) {
        logRatios
            .computeIfAbsent(part, any -> new DoubleSummaryStatistics())
            .accept(Math.log(ratio));
      }
      table.add(
          List.of(
              stream.name(),
              stream.half(),
              Texts.number(best.getValue()),
              best.getKey(),
              Texts.number(ours.meanLoss()),
              Accuracy.ratio(ratio),
              network.size() == 1 ? "" : Accuracy.ratio(ours.meanLoss() / ours.meanAloneLoss())));
    }
    logRatios.forEach(
        (part, logs) ->
            table.add(
                List.of(
                    "geometric mean",
                    part,
                    "",
                    "",
                    "",
                    Accuracy.ratio(Math.exp(logs.getAverage())),
                    "")));
    terminal.table(rivals);
    terminal.table(table);
  }

  private static List<String> row(String name, Map<String, Double> losses) {
    return Stream.concat(
            Stream.of(name),
            RIVALS.stream().map(losses::get).map(loss -> loss == null ? "" : Texts.number(loss)))
        .toList();
  }

  /** A recorded loss has four digits, so a rival that is run wins a tie in those. */
  private static Map.Entry<String, Double> toBeat(RealStream stream, Map<String, Double> losses) {
    Map.Entry<String, Double> best =
        Collections.min(losses.entrySet(), Map.Entry.comparingByValue());
    double rounded = BigDecimal.valueOf(best.getValue()).round(new MathContext(4)).doubleValue();
    return Math.min(rounded, best.getValue()) <= stream.recordedLoss()
        ? best
        : Map.entry(stream.recordedBy() + ", recorded", stream.recordedLoss());
  }

  /** Returns the mean loss of each rival that suits the stream. */
  private static Map<String, Double> rivals(Network network, List<Sample> samples, int period)
      throws IOException {
    Map<String, Double> losses = new LinkedHashMap<>();
    RivalTable table = new RivalTable(network, samples);
    losses.put("last label", RivalTable.mean(table.lossesOfRepeating(1)));
    if (period > 0) {
      losses.put("season", RivalTable.mean(table.lossesOfRepeating(period)));
    }
    BoostedTrees trees = new BoostedTrees(table, period);
    losses.put("XGBoost", trees.loss());
    if (table.classes() == 0) {
      losses.put("XGBoost on changes", trees.lossOnChanges());
    }
    try (TempDirectory scratch = new TempDirectory()) {
      new MoaForest(table, scratch.path()).loss().ifPresent(loss -> losses.put("MOA", loss));
    }
    if (network.loss().outputs() == 1) {
      Collection<List<Sample>> bySite =
          samples.stream().collect(Collectors.groupingBy(Sample::agent)).values();
      for (Collection<List<Sample>> parts : List.of(List.of(samples), bySite)) {
        for (boolean helped : new boolean[] {false, true}) {
          losses.merge("VW", vwLoss(network, parts, helped) / samples.size(), Math::min);
        }
      }
    }
    return losses;
  }

  /**
   * Returns the summed loss of one learner for each part. Helped, it is also given the site, the
   * site's previous label, and the hour and weekday.
   */
  private static double vwLoss(Network network, Collection<List<Sample>> parts, boolean helped)
      throws IOException {
    Loss loss = network.loss();
    List<Boolean> isCalendar =
        Schema.featureNames(network.settings()).stream()
            .map(name -> CalendarFeatures.columnOf(name).isPresent())
            .toList();
    double sum = 0;
    for (List<Sample> part : parts) {
      double[] previous = new double[network.size()];
      List<String> lines = new ArrayList<>();
      for (Sample sample : part) {
        double label = loss.classifies() ? Loss.sign(sample.label()) : sample.label();
        String line =
            VowpalWabbit.line(
                sample, Double.toString(label), feature -> helped || !isCalendar.get(feature));
        lines.add(
            line
                + (helped
                    ? (network.size() > 1 ? " site" + sample.agent() : "")
                        + " previous:"
                        + previous[sample.agent()]
                    : ""));
        previous[sample.agent()] = label;
      }
      sum += VowpalWabbit.loss(lines, part, loss);
    }
    return sum;
  }
}
