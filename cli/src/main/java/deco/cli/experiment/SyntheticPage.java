package deco.cli.experiment;

import deco.cli.experiment.SyntheticRuns.Case;
import deco.cli.experiment.SyntheticRuns.Spread;
import deco.core.metrics.Totals;
import deco.jobs.report.Chart;
import deco.jobs.report.Page;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Draws the three panels of the synthetic experiment. */
record SyntheticPage(SyntheticRuns runs) {
  Page page() {
    List<Spread> excesses = SyntheticRuns.BY_BITS.stream().map(runs::excess).toList();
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
                + runs.streams()
                + " streams, and bands reach one standard deviation.")
        .charts(
            List.of(
                byBits,
                curves(
                    "(b) Disagreement by bits, on the complete graph",
                    "Mbit sent",
                    SyntheticRuns.BY_BITS,
                    Case::compressor,
                    sum -> sum.bits() / 1e6),
                curves(
                    "(c) Disagreement by graph, at 3 bits",
                    "round",
                    SyntheticRuns.BY_GRAPH,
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
                    IntStream.rangeClosed(0, runs.lastPoint())
                        .mapToDouble(point -> x.applyAsDouble(runs.totals(one, point))))
            .sorted()
            .distinct()
            .toArray();
    Chart chart = new Chart(title, xLabel, "cumulative disagreement", all);
    for (Case one : cases) {
      double[] means = Arrays.stream(all).map(unused -> Double.NaN).toArray();
      double[] deviations = means.clone();
      for (int point = 0; point <= runs.lastPoint(); point++) {
        int at = Arrays.binarySearch(all, x.applyAsDouble(runs.totals(one, point)));
        means[at] = runs.disagreement(one, point).mean();
        deviations[at] = runs.disagreement(one, point).deviation();
      }
      chart.band(name.apply(one), means, deviations);
    }
    return chart;
  }
}
