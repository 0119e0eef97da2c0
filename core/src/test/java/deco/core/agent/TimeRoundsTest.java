package deco.core.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import deco.core.Fixtures;
import deco.core.Sample;
import deco.core.metrics.Totals;
import deco.core.plan.RuntimeConfig;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimeRoundsTest {
  private final Map<Object, Long> roundOf = new LinkedHashMap<>();
  private Simulator simulator;
  private long ids;

  private void start(String settings) {
    simulator =
        new Simulator(
            Fixtures.network("agents=3 dimension=1 rounds=time:10s " + settings),
            new RuntimeConfig(Duration.ofSeconds(1), 20_000),
            prediction -> assertThat(roundOf.put(prediction.id(), prediction.round())).isNull());
  }

  /** Gives an agent a sample at each of some seconds, and returns the last one's id. */
  private long offer(int agent, long from, long to) {
    LongStream.range(from, to)
        .forEach(
            second ->
                simulator.offer(
                    Sample.dense(agent, new double[] {1}, 1)
                        .withId(++ids)
                        .withTime(1000 * second)));
    return ids;
  }

  private Totals finish() {
    Totals totals = simulator.finish().now().totals();
    assertThat(roundOf).as("no sample is dropped").hasSize((int) ids);
    return totals;
  }

  @Test
  void aRoundTakesAWindowHoweverManyOrFewSamplesItHas() {
    start("");
    long last = offer(0, 0, 20);
    assertThat(roundOf).hasSize(10);
    long quiet = offer(1, 25, 26);
    assertThat(roundOf).hasSize(20).containsEntry(last, 1L);
    assertThat(finish().rounds()).isEqualTo(3);
    assertThat(roundOf).containsEntry(quiet, 2L);
  }

  @Test
  void aLongGapCostsNoRounds() {
    start("");
    offer(0, 0, 20);
    offer(0, 3_000_000_000L, 3_000_000_020L);
    Totals totals = finish();
    assertThat(List.of(totals.rounds(), totals.late())).containsExactly(4L, 0L);
  }

  @ParameterizedTest
  @CsvSource({"seed=0,2,1", "lateness=8s,1,0"})
  void aSampleAfterItsRoundIsLearnedInTheNextAndCounted(String settings, long round, long late) {
    start(settings);
    offer(0, 0, 25);
    long straggler = offer(1, 17, 18);
    assertThat(finish().late()).isEqualTo(late);
    assertThat(roundOf).containsEntry(straggler, round);
  }

  @ParameterizedTest
  @CsvSource({"0,4000000000", "15,4000000000", "15,-4000000000"})
  void oneWildTimeMakesNoOtherLateAndIsLearnedSoon(long place, long second) {
    start("");
    offer(0, 0, place);
    long wild = offer(0, second, second + 1);
    offer(0, place, 50);
    assertThat(roundOf).hasSize(41).containsEntry(wild, place / 10);
    Totals totals = finish();
    assertThat(List.of(totals.rounds(), totals.late())).containsExactly(5L, 1L);
  }

  @Test
  void aWindowLargerThanTheBufferIsNamed() {
    start("");
    assertThatThrownBy(() -> IntStream.range(0, 1000).forEach(i -> offer(0, 0, 1)))
        .hasMessageContainingAll("buffer-limit", "shorter window");
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 7})
  void soAreAFewWildTimesInARow(int count) {
    start("");
    offer(0, 0, 15);
    long wild = offer(0, 4_000_000_000L, 4_000_000_000L + count);
    offer(0, 15, 50);
    assertThat(roundOf).hasSize(40 + count).containsEntry(wild, 1L);
    assertThat(finish().late()).isEqualTo(count);
  }

  @ParameterizedTest
  @ValueSource(ints = {8, 30})
  void manyWildTimesOfOneSeriesHoldUpNeitherItNorTheOthers(int count) {
    start("");
    offer(0, 0, 15);
    long wild = offer(1, 4_000_000_000L, 4_000_000_000L + count);
    offer(1, 15, 16);
    offer(0, 15, 50);
    assertThat(roundOf).hasSize(41 + count).containsEntry(wild, 1L);
    assertThat(finish().late()).isEqualTo(count);
  }

  @ParameterizedTest
  @CsvSource({"recipe=3,0", "recipe=2,30", "label-wait=1h,30"})
  void rowsOfTheFutureMakeNoLabelLateUnlessTheyWaitForTheirOwn(String settings, long late) {
    start("learner=auto " + settings);
    offer(0, 0, 20);
    for (long second = 20; second < 160; second++) {
      simulator.offer(
          Sample.dense(0, new double[] {1}, Double.NaN).withId(++ids).withTime(1000 * second));
    }
    offer(0, 20, 50);
    assertThat(finish().late()).isEqualTo(late);
  }
}
