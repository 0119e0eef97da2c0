package deco.core.ensemble;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import deco.core.Fixtures;
import deco.core.Sample;
import deco.core.input.Value;
import deco.core.linear.DenseFeatures;
import deco.core.linear.Task;
import deco.core.paper.Loss;
import deco.core.plan.LearnerSettings;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CorrectorTest {
  private static final int COUNT = 4000;

  /** Returns the losses when the shared model always scores 0. */
  private static double[] losses(String name, double[] labels) {
    Loss.Scalar loss = (Loss.Scalar) Loss.parse(new Value(LearnerSettings.LOSS, name));
    Corrector corrector = new Corrector(loss, false);
    double[] losses = new double[labels.length];
    Evidence evidence = Evidence.empty(Task.of(loss), List.of(corrector), DenseFeatures.NONE, null);
    Opinion opinion = evidence.opinions().get(0);
    for (int i = 0; i < labels.length; i++) {
      Sample row = Sample.dense(0, new double[1], labels[i]);
      corrector.predict(row, evidence, opinion);
      losses[i] = loss.value(opinion.scores()[0], labels[i]);
      corrector.learn(row, evidence, opinion, 1);
    }
    return losses;
  }

  private static double late(String loss, double[] labels) {
    return Arrays.stream(losses(loss, labels), COUNT / 2, COUNT).average().orElseThrow();
  }

  private static double[] noise() {
    return Fixtures.gaussian(new Random(21), COUNT, 1);
  }

  private static double[] walk() {
    double[] labels = noise();
    labels[0] = 1000;
    Arrays.parallelPrefix(labels, Double::sum);
    return labels;
  }

  /**
   * The least losses for standard normal noise: at its median, at its 0.9 quantile, and of Huber's
   * at δ = 100.
   */
  @ParameterizedTest
  @CsvSource({"absolute,0.7979", "quantile:0.9,0.1755", "huber:100,0.005"})
  void aRandomWalkIsFollowedToWithinItsSteps(String loss, double least) {
    assertThat(late(loss, walk())).isLessThan(1.08 * least);
  }

  @Test
  void whereThePastSaysNothingItCostsAlmostNothing() {
    assertThat(late("absolute", noise()))
        .isLessThan(
            1.005
                * Arrays.stream(noise(), COUNT / 2, COUNT).map(Math::abs).average().orElseThrow());
  }

  @ParameterizedTest
  @ValueSource(ints = {7, 24, 52, 288})
  void aPeriodIsFound(int period) {
    double[] season = Fixtures.gaussian(new Random(22), period, 20);
    double[] labels = noise();
    Arrays.setAll(labels, i -> labels[i] + season[i % period]);
    assertThat(late("absolute", labels)).as("the last label would lose about 22").isLessThan(1.5);
  }

  @ParameterizedTest
  @CsvSource({"logistic,0.22", "hinge,0.15"})
  void runsOfOneClassAreFollowed(String loss, double most) {
    double[] labels = noise();
    for (int i = 0; i < COUNT; i++) {
      double before = i == 0 ? 0 : labels[i - 1];
      labels[i] = labels[i] > 1.65 ? 1 - before : before;
    }
    assertThat(late(loss, labels)).isLessThan(most);
  }

  @Test
  void unitsDoNotMatter() {
    assertThat(late("absolute", Arrays.stream(walk()).map(label -> 1e-9 * label).toArray()) * 1e9)
        .isCloseTo(late("absolute", walk()), withinPercentage(1e-3));
  }

  @Test
  void oneWildLabelCostsLittleAndANewLevelIsFollowed() {
    double[] labels = walk();
    labels[COUNT / 2 - 3] = 1e12;
    assertThat(late("absolute", labels)).isLessThan(1.1 * late("absolute", walk()));
    double[] shifted = walk();
    Arrays.setAll(shifted, i -> shifted[i] + (i >= COUNT / 4 ? 1e5 : 0));
    assertThat(late("absolute", shifted)).isLessThan(1.2 * late("absolute", walk()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"absolute", "quantile:0.1", "huber:1e150", "huber:1e-300"})
  void extremeLabelsLeaveEverythingFinite(String loss) {
    double[] extremes = {0, 0, 1, -1e150, 1e150, 1e-300, Double.MIN_VALUE};
    Random random = new Random(23);
    double[] labels =
        IntStream.range(0, 400)
            .flatMap(
                run -> {
                  int which = random.nextInt(extremes.length);
                  return IntStream.generate(() -> which)
                      .limit(1 + random.nextInt(run % 40 == 0 ? 20_000 : 3));
                })
            .mapToDouble(which -> extremes[which])
            .toArray();
    assertThat(Arrays.stream(losses(loss, labels)).allMatch(Double::isFinite)).isTrue();
  }
}
