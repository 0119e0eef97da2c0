package deco.core.agent;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Fixtures;
import deco.core.Prediction;
import deco.core.Sample;
import deco.core.metrics.Totals;
import deco.core.plan.RuntimeConfig;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LabelJoinTest {
  private final List<Prediction> predictions = new ArrayList<>();
  private final List<String> rejections = new ArrayList<>();
  private Simulator simulator;

  private void start(String settings) {
    start(2, settings);
  }

  private void start(int recipe, String settings) {
    simulator =
        new Simulator(
            Fixtures.network(
                "agents=1 dimension=1 learner=auto label-wait=160s recipe="
                    + recipe
                    + " "
                    + settings),
            RuntimeConfig.DEFAULT,
            detailed -> predictions.add(detailed.prediction()),
            rejection -> rejections.add(rejection.toString()));
    learn(0, 10);
    predictions.clear();
  }

  /** Gives ordinary labelled rows, one a second. */
  private void learn(long from, long to) {
    LongStream.range(from, to)
        .forEach(
            second ->
                simulator.offer(
                    Sample.dense(0, new double[] {second % 3}, second).withTime(1000 * second)));
  }

  private void row(String id, long second) {
    simulator.offer(
        Sample.dense(0, new double[] {1}, Double.NaN).withId(id).withTime(1000 * second));
  }

  private void label(String id, long second) {
    simulator.offer(Sample.labelOnly(0, 50).withId(id).withTime(1000 * second));
  }

  private List<Prediction> of(String id) {
    return predictions.stream().filter(prediction -> id.equals(prediction.id())).toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"rounds=count", "rounds=time:1s"})
  void theLossIsChargedToThePredictionThatWasServed(String settings) {
    start(settings);
    row("a", 10);
    learn(10, 100);
    label("a", 100);
    assertThat(simulator.finish().now().totals().late()).isZero();
    Prediction served = of("a").get(0);
    assertThat(of("a"))
        .containsExactly(
            served,
            new Prediction(
                0,
                100,
                served.round(),
                "a",
                served.prediction(),
                50,
                50 - served.prediction(),
                10_000,
                List.of()));
    assertThat(served.index()).isEqualTo(-1);
    assertThat(served.prediction()).isLessThan(12);
  }

  @Test
  void aLabelThatComesFirstWaitsAndDoesNotShowInThePrediction() {
    start("");
    label("a", 10);
    row("b", 11);
    row("a", 11);
    assertThat(of("a"))
        .extracting(Prediction::prediction)
        .containsExactly(of("b").get(0).prediction(), of("b").get(0).prediction());
    assertThat(of("a").get(1).label()).isEqualTo(50);
  }

  @Test
  void repeatedAndExpiredLabelsAreRejectedWithTheirReasons() {
    start("");
    row("twice", 10);
    row("twice", 10);
    label("twice", 10);
    label("twice", 10);
    row("slow", 10);
    label("orphan", 10);
    assertThat(simulator.currentTotals().now().totals().awaiting()).isOne();
    learn(10, 180);
    label("slow", 180);
    Totals totals = simulator.finish().now().totals();
    assertThat(rejections)
        .satisfiesExactly(
            reason ->
                assertThat(reason).contains("id 'twice'", "a record with this id has already come"),
            reason -> assertThat(reason).contains("id 'twice'", "repeated"),
            reason -> assertThat(reason).contains("id 'orphan'", "no record with this id"),
            reason -> assertThat(reason).contains("id 'slow'", "expired"));
    assertThat(List.of(of("twice").size(), of("slow").size())).containsExactly(2, 1);
    assertThat(List.of(totals.samples(), totals.expired(), totals.awaiting()))
        .containsExactly(181L, 1L, 0L);
  }

  @Test
  void aRecordWhoseWaitRunsOutGetsTheDefaultLabel() {
    start("default-label=-3");
    row("a", 10);
    learn(10, 171);
    assertThat(of("a")).hasSize(1);
    learn(171, 172);
    row("last", 172);
    assertThat(of("a")).extracting(Prediction::label).containsExactly(Double.NaN, -3.0);
    assertThat(simulator.finish().now().totals().expired()).isEqualTo(2);
    assertThat(of("last")).extracting(Prediction::label).containsExactly(Double.NaN, -3.0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"rounds=count", "rounds=arrival", "rounds=time:1s"})
  void underADefaultLabelRowsAreLearnedInTheirOwnOrder(String settings) {
    start(3, "default-label=0 " + settings);
    label("early", 10);
    row("none", 11);
    row("soon", 12);
    row("early", 13);
    label("soon", 14);
    label("soon", 14);
    row("soon", 14);
    learn(14, 170);
    assertThat(predictions).filteredOn(one -> one.id() != null).hasSize(3);
    learn(170, 200);
    assertThat(predictions)
        .filteredOn(one -> one.id() != null && one.index() >= 0)
        .map(one -> one.id() + " " + one.label())
        .containsExactly("none 0.0", "soon 50.0", "early 50.0");
    Totals totals = simulator.finish().now().totals();
    assertThat(List.of(totals.expired(), totals.awaiting())).containsExactly(1L, 0L);
    assertThat(rejections).hasSize(2);
  }

  @Test
  void theSecondRecipeLearnsALabelAtOnceEvenUnderADefault() {
    start("default-label=0");
    row("a", 10);
    label("a", 11);
    assertThat(simulator.currentTotals().now().totals().awaiting()).isZero();
    assertThat(of("a")).extracting(Prediction::label).containsExactly(Double.NaN, 50.0);
  }

  @Test
  void aPartnerThatIsTooLateIsNotJoinedEvenIfTheWatermarkLags() {
    start("");
    row("slow", 10);
    label("slow", 100_000);
    label("early", 10);
    row("early", 100_000);
    assertThat(rejections)
        .satisfiesExactly(
            reason -> assertThat(reason).contains("id 'slow'", "expired"),
            reason -> assertThat(reason).contains("id 'early'", "no record with this id"));
    assertThat(simulator.finish().now().totals().expired()).isEqualTo(2);
    assertThat(predictions).extracting(Prediction::label).containsExactly(Double.NaN, Double.NaN);
  }
}
