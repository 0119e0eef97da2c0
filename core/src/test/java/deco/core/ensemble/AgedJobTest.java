package deco.core.ensemble;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import deco.core.Fixtures;
import deco.core.Prediction;
import deco.core.Sample;
import deco.core.agent.Agents;
import deco.core.agent.Simulator;
import deco.core.engine.Forecast;
import deco.core.engine.Forecaster;
import deco.core.metrics.Totals;
import deco.core.plan.GossipCost;
import deco.core.plan.Network;
import deco.core.plan.RuntimeConfig;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a job leaves out once it is old: experts that add nothing, and gossip in most rounds. */
class AgedJobTest {
  private static final String AUTO = "learner=auto recipe=2 dimension=2 loss=absolute agents=";

  private static final String HISTORY = AUTO + "1 experts=history interval=0.9";

  private final Random random = new Random(5);

  /**
   * Offers rows, and returns the share of them for which the network and the neighbours had a say.
   */
  private double learn(Simulator simulator, int rows, DoubleUnaryOperator effect) {
    Ensemble ensemble = ensemble(simulator);
    Evidence evidence = ensemble.predictor().newEvidence();
    int withTerms = 0;
    for (int i = 0; i < rows; i++) {
      Sample row = row(0, effect);
      forecast(ensemble, row, 1, evidence);
      withTerms += evidence.own()[0] == evidence.base()[0] ? 0 : 1;
      simulator.offer(row);
    }
    return (double) withTerms / rows;
  }

  private static Ensemble ensemble(Simulator simulator) {
    return ((EnsembleSeries) Agents.series(simulator, 0).own()).ensemble();
  }

  private static Forecast forecast(Ensemble ensemble, Sample row, long ahead, Evidence evidence) {
    ensemble.predictor().predict(row, ahead, evidence);
    return ensemble.keep(evidence);
  }

  private Sample row(int agent, DoubleUnaryOperator effect) {
    double[] features = Fixtures.gaussian(random, 2, 1);
    return Sample.dense(agent, features, effect.applyAsDouble(features[0]) + random.nextGaussian());
  }

  @Test
  void expertsThatAddNothingRestUntilTheStreamChanges() {
    List<Prediction> predictions = new ArrayList<>();
    Simulator simulator =
        new Simulator(Fixtures.network(AUTO + 1), RuntimeConfig.DEFAULT, predictions::add);
    assertThat(learn(simulator, 2000, x -> 3 * x)).isGreaterThan(0.99);
    learn(simulator, 6000, x -> 3 * x);
    assertThat(learn(simulator, 8000, x -> 3 * x)).isLessThan(0.2);
    learn(simulator, 2000, x -> 8 * Math.abs(x));
    predictions.clear();
    assertThat(learn(simulator, 2000, x -> 8 * Math.abs(x))).isEqualTo(1);
    // The noise alone gives 0.8, and the best line about 4.
    assertThat(predictions.stream().mapToDouble(Prediction::loss).average().orElseThrow())
        .isLessThan(1.2);
  }

  /**
   * How forecasts far ahead did: the share that the history had a say in, their error, and their
   * coverage.
   */
  private record Far(double withHistory, double error, double coverage) {}

  private static Far forecastFar(Simulator simulator, int count, IntFunction<Sample> rows) {
    Ensemble ensemble = ensemble(simulator);
    Evidence evidence = ensemble.predictor().newEvidence();
    double withHistory = 0;
    double error = 0;
    double covered = 0;
    for (int i = 0; i < count; i++) {
      Sample row = rows.apply(i);
      Forecast forecast = forecast(ensemble, row, 25, evidence);
      withHistory += evidence.base()[0] == evidence.shared()[0] ? 0 : 1;
      error += Math.abs(forecast.prediction() - row.label());
      covered += forecast.lower() <= row.label() && row.label() <= forecast.upper() ? 1 : 0;
      simulator.offer(row);
    }
    return new Far(withHistory / count, error / count, covered / count);
  }

  private static Simulator withHistory() {
    return new Simulator(Fixtures.network(HISTORY), RuntimeConfig.DEFAULT, prediction -> {});
  }

  @Test
  void theHistoryRestsOnRowsWithoutOrderAndFarIntervalsStillFollowTheErrors() {
    Simulator simulator = withHistory();
    forecastFar(simulator, 20_000, i -> row(0, x -> 3 * x));
    Far resting = forecastFar(simulator, 8000, i -> row(0, x -> 3 * x));
    assertThat(resting.withHistory()).isLessThan(0.2);
    // The noise alone gives 0.8.
    assertThat(resting.error()).isLessThan(0.83);
    assertThat(resting.coverage()).isBetween(0.88, 0.92);
    Far calmer =
        forecastFar(
            simulator,
            8000,
            i -> {
              double[] features = Fixtures.gaussian(random, 2, 1);
              return Sample.dense(0, features, 3 * features[0] + random.nextGaussian() / 2);
            });
    assertThat(calmer.withHistory()).isLessThan(0.5);
    assertThat(calmer.coverage()).isBetween(0.88, 0.92);
  }

  @Test
  void aRestingHistoryWakesWhenASeasonAppears() {
    Simulator simulator = withHistory();
    forecastFar(simulator, 20_000, i -> row(0, x -> 3 * x));
    IntFunction<Sample> seasonal = i -> row(0, x -> 3 * x + (i % 24 < 12 ? 5 : -5));
    forecastFar(simulator, 24 * 60, seasonal);
    Far awake = forecastFar(simulator, 24 * 60, seasonal);
    assertThat(awake.withHistory()).isEqualTo(1);
    // Without the season it would be 5.
    assertThat(awake.error()).isLessThan(1.5);
  }

