package deco.cli.experiment;

import static java.util.Objects.requireNonNull;

import deco.cli.CliSetting;
import deco.cli.Terminal;
import deco.core.Sample;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.core.settings.LearnerSetting;
import deco.core.settings.Settings;
import deco.core.text.Texts;
import deco.data.synthetic.SyntheticStream;
import deco.jobs.report.Chart;
import deco.jobs.report.Page;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The paper's Figure 3: what quantization and the graph do to loss and to disagreement. */
public final class SyntheticExperiment {
  private static final String TOTALS = "synthetic.csv";
  private static final String CURVES = "synthetic-curves.csv";

  private record Case(String graph, String compressor) {}

  private static final Case EXACT = new Case("complete", "identity");
  private static final List<Case> BY_BITS =
      IntStream.rangeClosed(3, 6)
          .mapToObj(bits -> new Case("complete", "quantize:" + bits))
          .toList();
  private static final List<Case> BY_GRAPH =
      Stream.of("complete", "torus:4x5", "ring")
          .map(graph -> new Case(graph, "quantize:3"))
          .toList();
  private static final List<Case> CASES =
      Stream.of(List.of(EXACT), BY_BITS, BY_GRAPH).flatMap(List::stream).distinct().toList();

  /** A mean over the streams, and the standard deviation about it. */
  private record Spread(double mean, double deviation) {
    String text() {
      return String.format(Locale.ROOT, "%.4g +- %.3g", mean, deviation);
    }
  }

  /** For each stream, the history of each case. */
  private final List<Map<Case, List<Progress>>> streams;

  private final int last;

  private SyntheticExperiment(List<Map<Case, List<Progress>>> streams) {
    this.streams = streams;
    last = history(streams.get(0), EXACT).size() - 1;
  }

  public static void run(Settings settings, Terminal terminal) throws IOException {
    int seeds = (int) settings.get(CliSetting.SEEDS).whole(2, 100_000);
    Experiment experiment = new Experiment(settings, terminal, TOTALS, CURVES);
    Settings paper =
        Settings.defaults()
            .with(LearnerSetting.DIMENSION, SyntheticStream.PAPER_DIMENSION)
            .with(LearnerSetting.GAMMA, 0.5);
    new SyntheticExperiment(
            experiment.runAll(
                IntStream.range(0, seeds).boxed().toList(),
                "streams",
                seed -> {
                  List<Sample> samples = SyntheticStream.ofPaper(seed).samples();
                  return CASES.stream()
                      .collect(
                          Collectors.toMap(
                              one -> one,
                              one ->
                                  Experiment.history(
                                      paper
                                          .with(LearnerSetting.GRAPH, one.graph())
                                          .with(LearnerSetting.COMPRESSOR, one.compressor()),
                                      samples)));
                }))
        .report(experiment);
  }

  private static List<Progress> history(Map<Case, List<Progress>> stream, Case one) {
    return requireNonNull(stream.get(one));
  }

  private Spread over(ToDoubleFunction<Map<Case, List<Progress>>> measure) {
    double[] values = streams.stream().mapToDouble(measure).toArray();
    double mean = Arrays.stream(values).average().orElseThrow();
    return new Spread(
        mean,
        Math.sqrt(
            Arrays.stream(values).map(value -> (value - mean) * (value - mean)).sum()
                / (values.length - 1)));
  }

  private Spread disagreement(Case one, int point) {
    return over(stream -> history(stream, one).get(point).disagreement());
  }

  /** Returns L_b − L_exact, each stream against its own run without quantization. */
  private Spread excess(Case one) {
    return over(
        stream ->
            history(stream, one).get(last).networkLoss()
                - history(stream, EXACT).get(last).networkLoss());
  }

  private Totals totals(Case one, int point) {
    return history(streams.get(0), one).get(point).totals();
  }

