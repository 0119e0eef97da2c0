package deco.core.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import deco.core.Fixtures;
import deco.core.Prediction;
import deco.core.Sample;
import deco.core.plan.Fingerprint;
import deco.core.plan.Network;
import deco.core.plan.SavedShape;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A job that resumes with one more class keeps what it had learned, and learns the new class. */
class AddedClassTest {
  private static final int AGENTS = 3;
  private static final int BEFORE = 600;

  /** Each class has a feature that is large for it alone. The last class comes late. */
  private static List<Sample> rows(int classes, long seed) {
    Random random = new Random(seed);
    return IntStream.range(0, 2 * BEFORE)
        .mapToObj(
            i -> {
              int label = random.nextInt(i < BEFORE ? classes - 1 : classes);
              double[] values = Fixtures.gaussian(random, 4, 0.1);
              values[label] += 1;
              return Sample.dense(i % AGENTS, values, label).withId(i);
            })
        .toList();
  }

  private static double errorRate(List<Prediction> predictions, int classes, int from, int to) {
    return predictions.stream()
        .filter(one -> (Long) one.id() >= from && (Long) one.id() < to && one.label() < classes)
        .mapToDouble(one -> Math.round(one.prediction()) == one.label() ? 0 : 1)
        .average()
        .orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({
    "4,learner=auto recipe=2",
    "3,learner=auto recipe=2",
    "4,learner=auto recipe=2 label-delay=2",
    "3,learner=auto recipe=2 label-delay=2",
    "3,learner=auto recipe=1 label-delay=2",
    "4,learner=adaptive compressor=top-k:3",
    "4,learner=auto recipe=2 gossip=sparse",
    "3,learner=adaptive gossip=sparse"
  })
  void whateverMessagesAreUnderWay(int classes, String settings) throws IOException {
    String common = "agents=" + AGENTS + " dimension=4 gamma=0.5 " + settings + " classes=";
    Network before = Fixtures.network(common + (classes - 1));
    Network after = Fingerprint.of(before).resume(Fixtures.network(common + classes));
    assertThat(Fingerprint.of(before).shape(after)).isEqualTo(SavedShape.of(before));
    double resumed = 0;
    double afresh = 0;
    for (long seed = 0; seed < 3; seed++) {
      List<Sample> rows = rows(classes, seed);
      Scheduler scheduler = new Scheduler(before, seed);
      scheduler.growTo(after);
      scheduler.run(rows);
      List<Prediction> ofNewJob = new ArrayList<>();
      Simulator.run(after, rows.subList(BEFORE, BEFORE + 60), ofNewJob::add);

      assertThat(scheduler.predictions)
          .hasSize(2 * BEFORE)
          .extracting(Prediction::id)
          .doesNotHaveDuplicates();
      assertThat(errorRate(scheduler.predictions, classes, 2 * BEFORE - 300, 2 * BEFORE))
          .as("all classes, in the end")
          .isLessThan(0.02);
      resumed += errorRate(scheduler.predictions, classes - 1, BEFORE, BEFORE + 60);
      afresh += errorRate(ofNewJob, classes - 1, BEFORE, BEFORE + 60);
    }

    assertThat(resumed).as("the earlier classes, at once").isLessThan(afresh);
  }

  @Test
  void classesInAnotherOrderAreRefusedWithTheWayToAddOne() {
    Fingerprint saved =
        Fingerprint.of(
            Fixtures.network("learner=auto recipe=2 agents=1 dimension=4 classes=a,c,d"));

    assertThatThrownBy(
            () ->
                saved.resume(
                    Fixtures.network("learner=auto recipe=2 agents=1 dimension=4 classes=a,b,c,d")))
        .hasMessageContaining("classes was 'a,c,d'")
        .hasMessageContaining("list it last");
  }
}
