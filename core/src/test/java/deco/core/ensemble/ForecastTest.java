package deco.core.ensemble;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import deco.core.Fixtures;
import deco.core.Prediction;
import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.engine.Forecast;
import deco.core.engine.Forecaster;
import deco.core.engine.Forecasters;
import deco.core.metrics.MetricsAggregator;
import deco.core.model.ModelDocument;
import deco.core.model.ModelFile;
import deco.core.plan.Network;
import deco.core.plan.RuntimeConfig;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A saved model must forecast rows at any distance, and the job must serve what the model would.
 */
class ForecastTest {
  private static final String AUTO = "learner=auto recipe=2 dimension=1 ";
  private static final double[] WEEK = {0, 2, 5, 10, 25, 40, -30};
  private static final ZonedDateTime START = ZonedDateTime.parse("2024-01-01T00:00Z");

  private final Random random = new Random(5);

  /** A row of an agent at a step, with its label free of noise. */
  private interface Source {
    Sample row(int agent, int step);
  }

  private static Sample at(ZonedDateTime time, int agent, double feature, double label) {
    return Sample.dense(agent, new double[] {feature}, label)
        .withTime(time.toInstant().toEpochMilli())
        .withUtcOffset(time.getOffset().getTotalSeconds());
  }

  private static List<Sample> rows(Source source, int agents, int from, int to) {
    return IntStream.range(from * agents, to * agents)
        .mapToObj(i -> source.row(i % agents, i / agents))
        .toList();
  }

  private List<Sample> noisy(List<Sample> rows, double noise) {
    return rows.stream()
        .map(row -> row.withLabel(row.label() + noise * random.nextGaussian()))
        .toList();
  }

  private static Forecasters saved(Network network, MetricsAggregator learned) {
    return ModelFile.parse(ModelDocument.of(network.used(), network, learned).json(), "the model")
        .forecasters();
  }

  private static Forecasters learn(String settings, List<Sample> rows) {
    Network network = Fixtures.network(AUTO + settings);
    return saved(network, Simulator.run(network, rows, prediction -> {}));
  }

  private static double error(Forecasters model, List<Sample> rows) {
    return rows.stream()
        .mapToDouble(row -> model.of(row).forecast(row, 1).loss(row.label()))
        .average()
        .orElseThrow();
  }