  private void report(Experiment experiment) throws IOException {
    List<List<?>> csv = new ArrayList<>();
    csv.add(
        List.of(
            "graph",
            "compressor",
            "network_loss_mean",
            "network_loss_sd",
            "disagreement_mean",
            "disagreement_sd",
            "payload_bits",
            "excess_loss_mean",
            "excess_loss_sd"));

    List<List<String>> table = new ArrayList<>();
    table.add(
        List.of(
            "graph",
            "compressor",
            "network loss",
            "over complete, identity",
            "disagreement",
            "Mbit"));
    for (Case one : CASES) {
      Spread loss = over(stream -> history(stream, one).get(last).networkLoss());
      Spread apart = disagreement(one, last);
      long bits = totals(one, last).bits();
      csv.add(
          List.of(
              one.graph(),
              one.compressor(),
              loss.mean(),
              loss.deviation(),
              apart.mean(),
              apart.deviation(),
              bits,
              excess(one).mean(),
              excess(one).deviation()));
      table.add(
          List.of(
              one.graph(),
              one.compressor(),
              loss.text(),
              excess(one).text(),
              apart.text(),
              Texts.number(bits / 1e6)));
    }
    experiment.writeCsv(TOTALS, csv);
    experiment.writeCsv(CURVES, curveRows());
    experiment.finish(page(), table);
  }

  private List<List<?>> curveRows() {
    List<List<?>> rows = new ArrayList<>();
    rows.add(
        List.of(
            "graph",
            "compressor",
            "round",
            "payload_bits",
            "disagreement_mean",
            "disagreement_sd"));
    for (Case one : CASES) {
      for (int point = 0; point <= last; point++) {
        Spread apart = disagreement(one, point);
        rows.add(
            List.of(
                one.graph(),
                one.compressor(),
                totals(one, point).rounds(),
                totals(one, point).bits(),
                apart.mean(),
                apart.deviation()));
      }
    }
    return rows;
  }

  private Page page() {
    List<Spread> excesses = BY_BITS.stream().map(this::excess).toList();
    Chart byBits =
        new Chart(
                "(a) Loss added by quantization",
                "bits for each coordinate",
                "loss over no quantization",
                new double[] {0, 1, 2, 3})
            .named(List.of("3", "4", "5", "6"))
            .band(
                "complete graph",
                excesses.stream().mapToDouble(Spread::mean).toArray(),
                excesses.stream().mapToDouble(Spread::deviation).toArray());
    return new Page("Quantized gossip on synthetic streams")
        .paragraph(
            "Twenty agents learn twenty weights for 3,000 rounds, with the shifted-exponential"
                + " potential, gamma 1/2 and one gossip substep a round. Lines are means over "
                + streams.size()
                + " streams, and bands reach one standard deviation.")
        .charts(
            List.of(
                byBits,
                curves(
                    "(b) Disagreement by bits, on the complete graph",
                    "Mbit sent",
                    BY_BITS,
                    Case::compressor,
                    sum -> sum.bits() / 1e6),
                curves(
                    "(c) Disagreement by graph, at 3 bits",
                    "round",
                    BY_GRAPH,
                    Case::graph,
                    Totals::rounds)));
  }

  /** Draws each case's disagreement over an x at which the cases need not have the same points. */
  private Chart curves(
      String title,
      String xLabel,
      List<Case> cases,
      Function<Case, String> name,
      ToDoubleFunction<Totals> x) {
    double[] all =
        cases.stream()
            .flatMapToDouble(
                one ->
                    IntStream.rangeClosed(0, last)
                        .mapToDouble(point -> x.applyAsDouble(totals(one, point))))
            .sorted()
            .distinct()
            .toArray();
    Chart chart = new Chart(title, xLabel, "cumulative disagreement", all);
    for (Case one : cases) {
      double[] means = Arrays.stream(all).map(unused -> Double.NaN).toArray();
      double[] deviations = means.clone();
      for (int point = 0; point <= last; point++) {
        int at = Arrays.binarySearch(all, x.applyAsDouble(totals(one, point)));
        means[at] = disagreement(one, point).mean();
        deviations[at] = disagreement(one, point).deviation();
      }
      chart.band(name.apply(one), means, deviations);
    }
    return chart;
  }
}
