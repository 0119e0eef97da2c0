package deco.core.forecast;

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
import deco.core.input.Limits;
import deco.core.metrics.MetricsAggregator;
import deco.core.plan.GossipCost;
import deco.core.plan.Network;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The forecaster on rows that are out of order, wild, or at the ends of the range of numbers. */
class ForecasterTest {
  private static final long DAY = 86_400_000;
  private static final int DAYS = 200;
  private static final String SETTINGS =
      "learner=auto experts=forecaster dimension=1 interval=0.9 ";

  private final Random random = new Random(4);

  private static double truth(long day) {
    return 100 + 10 * Math.floorMod(day, 7);
  }

  private static Sample row(long day, double feature, double label) {
    return Sample.dense(0, new double[] {feature}, label).withTime(day * DAY);
  }

  private List<Sample> days() {
    return IntStream.range(0, DAYS)
        .mapToObj(day -> row(day, 0, truth(day) + random.nextGaussian()))
        .collect(Collectors.toList());
  }

  private static Forecaster learn(String settings, List<Sample> rows) {
    List<Prediction> predictions = new ArrayList<>();
    Forecasters saved =
        Simulator.run(Fixtures.network(SETTINGS + "agents=1 " + settings), rows, predictions::add)
            .forecasters();
    assertThat(predictions).hasSize(rows.size()).allMatch(one -> Double.isFinite(one.prediction()));
    return saved.agents().get(0);
  }