  private Source sales(boolean scales) {
    return (store, day) -> {
      double price = 2 + random.nextDouble(2);
      double level = 100 * (1 + store);
      return at(
          START.plusDays(day),
          store,
          price,
          level - 8 * price + WEEK[day % 7] * (scales ? level / 100 : 1));
    };
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void nextWeekBeatsTheSameDayOfLastWeek(boolean scales) {
    Source sales = sales(scales);
    Forecasters model = learn("agents=3", noisy(rows(sales, 3, 0, 364), 4));
    // Repeating last week is off by its noise and by the change of price: about 6.
    assertThat(error(model, rows(sales, 3, 364, 371))).isLessThan(4);
  }

  @Test
  void theWeekKeepsItsPlaceThroughGaps() {
    Source sales = sales(false);
    List<Sample> some =
        rows(sales, 1, 0, 364).stream().filter(row -> random.nextInt(5) > 0).toList();
    assertThat(error(learn("agents=1", noisy(some, 4)), rows(sales, 1, 375, 382))).isLessThan(4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"agents=2", "agents=2 time-zone=Europe/Berlin"})
  void theDayFollowsTheLocalClockWhenDaylightSavingEnds(String settings) {
    ZonedDateTime first = ZonedDateTime.parse("2024-09-15T00:00+02:00[Europe/Berlin]");
    Source load =
        (site, hour) ->
            at(first.plusHours(hour), site, 0, first.plusHours(hour).getHour() == 18 ? 130 : 50);
    Forecasters model = learn(settings, noisy(rows(load, 2, 0, 40 * 24), 2));
    assertThat(error(model, rows(load, 2, 40 * 24, 47 * 24))).isLessThan(1.5);
  }

  @Test
  void monthlyRowsGetTheYear() {
    Source sales =
        (store, month) ->
            at(START.plusMonths(month), store, 0, month % 12 == 11 ? 320 : 160 + 5 * (month % 12));
    assertThat(error(learn("agents=1", noisy(rows(sales, 1, 0, 120), 5)), rows(sales, 1, 120, 132)))
        .isLessThan(5);
  }

  @Test
  void aLateLabelHardlyChangesTheLossOfAPeriod() {
    double[] day = Fixtures.gaussian(random, 24, 12);
    List<Sample> rows =
        noisy(
            rows((agent, hour) -> Sample.dense(0, new double[1], 50 + day[hour % 24]), 1, 0, 6000),
            1);
    double atOnce = lossOf("agents=1", rows);
    assertThat(lossOf("agents=1 label-delay=1", rows)).isLessThan(1.15 * atOnce);
  }

  private static double lossOf(String settings, List<Sample> rows) {
    return Simulator.run(Fixtures.network(AUTO + settings), rows, prediction -> {})
        .now()
        .totals()
        .meanLoss();
  }

  @Test
  void rowsWithoutLabelsAtTheEndGetWhatTheSavedModelSays() {
    Source sales = sales(true);
    List<Sample> future = rows(sales, 3, 200, 207);
    List<Sample> all = new ArrayList<>(noisy(rows(sales, 3, 0, 200), 4));
    future.forEach(row -> all.add(row.withLabel(Double.NaN)));
    Network network = Fixtures.network(AUTO + "agents=3 rounds=time:1d");
    List<Prediction> served = new ArrayList<>();
    Forecasters model = saved(network, Simulator.run(network, all, served::add));
    served.removeIf(prediction -> prediction.index() >= 0);
    assertThat(served).hasSameSizeAs(future);
    for (int i = 0; i < future.size(); i++) {
      assertThat(served.get(i).prediction())
          .isCloseTo(
              model.of(future.get(i)).forecast(future.get(i), 1).prediction(), withinPercentage(1));
    }
  }

  @Test
  void rowsThatAllWaitedForTheirLabelsTeachTheRightModel() {
    List<Sample> rows =
        IntStream.range(0, 3000)
            .mapToObj(
                i -> {
                  double feature = random.nextDouble(10);
                  return at(START.plusSeconds(i), 0, feature, 3 * feature).withId(i);
                })
            .toList();
    List<Sample> labels = new ArrayList<>(rows);
    Collections.shuffle(labels, random);
    List<Sample> all =
        Stream.concat(
                rows.stream().map(row -> row.withLabel(Double.NaN)),
                labels.stream()
                    .map(row -> Sample.labelOnly(0, row.label()).withId((Long) row.id())))
            .toList();
    assertThat(
            error(
                learn("agents=1 label-wait=1d", all),
                List.of(at(START.plusSeconds(3000), 0, 5, 15))))
        .isLessThan(1);
  }

  private static DoubleSummaryStatistics ends(String settings, List<Sample> rows) {
    DoubleSummaryStatistics ends = new DoubleSummaryStatistics();
    Simulator simulator =
        new Simulator(
            Fixtures.network(AUTO + "agents=1 interval=0.9 " + settings),
            RuntimeConfig.DEFAULT,
            one ->
                DoubleStream.of(one.lower(), one.prediction().prediction(), one.upper())
                    .filter(Double::isFinite)
                    .forEach(ends),
            rejection -> {});
    rows.forEach(simulator::offer);
    return ends;
  }

  @Test
  void predictionsKeepToTheRangeAndStayAtZeroOrMoreUntilALabelIsNegative() {
    Source amounts =
        (agent, day) -> {
          double price = random.nextDouble(10);
          return at(START.plusDays(day), 0, price, 12 - 3 * price);
        };
    List<Sample> signed = rows(amounts, 1, 0, 500);
    List<Sample> counts =
        signed.stream().map(row -> row.withLabel(Math.max(0, Math.rint(row.label())))).toList();
    assertThat(ends("", counts).getMin()).isZero();
    assertThat(ends("", signed).getMin()).isLessThan(-15);
    assertThat(ends("range=-2..5", signed)).extracting("min", "max").containsExactly(-2.0, 5.0);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 0.9, 0.99})
  void intervalsCoverTheirShareWhileTheNoiseChanges(double level) {
    List<Sample> rows =
        rows(
            (agent, hour) ->
                at(
                    START.plusHours(hour),
                    0,
                    0,
                    100 + (hour / 300 % 2 == 0 ? 1 : 8) * random.nextExponential()),
            1,
            0,
            8000);
    assertThat(
            Simulator.run(
                    Fixtures.network(AUTO + "agents=1 interval=" + level), rows, prediction -> {})
                .now()
                .totals()
                .coverage())
        .isCloseTo(level, within(0.015));
  }

  @Test
  void aRandomWalksIntervalWidensWithTheDistance() {
    double[] level = {1000};
    Forecaster model =
        learn(
                "agents=1 interval=0.9",
                rows(
                    (agent, hour) ->
                        Sample.dense(0, new double[1], level[0] += random.nextGaussian()),
                    1,
                    0,
                    20_000))
            .general();
    Sample row = Sample.dense(0, new double[1], Double.NaN);
    for (int ahead : new int[] {1, 6, 24, 96}) {
      Forecast forecast = model.forecast(row, ahead);
      assertThat(forecast.upper() - forecast.lower())
          .isCloseTo(2 * 1.645 * Math.sqrt(ahead), withinPercentage(45));
    }
  }
}
