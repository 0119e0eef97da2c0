package deco.benchmarks;

import deco.cli.bench.Table;
import deco.core.Sample;
import deco.core.input.CalendarFeatures;
import deco.core.metrics.Totals;
import deco.core.paper.Loss;
import deco.core.plan.Network;
import deco.core.plan.Schema;
import deco.io.infer.DataFile;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/**
 * {@code auto} on real streams in their own order, with only the columns named. It is compared with
 * the best of these rivals: repeating the last label or season, {@link BoostedTrees}, {@link
 * MoaForest}, Vowpal Wabbit in four forms, and the stream's recorded loss.
 */
final class StreamAccuracy {
  private static final String[] COLUMNS = {
    "stream", "last label", "season", "XGBoost", "XGBoost on changes", "MOA", "VW"
  };

  private StreamAccuracy() {}

  static void run(Benchmarks run, List<DataSet> streams) throws IOException {
    Table rivals = new Table(COLUMNS);
    Table table = new Table("stream", "half", "to beat", "by", "auto", "ratio", "over alone");
    Map<String, DescriptiveStatistics> ratios = new TreeMap<>(Comparator.reverseOrder());
    for (DataSet stream : streams) {
      run.note(stream.name());
      DataFile file = Benchmarks.inspect(stream.file(), stream.flags());
      List<Sample> samples = file.samples();
      Network network = Network.of(file.settings());
      Totals ours = Benchmarks.learn(file.settings(), samples);
      Map<String, Double> losses =
          rivals(run, network, samples, Integer.parseInt(stream.row().get("period")));
      Map<String, Object> cells = new HashMap<>(losses);
      cells.put("stream", stream.name());
      rivals.add(Stream.of(COLUMNS).map(column -> cells.getOrDefault(column, "")).toArray());
      Map.Entry<String, Double> best = toBeat(stream, losses);
      double ratio = ours.meanLoss() / best.getValue();
      String half = stream.row().get("half");
      for (String part : List.of(half, "all")) {
        ratios.computeIfAbsent(part, any -> new DescriptiveStatistics()).addValue(ratio);
      }
      table.add(
          stream.name(),
          half,
          best.getValue(),
          best.getKey(),
          ours.meanLoss(),
          Table.ratio(ratio),
          network.size() == 1 ? "" : Table.ratio(ours.meanLoss() / ours.meanAloneLoss()));
    }
    ratios.forEach(
        (part, of) ->
            table.add("geometric mean", part, "", "", "", Table.ratio(of.getGeometricMean()), ""));
    run.print(rivals);
    run.print(table);
  }

  /** A recorded loss has four digits, so a rival that is run wins a tie in those. */
  private static Map.Entry<String, Double> toBeat(DataSet stream, Map<String, Double> losses) {
    Map.Entry<String, Double> best =
        Collections.min(losses.entrySet(), Map.Entry.comparingByValue());
    double rounded = BigDecimal.valueOf(best.getValue()).round(new MathContext(4)).doubleValue();
    double recorded = Double.parseDouble(stream.row().get("recorded loss"));
    return Math.min(rounded, best.getValue()) <= recorded
        ? best
        : Map.entry(stream.row().get("by") + ", recorded", recorded);
  }

  /** Returns the mean loss of each rival that suits the stream. */
  private static Map<String, Double> rivals(
      Benchmarks run, Network network, List<Sample> samples, int period) throws IOException {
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
    new MoaForest(table, run.scratch("")).loss().ifPresent(loss -> losses.put("MOA", loss));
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
            VowpalWabbit.line(sample, label, feature -> helped || !isCalendar.get(feature));
        String site = network.size() > 1 ? " site" + sample.agent() : "";
        lines.add(helped ? line + site + " previous:" + previous[sample.agent()] : line);
        previous[sample.agent()] = label;
      }
      sum += VowpalWabbit.loss(lines, part, loss);
    }
    return sum;
  }
}
