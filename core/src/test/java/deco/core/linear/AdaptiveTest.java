package deco.core.linear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import deco.core.Fixtures;
import deco.core.Prediction;
import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.engine.AgentModel;
import deco.core.metrics.MetricsAggregator;
import deco.core.plan.GossipCost;
import deco.core.plan.Network;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AdaptiveTest {
  private static final int COUNT = 12_000;

  /** Half as much again as the noise alone costs. A constant costs five times this. */
  private static final double NEAR_THE_NOISE = 0.6;

  /** Raw rows: far from the origin, in unlike units, with a sparse column and a label near 1000. */
  private static List<Sample> rows(int agents) {
    Random random = new Random(12);
    List<Sample> rows = new ArrayList<>();
    for (int i = 0; i < COUNT; i++) {
      double[] z = Fixtures.gaussian(random, 4, 1);
      double flag = random.nextInt(10) == 0 ? 1 : 0;
      rows.add(
          Sample.dense(
              i % agents,
              new double[] {1 + z[0], 5e4 + 20 * z[1], 1e-6 * z[2], flag, 0},
              1000 + 3 * z[0] - 2 * z[1] + z[2] + 4 * flag + 0.5 * z[3]));
    }
    return rows;
  }

  private static List<Prediction> learn(String settings, List<Sample> rows) {
    List<Prediction> predictions = new ArrayList<>();
    Simulator.run(
        Fixtures.network("learner=adaptive dimension=5 " + settings), rows, predictions::add);
    assertThat(predictions)
        .hasSameSizeAs(rows)
        .allMatch(prediction -> Double.isFinite(prediction.loss()));
    return predictions;
  }

  private static double lateLoss(List<Prediction> predictions) {
    return predictions.stream()
        .skip(COUNT * 2 / 3)
        .mapToDouble(Prediction::loss)
        .average()
        .orElseThrow();
  }

  private static List<Sample> changed(List<Sample> rows, BiConsumer<Integer, double[]> change) {
    return IntStream.range(0, rows.size())
        .mapToObj(
            i -> {
              double[] all = Arrays.copyOf(rows.get(i).values(), 6);
              all[5] = rows.get(i).label();
              change.accept(i, all);
              return Sample.dense(rows.get(i).agent(), Arrays.copyOf(all, 5), all[5]);
            })
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "20,",
    "1,",
    "2,",
    "100,",
    "20,batch=8",
    "20,graph=complete",
    "20,compressor=top-k:2",
    "20,compressor=random-k:2",
    "20,compressor=low-rank:1",
    "20,schedule=linear:0.01"
  })
  void learnsRawRowsWithNothingToTune(int agents, String settings) {
    assertThat(
            lateLoss(
                learn(
                    "agents=" + agents + " " + Objects.requireNonNullElse(settings, ""),
                    rows(agents))))
        .isLessThan(NEAR_THE_NOISE);
  }

  @Test
  void unitsDoNotMatter() {
    List<Prediction> plain = learn("", rows(20));
    double[] units = {1000, 3e-9, 1e40, 0.7, 1, 1e-3};
    List<Prediction> scaled =
        learn(
            "",
            changed(
                rows(20), (i, all) -> Arrays.setAll(all, column -> all[column] * units[column])));
    // Other units round differently, and rounding can tip a quantizer's level or a gradient's sign.
    for (int i = 0; i < 200; i++) {
      assertThat(scaled.get(i).prediction() * 1e3)
          .isCloseTo(plain.get(i).prediction(), within(1e-6));
    }
    assertThat(lateLoss(scaled) * 1e3).isCloseTo(lateLoss(plain), withinPercentage(0.5));
  }

  @ParameterizedTest
  @CsvSource({
    "0,0", "20,0", "40,0", "60,0", "3000,0", "0,3", "100,3", "0,4", "500,4", "0,5", "20,5", "45,5",
    "3000,5"
  })
  void oneWildValueDoesNoLastingHarm(int row, int column) {
    assertThat(
            lateLoss(
                learn(
                    "",
                    changed(rows(20), (i, all) -> all[column] = i == row ? 1e10 : all[column]))))
        .isLessThan(1.03 * lateLoss(learn("", rows(20))));
  }

  @Test
  void aConstantColumnDoesNoHarm() {
    assertThat(lateLoss(learn("", changed(rows(20), (i, all) -> all[4] = 2013))))
        .isLessThan(1.02 * lateLoss(learn("", rows(20))));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, Double.NaN})
  void aFeatureFirstSeenLateIsLearned(double before) {
    assertThat(
            lateLoss(
                learn("", changed(rows(20), (i, all) -> all[2] = i < COUNT / 3 ? before : all[2]))))
        .isLessThan(1.1 * lateLoss(learn("", rows(20))));
  }

  @Test
  void sparseAndDenseRowsGiveTheSameBits() {
    List<Sample> dense = changed(rows(20), (i, all) -> all[0] = i % 7 == 0 ? 0 : all[0]);
    List<Sample> sparse =
        dense.stream()
            .map(
                row -> {
                  int[] indices =
                      IntStream.range(0, 5).filter(column -> row.values()[column] != 0).toArray();
                  return Sample.sparse(
                      row.agent(),
                      indices,
                      Arrays.stream(indices).mapToDouble(column -> row.values()[column]).toArray(),
                      row.label());
                })
            .toList();
    assertThat(learn("", sparse)).isEqualTo(learn("", dense));
  }

  @Test
  void agentsWithUnlikeDataAgreeOnOneModel() {
    List<Sample> rows =
        changed(
            rows(20),
            (i, all) -> {
              all[0] += i % 20;
              all[5] += 3 * (i % 20);
            });
    MetricsAggregator aggregator =
        Simulator.run(Fixtures.network("learner=adaptive dimension=5"), rows, prediction -> {});
    for (LinearModel model :
        List.of(
            aggregator.models().get(0).shared(),
            LinearModel.mean(aggregator.models().stream().map(AgentModel::shared).toList()))) {
      assertThat(
              rows.stream()
                  .mapToDouble(row -> Math.abs(Fixtures.score(model, row) - row.label()))
                  .average()
                  .orElseThrow())
          .isLessThan(1.5);
    }
  }

  @Test
  void oneAgentLearnsWhileTheOthersAreSilent() {
    assertThat(lateLoss(learn("agents=5 rounds=arrival", rows(1)))).isLessThan(NEAR_THE_NOISE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"logistic", "hinge"})
  void learnsTwoClasses(String loss) {
    MetricsAggregator aggregator =
        Simulator.run(
            Fixtures.network("learner=adaptive dimension=5 loss=" + loss),
            changed(rows(20), (i, all) -> all[5] = all[5] > 1000 ? 1 : 0),
            prediction -> {});
    assertThat(aggregator.now().totals().errorRate()).isLessThan(0.06);
  }

  @Test
  void aQuantileIsLearned() {
    List<Prediction> predictions = learn("loss=quantile:0.9", rows(20));
    assertThat(
            predictions.stream()
                    .skip(COUNT / 2)
                    .filter(prediction -> prediction.label() < prediction.prediction())
                    .count()
                / (COUNT / 2.0))
        .isCloseTo(0.9, within(0.03));
  }

  @Test
  void extremeValuesLeaveEverythingFinite() {
    Random random = new Random(13);
    double[] extremes = {0, 1, -1e150, 1e150, 1e-300, Double.MIN_VALUE};
    for (String compressor : List.of("quantize:5", "identity", "low-rank:1")) {
      learn(
          "compressor=" + compressor,
          changed(
              rows(20),
              (i, all) -> Arrays.setAll(all, column -> extremes[random.nextInt(extremes.length)])));
    }
  }

  @Test
  void everyBitIsCounted() {
    Network network = Fixtures.network("learner=adaptive dimension=5");
    long counted = Simulator.run(network, rows(20), prediction -> {}).now().totals().bits();
    // Beyond the regular messages, each agent publishes each of five columns in full at least once.
    assertThat(counted - GossipCost.of(network, COUNT / 20).bits())
        .isBetween(20 * 5 * 131.0, 20 * 10 * 131.0);
  }
}