  private static void assertFollowsTheWeek(List<Sample> rows) {
    Forecaster model = learn("", rows);
    assertThat(model.time().time()).isEqualTo((DAYS - 1) * DAY);
    for (int day = DAYS; day < DAYS + 14; day++) {
      assertThat(model.forecast(row(day, 0, Double.NaN), 1).prediction())
          .isCloseTo(truth(day), within(3.0));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {-20_000, -50, 215, 30_000})
  void oneWrongDateCostsNothing(int day) {
    List<Sample> rows = days();
    rows.set(100, row(day, 0, 130));
    assertFollowsTheWeek(rows);
  }

  @Test
  void aWrongFirstDateCostsNothing() {
    List<Sample> rows = days();
    rows.set(0, row(30_000, 0, 130));
    assertFollowsTheWeek(rows);
  }

  @Test
  void aFewRowsWithWildDatesCostTheSeriesNothing() {
    List<Sample> rows = days();
    rows.addAll(DAYS - 2, IntStream.range(0, 8).mapToObj(i -> row(30_000 + i, 0, 5)).toList());
    assertFollowsTheWeek(rows);
  }

  private static double[] nextWeek(List<Sample> rows, String settings) {
    Forecaster model =
        Simulator.run(Fixtures.network(SETTINGS + "agents=1 " + settings), rows, one -> {})
            .forecasters()
            .agents()
            .get(0);
    return IntStream.range(DAYS, DAYS + 7)
        .mapToDouble(day -> model.forecast(row(day, Double.NaN, Double.NaN), 1).prediction())
        .toArray();
  }

  @Test
  void totalsThatAreUpdatedAllDayGiveTheForecastOfTheLastOnes() {
    List<Sample> rows = days();
    List<Sample> updates =
        rows.stream()
            .flatMap(
                row ->
                    DoubleStream.of(0.2, 0.7, 1)
                        .mapToObj(part -> row.withLabel(part * row.label())))
            .toList();
    assertThat(nextWeek(updates, "")).containsExactly(nextWeek(rows, ""), within(0.3));
  }

  @Test
  void aReplayChangesNothingAndCorrectionsUndoWeeksOfGarbage() {
    List<Sample> rows = days();
    List<Sample> replayed = new ArrayList<>(rows);
    replayed.addAll(150, rows.subList(20, 150));
    assertThat(nextWeek(replayed, "")).containsExactly(nextWeek(rows, ""), within(0.05));

    List<Sample> spoiled = new ArrayList<>(rows);
    IntStream.range(170, 195).forEach(day -> spoiled.set(day, rows.get(day).withLabel(9e4 + day)));
    assertThat(nextWeek(spoiled, "time-column=t exclude=1970-06-20..1970-07-14"))
        .containsExactly(nextWeek(rows, ""), within(1.5));
    spoiled.addAll(rows.subList(170, 195));
    assertThat(nextWeek(spoiled, "")).containsExactly(nextWeek(rows, ""), within(0.5));
  }

  @Test
  void aRowWithoutALabelGivesItsDayTheFeaturesThatAForecastLacks() {
    List<Sample> rows = new ArrayList<>();
    for (Sample row : days()) {
      double price = 5 + random.nextGaussian();
      rows.add(row(row.time() / DAY, price, row.label() - 10 * (price - 5)));
    }
    double[] without = nextWeek(rows, "");
    rows.addAll(DAYS - 3, List.of(row(DAYS + 2, 6, Double.NaN), row(DAYS + 2, 3.5, Double.NaN)));
    double[] with = nextWeek(rows, "");
    assertThat(with[2]).isCloseTo(truth(DAYS + 2) + 15, within(2.5));
    assertThat(with[3]).isCloseTo(without[3], within(0.05));
  }

  @Test
  void aFewSalesOnAClosedDayDoNotBlowTheNextDayUp() {
    List<Sample> rows = new ArrayList<>();
    double level = 1000;
    for (int day = 0; day < DAYS; day++) {
      level *= 1 + random.nextGaussian() / 20;
      rows.add(row(day, 0, day == DAYS - 1 ? level / 5 : day % 7 == (DAYS - 1) % 7 ? 0 : level));
    }
    assertThat(nextWeek(rows, "")[0]).isBetween(level / 2, 2 * level);
  }

  @Test
  void aLabelThatMostlyStaysIsPredictedExactly() {
    List<Sample> rows =
        IntStream.range(0, DAYS)
            .mapToObj(day -> row(day, 0, day % 23 < 2 ? 8 + random.nextDouble() : 10))
            .toList();
    assertThat(nextWeek(rows, "")[0]).isEqualTo(10);
  }

  /** The young store opened after the last Easter. */
  @Test
  void aSeriesLearnsAHolidayFromTheOthers() {
    long start = LocalDate.of(2022, 1, 1).toEpochDay();
    List<Long> goodFridays =
        Stream.of("2022-04-15", "2023-04-07", "2024-03-29")
            .map(date -> LocalDate.parse(date).toEpochDay())
            .toList();
    long next = goodFridays.get(2);
    List<Sample> rows = new ArrayList<>();
    for (long day = start; day < next - 10; day++) {
      double usual =
          goodFridays.contains(day) ? 0 : truth(day) * (goodFridays.contains(day + 1) ? 1.5 : 1);
      for (int agent = day < next - 90 ? 1 : 0; agent < 4; agent++) {
        rows.add(
            Sample.dense(
                    agent, new double[1], usual * (1 + agent) * (1 + random.nextGaussian() / 100))
                .withTime(day * DAY));
      }
    }
    Forecaster young =
        Simulator.run(
                Fixtures.network(SETTINGS + "agents=4 rounds=time:1d time-column=t holidays=DE"),
                rows,
                one -> {})
            .forecasters()
            .agents()
            .get(0);
    assertThat(young.forecast(row(next, 0, Double.NaN), 1).prediction())
        .isLessThan(0.05 * truth(next));
    assertThat(young.forecast(row(next - 1, 0, Double.NaN), 1).prediction())
        .isCloseTo(1.5 * truth(next - 1), withinPercentage(8));
    assertThat(young.forecast(row(next - 7, 0, Double.NaN), 1).prediction())
        .isCloseTo(truth(next), withinPercentage(3));
  }

  @Test
  void theStepIsFoundThoughTheFirstRowsHaveGaps() {
    List<Sample> rows = days();
    rows.removeIf(row -> row.time() < 100 * DAY && row.time() % (7 * DAY) != 0);
    assertFollowsTheWeek(rows);
  }

  @Test
  void rowsThatComeLateTakeTheirSlots() {
    List<Sample> rows = days();
    for (int i = 40; i < DAYS - 1; i += 9) {
      Collections.swap(rows, i, i + 1);
    }
    assertFollowsTheWeek(rows);
  }

  @Test
  void aSeriesGoesOnAfterAPauseOfYears() {
    List<Sample> rows = days();
    IntStream.range(0, DAYS - 3)
        .forEach(i -> rows.set(i, rows.get(i).withTime((i - 7 * 200L) * DAY)));
    assertFollowsTheWeek(rows);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-140, 1e-6, 1e9, 1e140, -1})
  void theLabelsUnitDoesNotMatter(double unit) {
    Forecaster model =
        learn("", days().stream().map(row -> row.withLabel(unit * row.label())).toList());
    Forecast forecast = model.forecast(row(DAYS + 3, 0, Double.NaN), 1);
    assertThat(forecast.prediction() / unit).isCloseTo(truth(DAYS + 3), withinPercentage(2));
    assertThat((forecast.upper() - forecast.lower()) / Math.abs(unit)).isBetween(2.0, 8.0);
  }

