package deco.core.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import deco.core.BadInputException;
import deco.core.Fixtures;
import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.core.plan.Network;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class GammaSearchTest {
  static Stream<String> networks() {
    return Stream.of("ring", "torus:4x5", "complete")
        .flatMap(
            graph ->
                Stream.of(
                        "identity",
                        "quantize:2",
                        "quantize:5",
                        "top-k:1",
                        "top-k:5",
                        "random-k:1",
                        "random-k:5",
                        "low-rank:1")
                    .map(
                        compressor -> "dimension=20 graph=" + graph + " compressor=" + compressor));
  }

  private static double networkLoss(String settings, List<Sample> samples) {
    try {
      return Simulator.run(Fixtures.network(settings + " evaluate=true"), samples, prediction -> {})
          .now()
          .networkLoss();
    } catch (BadInputException diverged) {
      return Double.POSITIVE_INFINITY;
    }
  }

  private static void assertNearTheBestOfAGrid(String settings, int rounds) {
    List<Sample> samples = Fixtures.samples(20, 20, 20 * rounds, 6);
    double best =
        DoubleStream.of(1, 0.7, 0.5, 0.35, 0.25, 0.18, 0.12, 0.08, 0.05, 0.03, 0.02, 0.01)
            .parallel()
            .map(gamma -> networkLoss(settings + " gamma=" + gamma, samples))
            .min()
            .orElseThrow();
    double ratio = networkLoss(settings, samples) / best;
    System.out.printf(
        "%s: gamma %s, %.3f of the best%n", settings, Fixtures.network(settings).gamma(), ratio);
    assertThat(ratio).isLessThan(1.1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "compressor=top-k:1",
        "graph=complete compressor=random-k:1",
        "graph=torus:4x5 compressor=quantize:2",
        "compressor=low-rank:1"
      })
  void isWithinATenthOfTheBest(String settings) {
    assertNearTheBestOfAGrid("dimension=20 " + settings, 1000);
  }

  @Tag("long")
  @ParameterizedTest
  @MethodSource("networks")
  void isWithinATenthOfTheBestEverywhere(String settings) {
    assertNearTheBestOfAGrid(settings, 3000);
  }

  private static void assertStable(String settings, int rounds) {
    Network network = Fixtures.network(settings);
    List<Sample> samples =
        Fixtures.samples(
            network.size(), network.dimension(), network.size() * Math.min(rounds, 10_000), 7);
    MetricsAggregator aggregator =
        Simulator.run(
            network,
            () ->
                IntStream.range(0, rounds * network.size())
                    .mapToObj(i -> samples.get(i % samples.size()))
                    .iterator(),
            prediction -> {});
    List<Progress> history = aggregator.history();
    Totals late = aggregator.now().totals().since(history.get(history.size() - 3).totals());
    assertThat(late.meanLoss())
        .isLessThan(aggregator.now().totals().meanLoss())
        .isLessThan(late.meanConstantLoss());
  }

  @Tag("long")
  @Test
  void staysStableOverAMillionRounds() {
    networks().toList().parallelStream().forEach(settings -> assertStable(settings, 1_000_000));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "agents=100 graph=torus:10x10 dimension=20 compressor=top-k:1",
        "agents=40 graph=complete dimension=20 compressor=random-k:2",
        "agents=8 dimension=200 compressor=top-k:2",
        "agents=8 graph=complete dimension=200 compressor=random-k:2",
        "agents=8 dimension=200 compressor=quantize:2"
      })
  void carriesOverToSizesBeyondItsTrial(String settings) {
    assertStable(settings, 4000);
  }

  @Test
  void aDivergingGammaIsNamedWithOneThatWorks() {
    List<Sample> samples = Fixtures.samples(20, 20, 60_000, 8);
    String settings = "dimension=20 compressor=top-k:1";
    assertThatThrownBy(
            () ->
                Simulator.run(
                    Fixtures.network(settings + " gamma=0.5"),
                    samples,
                    prediction -> assertThat(prediction.loss()).isFinite()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("gamma 0.5", "--gamma " + Fixtures.network(settings).gamma());
  }
}
