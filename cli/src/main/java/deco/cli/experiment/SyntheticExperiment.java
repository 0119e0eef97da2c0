package deco.cli.experiment;

import deco.cli.terminal.Terminal;
import deco.core.Sample;
import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.core.plan.LearnerSettings;
import deco.generators.SyntheticStream;
import deco.jobs.report.Chart;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The paper's Figure 3: what quantization and the graph do to loss and to disagreement. Each case
 * runs on many streams, and a point is a milestone.
 */
public final class SyntheticExperiment {
  public static final Setting<Integer> SEEDS =
      Setting.of(
          "seeds",
          "N",
          SettingType.integer(2, 100_000),
          "100",
          "How many streams to average over.");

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

  /** For each stream, the history of each case, in the order of {@link #CASES}. */
  private final List<List<List<Progress>>> streams;

  private final int last;

  private SyntheticExperiment(List<List<List<Progress>>> streams) {
    this.streams = streams;
    last = streams.get(0).get(0).size() - 1;
  }

  public static void run(Settings settings, Terminal terminal) throws IOException {
    List<Integer> seeds = IntStream.range(0, settings.get(SEEDS)).boxed().toList();
    Experiment experiment = new Experiment(settings, terminal, TOTALS, CURVES);
    new SyntheticExperiment(experiment.runAll(seeds, "streams", SyntheticExperiment::simulate))
        .report(experiment);
  }

  private static List<List<Progress>> simulate(int seed) {
    Settings paper =
        SyntheticStream.withDimension(Settings.defaults()).with(LearnerSettings.GAMMA, 0.5);
    List<Sample> samples = SyntheticStream.ofPaper(seed).samples();
    return CASES.stream()
        .map(
            one ->
                paper
                    .with(LearnerSettings.GRAPH, one.graph)
                    .with(LearnerSettings.COMPRESSOR, one.compressor))
        .map(settings -> Experiment.history(settings, samples))
        .toList();
  }

  private Progress at(int stream, Case one, int point) {
    return streams.get(stream).get(CASES.indexOf(one)).get(point);
  }

  private Spread over(IntToDoubleFunction ofStream) {
    return Spread.of(IntStream.range(0, streams.size()).mapToDouble(ofStream));
  }

  private Spread disagreement(Case one, int point) {
    return over(stream -> at(stream, one, point).disagreement());
  }

  /** Returns L_b − L_exact, each stream against its own run without quantization. */
  private Spread excess(Case one) {
    return over(i -> at(i, one, last).networkLoss() - at(i, EXACT, last).networkLoss());
  }

  private void report(Experiment experiment) throws IOException {
    List<List<?>> totals = new ArrayList<>();
    List<List<?>> curves = new ArrayList<>();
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
      Spread loss = over(stream -> at(stream, one, last).networkLoss());
      Spread apart = disagreement(one, last);
      Spread excess = excess(one);
      long bits = at(0, one, last).totals().bits();
      totals.add(
          List.of(
              one.graph,
              one.compressor,
              loss.mean(),
              loss.deviation(),
              apart.mean(),
              apart.deviation(),
              bits,
              excess.mean(),
              excess.deviation()));
      String megabits = Texts.number(bits / 1e6);
      table.add(
          List.of(one.graph, one.compressor, loss.text(), excess.text(), apart.text(), megabits));
      for (int point = 0; point <= last; point++) {
        Totals sum = at(0, one, point).totals();
        Spread then = disagreement(one, point);
        curves.add(
            List.of(
                one.graph,
                one.compressor,
                sum.rounds(),
                sum.bits(),
                then.mean(),
                then.deviation()));
      }
    }
    experiment.writeCsv(
        TOTALS,
        "graph,compressor,network_loss_mean,network_loss_sd,disagreement_mean,disagreement_sd,"
            + "payload_bits,excess_loss_mean,excess_loss_sd",
        totals);
    experiment.writeCsv(
        CURVES, "graph,compressor,round,payload_bits,disagreement_mean,disagreement_sd", curves);
    Map<String, Object> parts = Map.of("streams", streams.size(), "charts", charts());
    experiment.finish("synthetic", "Quantized gossip on synthetic streams", table, parts);
  }

  private List<Chart> charts() {
    List<Spread> excesses = BY_BITS.stream().map(this::excess).toList();
    return List.of(
        Chart.named(
                "(a) Loss added by quantization",
                "bits for each coordinate",
                "loss over no quantization",
                List.of("3", "4", "5", "6"))
            .band(
                "complete graph",
                Chart.column(excesses, Spread::mean),
                Chart.column(excesses, Spread::deviation)),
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
            Totals::rounds));
  }

  private Chart curves(
      String title,
      String xLabel,
      List<Case> cases,
      Function<Case, String> name,
      ToDoubleFunction<Totals> x) {
    Curves curves = new Curves();
    for (Case one : cases) {
      for (int point = 0; point <= last; point++) {
        curves.add(
            name.apply(one), x.applyAsDouble(at(0, one, point).totals()), disagreement(one, point));
      }
    }
    return curves.chart(title, xLabel, "cumulative disagreement");
  }
}
