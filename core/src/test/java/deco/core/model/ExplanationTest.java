package deco.core.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import deco.core.Fixtures;
import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.engine.Forecast;
import deco.core.engine.Forecasters;
import deco.core.input.Settings;
import deco.core.metrics.MetricsAggregator;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.core.plan.RuntimeConfig;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExplanationTest {
  private final Random random = new Random(5);

  private static Network network(String features, String settings) {
    Map<String, String> given = new HashMap<>(Map.of("learner", "auto", "agents", "2"));
    given.put("features", features);
    Arrays.stream(settings.split(" "))
        .forEach(pair -> given.put(pair.split("=")[0], pair.split("=")[1]));
    return Network.of(Settings.of(given, LearnerSettings.ALL));
  }

  private static Explanation explain(Network network, IntFunction<Sample> row) {
    List<Sample> rows = IntStream.range(0, 4000).mapToObj(row).toList();
    return Explanation.of(network.predictor(), Simulator.run(network, rows, prediction -> {}))
        .orElseThrow();
  }

  private static Drivers.Driver driver(Explanation explanation, int position) {
    return explanation.drivers().stream()
        .filter(driver -> driver.position() == position)
        .findFirst()
        .orElseThrow();
  }

  @Test
  void effectsOfNumbersAndCategoriesAreInTheLabelsUnits() {
    Explanation explanation =
        explain(
            network("price,offer,noise,constant,zone=north,zone=south", "loss=absolute"),
            i -> {
              double price = 500 + 100 * random.nextGaussian();
              int offer = random.nextInt(2);
              int north = random.nextInt(2);
              double noise = i % 7 == 0 ? Double.NaN : random.nextGaussian();
              return Sample.dense(
                  i % 2,
                  new double[] {price, offer, noise, 3, north, 1 - north},
                  1000 - 0.5 * price + 30 * offer + 20 * north + random.nextGaussian());
            });
    Drivers.Driver price = explanation.drivers().get(0);
    assertThat(price.position()).isZero();
    assertThat(price.step()).isCloseTo(100, within(15.0));
    assertThat(price.effect() / price.step()).isCloseTo(-0.5, within(0.02));
    assertThat(driver(explanation, 1).step()).isEqualTo(1);
    assertThat(driver(explanation, 1).effect()).isCloseTo(30, within(1.5));
    assertThat(driver(explanation, 2).size()).isLessThan(0.5);
    assertThat(explanation.drivers()).noneMatch(driver -> driver.position() == 3);
    assertThat(driver(explanation, 4).effect()).isCloseTo(10, within(2.0));
    assertThat(driver(explanation, 5).effect()).isCloseTo(-10, within(2.0));
  }

  @Test
  void effectsThatTheSharedWeightsLackAreShownWithTheExpertsThatHaveThem() {
    Explanation explanation =
        explain(
            network("curved,noise", "loss=absolute"),
            i -> {
              double[] row = Fixtures.gaussian(random, 2, 1);
              return Sample.dense(i % 2, row, 10 * Math.abs(row[0]) + random.nextGaussian());
            });
    Drivers.Driver curved = explanation.drivers().get(0);
    assertThat(curved.position()).isZero();
    assertThat(curved.size()).isBetween(6.0, 10.0);
    assertThat(curved.effect()).isCloseTo(0, within(2.0));
    Map<String, Double> shares = explanation.shares();
    assertThat(shares.values().stream().mapToDouble(share -> share).sum())
        .isCloseTo(1, within(1e-9));
    assertThat(shares.get("neural") + shares.get("neighbours")).isGreaterThan(0.8);
  }

  @Test
  void aSeriesOwnEffectCountsWhereItReversesTheSharedOne() {
    // Three agents of four give the shared weight its sign.
    Explanation explanation =
        explain(
            network("x", "agents=4"),
            i -> {
              double x = random.nextGaussian();
              return Sample.dense(
                  i % 4,
                  new double[] {x},
                  100 + (i % 4 == 0 ? -30 : 2) * x + 0.1 * random.nextGaussian());
            });
    Drivers.Driver x = driver(explanation, 0);
    assertThat(x.effect() / x.step()).isCloseTo((3 * 2 - 30) / 4.0, within(0.5));
    assertThat(x.size() / x.step()).isCloseTo((3 * 2 + 30) / 4.0, within(0.5));
    assertThat(explanation.shares().get("history")).isGreaterThan(0.5);
  }

  @Test
  void theEffectIsThatOfTheLatestRows() {
    Explanation explanation =
        explain(
            network("x", "agents=1"),
            i -> {
              double x = random.nextGaussian();
              return Sample.dense(0, new double[] {x}, 50 + (i < 2500 ? 5 : -5) * x);
            });
    assertThat(driver(explanation, 0).effect()).isLessThan(-3);
  }

  @ParameterizedTest
  @CsvSource({"'no,yes', 0", "'low,middle,high', 2"})
  void effectsOnClassesAreThoseOnTheProbabilityThatNewRowsGet(String classes, int output) {
    Network network = network("flag,noise", "classes=" + classes);
    List<Sample> rows = new ArrayList<>();
    for (int i = 0; i < 4000; i++) {
      int flag = random.nextInt(2);
      boolean isLast = random.nextDouble() < 0.2 + 0.6 * flag;
      int label = isLast ? Math.max(1, output) : random.nextInt(Math.max(1, output));
      rows.add(Sample.dense(i % 2, new double[] {flag, random.nextGaussian()}, label));
    }
    MetricsAggregator result = Simulator.run(network, rows, prediction -> {});
    Forecasters saved = result.forecasters();
    double served = 0;
    for (int i = 0; i < 1000; i++) {
      int flag = i / 2 % 2;
      Sample row = Sample.dense(i % 2, new double[] {flag, random.nextGaussian()}, Double.NaN);
      Forecast forecast = saved.of(row).forecast(row, 1);
      double chance = output == 0 ? forecast.prediction() : forecast.probabilities().get(output);
      served += (2 * flag - 1) * chance / 500;
    }
    Explanation explanation = Explanation.of(network.predictor(), result).orElseThrow();
    Drivers.Driver flag = explanation.drivers().get(0);
    assertThat(List.of(flag.position(), flag.output())).containsExactly(0, output);
    assertThat(flag.effect()).isCloseTo(served, within(0.02)).isCloseTo(0.6, within(0.1));
    assertThat(explanation.shares().get("neighbours")).isLessThan(0.25);
  }

  @Test
  void aWordIsComparedWithItsAbsence() {
    Explanation explanation =
        explain(
            network("x", "gossip=sparse dimension=10000"),
            i -> {
              int word = 100 + random.nextInt(10);
              return Sample.sparse(
                  i % 2,
                  new int[] {0, word},
                  new double[] {random.nextGaussian(), 1},
                  (word == 104 ? 40 : 20) + random.nextGaussian());
            });
    assertThat(explanation.drivers().get(0).position()).isEqualTo(104);
    assertThat(driver(explanation, 104).effect()).isCloseTo(20, within(5.0));
  }

  @Test
  void theFirstRecipeKeepsNoRows() {
    Network network = network("x", "recipe=1");
    List<Sample> rows = Fixtures.samples(2, 1, 100, 1);
    assertThat(Explanation.of(network.predictor(), Simulator.run(network, rows, prediction -> {})))
        .isEmpty();
  }

  @Test
  void aRestoredJobHasTheSameExplanation() throws IOException {
    Network network = network("a,b", "agents=2");
    List<Sample> rows = Fixtures.samples(2, 2, 1000, 1);
    Simulator first = new Simulator(network, RuntimeConfig.DEFAULT, prediction -> {});
    rows.subList(0, 700).forEach(first::offer);
    Simulator restored = first.fork();
    rows.subList(700, 1000).forEach(restored::offer);
    assertThat(Explanation.of(network.predictor(), restored.finish()))
        .isPresent()
        .isEqualTo(
            Explanation.of(network.predictor(), Simulator.run(network, rows, prediction -> {})));
  }
}