  @Test
  void spikesZerosAndMissingFeaturesGiveNoNaN() {
    double[] values = {0, 0, 1, Double.NaN, 1e-300, Limits.MAGNITUDE, -Limits.MAGNITUDE, 5, 7};
    List<Sample> rows =
        IntStream.range(0, 1500)
            .mapToObj(
                day ->
                    row(
                        day,
                        values[random.nextInt(day < 500 ? 4 : values.length)],
                        day < 40 ? 0 : values[4 + random.nextInt(day < 800 ? 2 : 5)]))
            .toList();
    Forecaster model = learn("", rows);
    for (long ahead : new long[] {1, 2, 100, 1_000_000}) {
      Forecast forecast = model.forecast(row(1499 + ahead, 1, Double.NaN), 1);
      assertThat(
              DoubleStream.of(
                  forecast.prediction(),
                  forecast.lower(),
                  forecast.upper(),
                  forecast.distribution().mean()))
          .allMatch(Double::isFinite);
    }
  }

  @Test
  void aFeatureCountsWhereItIsKnownAndWidensTheIntervalWhereItIsNot() {
    List<Sample> rows =
        days().stream()
            .map(
                row -> {
                  double price = 5 + random.nextGaussian();
                  return row(row.time() / DAY, price, row.label() - 10 * (price - 5));
                })
            .toList();
    Forecaster model = learn("", rows);
    Forecast known = model.forecast(row(DAYS + 9, 4, Double.NaN), 1);
    Forecast unknown = model.forecast(row(DAYS + 9, Double.NaN, Double.NaN), 1);
    assertThat(known.prediction()).isCloseTo(truth(DAYS + 9) + 10, within(2.0));
    assertThat(unknown.prediction()).isCloseTo(truth(DAYS + 9), within(6.0));
    assertThat(unknown.upper() - unknown.lower())
        .isGreaterThan(3 * (known.upper() - known.lower()));
  }

  @Test
  void aFeatureFarOutOfItsRangeCannotBlowAForecastUp() {
    List<Sample> rows =
        days().stream()
            .map(
                row -> {
                  double price = 5 + random.nextGaussian();
                  return row(row.time() / DAY, price, row.label() + 10 * price);
                })
            .toList();
    assertThat(learn("", rows).forecast(row(DAYS, 500, Double.NaN), 1).prediction())
        .isBetween(150.0, 300.0);
  }

  @Test
  void quantilesNeverCrossAndAQuantileLossPredictsItsOwn() {
    List<Sample> rows = days();
    Sample next = row(DAYS + 2, 0, Double.NaN);
    Forecast median = learn("", rows).forecast(next, 1);
    assertThat(
            IntStream.range(1, 100)
                .mapToDouble(level -> median.distribution().quantile(level / 100.0))
                .toArray())
        .isSorted();
    assertThat(median.distribution().quantile(0.5)).isEqualTo(median.prediction());
    assertThat(learn("loss=quantile:0.9", rows).forecast(next, 1).prediction())
        .isEqualTo(median.distribution().quantile(0.9))
        .isGreaterThan(median.prediction() + 0.5);
  }

  /** Five old series, of any size, have shown that growth goes on. A new one has only four rows. */
  @Test
  void aYoungSeriesLearnsFromItsNeighboursByTheGossipThatThePlanCounts() {
    int agents = 6;
    List<Sample> rows =
        IntStream.range(0, 60 * agents)
            .filter(i -> i % agents > 0 || i >= 56 * agents)
            .mapToObj(
                i ->
                    Sample.dense(
                            i % agents,
                            new double[1],
                            Math.pow(10, i % agents)
                                * (100 + 3 * (i / agents) + random.nextGaussian() / 2))
                        .withTime(i / agents * 365 * DAY))
            .toList();
    double[] errors = new double[2];
    for (int ring = 0; ring < 2; ring++) {
      Network network =
          Fixtures.network(
              SETTINGS + "rounds=time:365d agents=" + agents + (ring == 1 ? "" : " graph=none"));
      MetricsAggregator result = Simulator.run(network, rows, prediction -> {});
      errors[ring] =
          Math.abs(
              result
                      .forecasters()
                      .agents()
                      .get(0)
                      .forecast(row(65 * 365, 0, Double.NaN), 1)
                      .prediction()
                  - (100 + 3 * 65));
      assertThat((double) result.now().totals().bits())
          .isCloseTo(GossipCost.of(network, 60).bits(), withinPercentage(2));
    }
    assertThat(errors[1]).isLessThan(errors[0] / 2);
  }
}
