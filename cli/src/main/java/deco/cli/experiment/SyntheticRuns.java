package deco.cli.experiment;

import static java.util.Objects.requireNonNull;

import deco.core.Sample;
import deco.core.input.Settings;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.core.plan.LearnerSettings;
import deco.generators.SyntheticStream;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The cases of the synthetic experiment, each run on many streams. A point is a milestone. */
final class SyntheticRuns {
  record Case(String graph, String compressor) {}

  private static final Case EXACT = new Case("complete", "identity");
  static final List<Case> BY_BITS =
      IntStream.rangeClosed(3, 6)
          .mapToObj(bits -> new Case("complete", "quantize:" + bits))
          .toList();
  static final List<Case> BY_GRAPH =
      Stream.of("complete", "torus:4x5", "ring")
          .map(graph -> new Case(graph, "quantize:3"))
          .toList();
  static final List<Case> CASES =
      Stream.of(List.of(EXACT), BY_BITS, BY_GRAPH).flatMap(List::stream).distinct().toList();

  /** A mean over the streams, and the standard deviation about it. */
  record Spread(double mean, double deviation) {
    String text() {
      return String.format(Locale.ROOT, "%.4g +- %.3g", mean, deviation);
    }
  }

  /** For each stream, the history of each case. */
  private final List<Map<Case, List<Progress>>> streams;

  private final int last;

  SyntheticRuns(List<Map<Case, List<Progress>>> streams) {
    this.streams = streams;
    last = history(streams.get(0), EXACT).size() - 1;
  }

  /** Runs every case on the stream of one seed. */
  static Map<Case, List<Progress>> simulate(int seed) {
    Settings paper =
        SyntheticStream.withDimension(Settings.defaults()).with(LearnerSettings.GAMMA, 0.5);
    List<Sample> samples = SyntheticStream.ofPaper(seed).samples();
    return CASES.stream()
        .collect(
            Collectors.toMap(
                one -> one,
                one ->
                    Experiment.history(
                        paper
                            .with(LearnerSettings.GRAPH, one.graph())
                            .with(LearnerSettings.COMPRESSOR, one.compressor()),
                        samples)));
  }

  int streams() {
    return streams.size();
  }

  int lastPoint() {
    return last;
  }

  Spread loss(Case one) {
    return over(stream -> history(stream, one).get(last).networkLoss());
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

  Spread disagreement(Case one, int point) {
    return over(stream -> history(stream, one).get(point).disagreement());
  }

  /** Returns L_b − L_exact, each stream against its own run without quantization. */
  Spread excess(Case one) {
    return over(
        stream ->
            history(stream, one).get(last).networkLoss()
                - history(stream, EXACT).get(last).networkLoss());
  }

  Totals totals(Case one, int point) {
    return history(streams.get(0), one).get(point).totals();
  }
}
