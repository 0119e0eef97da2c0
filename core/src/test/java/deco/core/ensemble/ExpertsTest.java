package deco.core.ensemble;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Fixtures;
import deco.core.Prediction;
import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.engine.EngineSetup;
import deco.core.engine.Forecasters;
import deco.core.engine.SeriesTable;
import deco.core.input.Limits;
import deco.core.linear.FeatureScaler;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Totals;
import deco.core.model.Explanation;
import deco.core.plan.Network;
import deco.core.state.Part;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** All experts together, on rows that are hard for them. */
class ExpertsTest {
  private static final String ALL = "learner=auto recipe=2 experts=history,neighbours,neural ";
  private final Random random = new Random(3);

  /** Its columns are usual, constant, zero, spiky, often missing, always missing, and tiny. */
  private double[] awkwardRow(int index) {
    double[] row = Fixtures.gaussian(random, 7, 1);
    row[1] = 7;
    row[2] = 0;
    row[3] *= index % 97 == 3 ? Limits.MAGNITUDE / 10 : 1;
    row[4] = random.nextBoolean() ? Double.NaN : row[4];
    row[5] = Double.NaN;
    row[6] *= 1e-300;
    if (index % 101 == 0) {
      Arrays.fill(row, Double.NaN);
    }
    return row;
  }

  @ParameterizedTest
  @CsvSource({
    "loss=absolute interval=0.9, 0, 1",
    "loss=absolute, 0, 0",
    "loss=quantile:0.9, 0, 1",
    "loss=logistic, 2, 1",
    "loss=logistic, 2, 0",
    "'classes=a,b,c,d', 4, 1",
    "'classes=a,b,c,d', 4, 0"
  })
  void spikesConstantColumnsAndMissingValuesGiveNoNaN(String task, int classes, int slope) {
    Network network = Fixtures.network(ALL + "agents=3 dimension=7 " + task).asSite(true);
    List<Sample> rows = new ArrayList<>();
    for (int i = 0; i < 1500; i++) {
      double[] row = awkwardRow(i);
      double amount = slope * (Double.isNaN(row[0]) ? 1 : Math.abs(row[0]));
      double spike = i % 211 == 5 ? (i % 2 == 0 ? Limits.MAGNITUDE : -Limits.MAGNITUDE) : 0;
      double label =
          classes > 0 ? (int) (2 * amount) % classes : spike == 0 ? amount : slope * spike;
      rows.add(
          network.schema().require(Sample.dense(i % 3, row, label).withTime(i / 3 * 3_600_000L)));
    }
    List<Prediction> predictions = new ArrayList<>();
    MetricsAggregator result = Simulator.run(network, rows, predictions::add);
    assertThat(predictions)
        .hasSize(rows.size())
        .allMatch(one -> Double.isFinite(one.prediction()) && Double.isFinite(one.loss()))
        .allMatch(one -> one.probabilities().stream().allMatch(Double::isFinite));
    assertThat(result.now().totals().meanAloneLoss()).isFinite();
    Forecasters saved = result.forecasters();
    for (Sample row : rows.subList(0, 220)) {
      assertThat(Arrays.stream(saved.of(row).forecast(row, 1).scores())).allMatch(Double::isFinite);
    }
    Explanation explanation = Explanation.of(network.predictor(), result).orElseThrow();
    assertThat(explanation.drivers()).allMatch(driver -> Double.isFinite(driver.size()));
    assertThat(explanation.shares().values()).allMatch(Double::isFinite);
  }

  @ParameterizedTest
  @ValueSource(floats = {1e6f, Float.POSITIVE_INFINITY, Float.NaN})
  void aNetworkThatDivergesIsResetAndCountedAndLearnsAgain(float weight) {
    Network network = Fixtures.network("learner=auto recipe=2 experts=neural agents=1 dimension=1");
    EnsembleSpec spec = spec(network);
    FirstLayer layer = spec.newLayer(1, 0);
    SharedModel shared =
        new SharedModel(
            (row, scores) -> scores[0] = 8,
            new FeatureScaler(new double[2], new double[] {1, 1}),
            layer);
    EngineSetup setup = network.engineSetup();
    SeriesTable<EnsembleSeries> table =
        new SeriesTable<>(setup.series(), new SeriesFactory(spec, setup).kinds(List.of(shared)));
    double before = learn(table, 2000);
    assertThat(table.counts().resets()).isZero();

    float[] numbers = new float[FirstLayer.UNITS + 1 + layer.size()];
    Arrays.fill(numbers, weight);
    layer.restore(Part.of("layer", 1, out -> out.add(2000, 0.003).add(numbers)).open(1));
    assertThat(learn(table, 2000)).isLessThan(1.5 * before);
    assertThat(table.counts().resets()).as("at most once for each head").isBetween(1L, 2L);
  }

  /** Learns a curve that only the network can follow, and returns the mean loss. */
  private double learn(SeriesTable<EnsembleSeries> table, int rows) {
    EnsembleSeries series = table.own();
    double loss = 0;
    for (int i = 0; i < rows; i++) {
      double x = random.nextGaussian();
      Sample row = Sample.dense(0, new double[] {x}, 10 * Math.abs(x));
      series.ensemble().predictor().predict(row, 1, series.scratch());
      loss += series.ensemble().keep(series.scratch()).loss(row.label());
      series.ensemble().learn(row, series.scratch(), 1);
      table.onLearned(series, row);
    }
    return loss / rows;
  }

  /** One row in ten strays from its run, and the features say nothing. */
  @Test
  void trackingUnderSoftmaxBeatsTheLastClassOnRunsOfClasses() {
    List<Sample> rows = new ArrayList<>();
    for (int i = 0, run = 0; i < 6000; i++) {
      run = random.nextInt(100) == 0 ? random.nextInt(5) : run;
      int label = random.nextInt(10) == 0 ? random.nextInt(5) : run;
      rows.add(Sample.dense(0, Fixtures.gaussian(random, 2, 1), label));
    }
    String settings = "learner=auto recipe=2 agents=1 dimension=2 classes=a,b,c,d,e ";
    for (String experts : List.of("history", "history,neighbours,neural")) {
      Totals totals =
          Simulator.run(Fixtures.network(settings + "experts=" + experts), rows, prediction -> {})
              .now()
              .totals();
      assertThat(totals.errorRate()).as(experts).isLessThan(0.8 * totals.lastLabelErrorRate());
    }
  }

  private static EnsembleSpec spec(Network network) {
    return ((EnsembleSeries)
            network.pipeline().engine().engines(network.engineSetup()).apply(0).series().own())
        .ensemble()
        .spec();
  }
}