  @Test
  void aPeriodGivesWayToAMultipleThatFitsFarBetter() {
    Simulator simulator = withHistory();
    Ensemble ensemble = ensemble(simulator);
    for (int period : new int[] {12, 24}) {
      forecastFar(simulator, 24 * 60, i -> row(0, x -> i % period < period / 2 ? 5 : -5));
      assertThat(ensemble.time().grid().shortPeriod()).isEqualTo(period);
    }
  }

  @Test
  void theHistoryOfRowsWithTimesNeverRests() {
    Simulator simulator = withHistory();
    IntFunction<Sample> hourly = i -> row(0, x -> 3 * x).withTime(3_600_000L * i);
    forecastFar(simulator, 20_000, hourly);
    assertThat(forecastFar(simulator, 4000, i -> hourly.apply(20_000 + i)).withHistory())
        .isEqualTo(1);
  }

  private static boolean rests(Ensemble ensemble, Sample row) {
    Evidence evidence = ensemble.predictor().newEvidence();
    forecast(ensemble, row, 25, evidence);
    return Arrays.equals(evidence.base(), evidence.shared());
  }

  /** Offers rows until the first agent's history has begun a rest, and returns its ensemble. */
  private static Ensemble untilItRests(Simulator simulator, IntFunction<Sample> rows) {
    Ensemble ensemble = ensemble(simulator);
    for (int i = 0; i < 1000 || !rests(ensemble, rows.apply(0)); i++) {
      assertThat(i).isLessThan(100_000);
      simulator.offer(rows.apply(i));
    }
    return ensemble;
  }

  @Test
  void theFirstRowWithATimeEndsARest() {
    Simulator simulator = withHistory();
    Ensemble ensemble = untilItRests(simulator, i -> row(0, x -> 3 * x));
    simulator.offer(row(0, x -> 3 * x).withTime(1_000_000));
    assertThat(rests(ensemble, row(0, x -> 3 * x))).isFalse();
  }

  @Test
  void aFeatureThatOnlyAnotherAgentHasVariedCountsInFullAndEndsARest() {
    Simulator simulator =
        new Simulator(
            Fixtures.network(AUTO + "2 experts=history"), RuntimeConfig.DEFAULT, prediction -> {});
    Ensemble ensemble =
        untilItRests(
            simulator,
            i -> {
              double[] features = {random.nextGaussian(), i % 2 * random.nextInt(2)};
              return Sample.dense(
                  i % 2, features, 3 * features[0] + 4 * features[1] + random.nextGaussian());
            });
    Sample usual = Sample.dense(0, new double[] {0, 0}, 0);
    Sample unseen = Sample.dense(0, new double[] {0, 1}, 4);
    Evidence evidence = ensemble.predictor().newEvidence();
    double effect = forecast(ensemble, unseen, 2, evidence).prediction();
    double ofShared = evidence.raw()[0];
    effect -= forecast(ensemble, usual, 2, evidence).prediction();
    assertThat(effect)
        .isCloseTo(ofShared - evidence.raw()[0], withinPercentage(0.001))
        .isGreaterThan(3);
    simulator.offer(Sample.dense(1, usual.values(), 0));
    simulator.offer(unseen);
    assertThat(rests(ensemble, usual)).isFalse();
  }

  @Test
  void aRestingHistoryIsSavedAndServedAsItIs() throws IOException {
    Simulator simulator = withHistory();
    untilItRests(simulator, i -> row(0, x -> 3 * x));
    Ensemble ensemble = ensemble(simulator);
    Forecaster served =
        Fixtures.forecaster(
            Fixtures.network(HISTORY), simulator.group().report(0, true, false).model());
    Sample next = row(0, x -> 3 * x);
    for (long ahead : new long[] {1, 2, 1000}) {
      assertThat(served.forecast(next, ahead))
          .usingRecursiveComparison()
          .withEqualsForType(Double::equals, Double.class)
          .isEqualTo(ensemble.predictor().forecast(next, ahead));
    }
    Simulator restored = simulator.fork();
    List<Sample> rows = Stream.generate(() -> row(0, x -> 3 * x)).limit(9000).toList();
    assertThat(forecastFar(restored, rows.size(), rows::get))
        .isEqualTo(forecastFar(simulator, rows.size(), rows::get));
  }

  @ParameterizedTest
  @ValueSource(strings = {"count", "arrival"})
  void anOldNetworkGossipsLessAndGoesOnAlikeFromItsSavedState(String rounds) throws IOException {
    Network network = Fixtures.network(AUTO + "2 rounds=" + rounds);
    Simulator simulator = new Simulator(network, RuntimeConfig.DEFAULT, prediction -> {});
    IntStream.range(0, 2 * 8201).forEach(i -> simulator.offer(row(i % 2, x -> 3 * x)));
    Simulator restored = simulator.fork();
    for (int i = 0; i < 2 * 600; i++) {
      Sample row = row(i % 2, x -> 3 * x);
      simulator.offer(row);
      restored.offer(row);
    }
    Totals totals = simulator.finish().now().totals();
    assertThat(restored.finish().now().totals()).isEqualTo(totals);
    assertThat(GossipCost.of(network, 8192).substeps()).isEqualTo(4096 + 4096 / 2);
    assertThat((double) totals.bits())
        .isCloseTo(GossipCost.of(network, totals.rounds()).bits(), withinPercentage(1));
  }

  @Test
  void aCounterGivesEachCostAsIfItWereItsFirst() {
    Network network = Fixtures.network(AUTO + "2");
    GossipCost.Counter counter = new GossipCost.Counter(network);
    for (long rounds : new long[] {0, 7, 7, 9000, 40, 2_000_000, 3_000_000}) {
      assertThat(counter.after(rounds)).isEqualTo(GossipCost.of(network, rounds));
    }
  }
}
