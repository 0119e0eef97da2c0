package deco.core.agent;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Fixtures;
import deco.core.Sample;
import deco.core.plan.RuntimeConfig;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** No prediction may depend on a label that was not yet known. */
class LabelTimingTest {
  private static final int AGENTS = 3;
  private static final int CHANGED = 150;

  /** A row a minute for each agent, with labels that wander, so that tracking counts. */
  private static List<Sample> rows(double change) {
    List<Sample> rows = Fixtures.samples(AGENTS, 3, 240, 4);
    return IntStream.range(0, rows.size())
        .mapToObj(
            i ->
                rows.get(i)
                    .withLabel(
                        rows.get(i).label() + 3 * Math.sin(i / 20.0) + (i == CHANGED ? change : 0))
                    .withId(i)
                    .withTime(i / AGENTS * 60_000L))
        .toList();
  }

  private static Map<Object, Double> predictions(String settings, List<Sample> rows) {
    Map<Object, Double> found = new HashMap<>();
    Simulator.run(
        Fixtures.network("agents=3 dimension=3 " + settings),
        rows,
        prediction -> found.put(prediction.id(), prediction.prediction()));
    return found;
  }

  @ParameterizedTest
  @CsvSource({
    "learner=auto recipe=2,1",
    "track=true,1",
    "learner=auto recipe=2 batch=4,1",
    "learner=auto recipe=2 rounds=time:5min,1",
    "learner=auto recipe=2 label-delay=0,1",
    "learner=auto recipe=1,1",
    "learner=auto recipe=2 interval=0.9 range=-50..50,1",
    "learner=auto recipe=1 label-delay=5,6",
    "learner=auto recipe=2 label-delay=5,6",
    "learner=auto recipe=2 label-delay=5 batch=4,6",
    "learner=auto recipe=2 label-delay=10min rounds=time:1min,10",
    "learner=adaptive label-delay=5,6"
  })
  void aLabelFirstShowsInItsAgentsFirstPredictionAfterItIsKnown(String settings, int rowsLater) {
    Map<Object, Double> plain = predictions(settings, rows(0));
    Map<Object, Double> changed = predictions(settings, rows(-7));
    assertThat(LongStream.range(0, 240).filter(id -> !plain.get(id).equals(changed.get(id))).min())
        .hasValue(CHANGED + (long) AGENTS * rowsLater);
  }

  @Test
  void theBaselinesWaitForLabelsToo() {
    List<Sample> ramp =
        IntStream.range(0, 100).mapToObj(i -> Sample.dense(0, new double[1], i)).toList();
    assertThat(
            Simulator.run(
                    Fixtures.network("agents=1 dimension=1 label-delay=3"), ramp, prediction -> {})
                .now()
                .totals()
                .meanLastLabelLoss())
        .isEqualTo((1 + 2 + 3 + 96 * 4) / 100.0);
  }

  /**
   * Each row is asked about before its label comes, while the labels before it wait for their
   * round.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {"batch=1", "batch=7", "rounds=time:30min", "rounds=time:30min label-wait=1h"})
  void aServedRowAndItsIntervalKnowAllLabelsBeforeItAndNotItsOwn(String settings) {
    List<Map<Object, String>> runs = new ArrayList<>();
    for (double change : new double[] {0, -7}) {
      Map<Object, String> served = new HashMap<>();
      Simulator simulator =
          new Simulator(
              Fixtures.network(
                  "agents=3 dimension=3 learner=auto recipe=2 interval=0.9 " + settings),
              RuntimeConfig.DEFAULT,
              one ->
                  served.putIfAbsent(
                      one.prediction().id(),
                      one.prediction().prediction() + " " + one.lower() + " " + one.upper()),
              rejection -> {});
      for (Sample row : rows(change)) {
        simulator.offer(row.withLabel(Double.NaN));
        simulator.offer(row);
      }
      runs.add(served);
    }
    List<Long> differing =
        LongStream.range(0, 240)
            .filter(id -> !runs.get(0).get(id).equals(runs.get(1).get(id)))
            .boxed()
            .toList();
    assertThat(differing).contains((long) CHANGED + AGENTS).allMatch(id -> id > CHANGED);
  }
}
