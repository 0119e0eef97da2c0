package deco.core.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import deco.core.input.Value;
import deco.core.linear.ConstantPredictor;
import deco.core.linear.Task;
import deco.core.plan.LearnerSettings;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;

class LossContractTest {
  @Provide
  Arbitrary<Loss.Scalar> losses() {
    return Arbitraries.of(
            "absolute", "quantile:0.1", "huber:0.5", "huber:30", "logistic", "hinge", "linear")
        .map(name -> (Loss.Scalar) Loss.parse(new Value(LearnerSettings.LOSS, name)));
  }

  @Property(seed = "6", tries = 3000)
  void theSlopeIsASubgradientOfAtMostOne(
      @ForAll("losses") Loss.Scalar loss,
      @ForAll @DoubleRange(min = -900, max = 900) double score,
      @ForAll @DoubleRange(min = -3, max = 3) double step,
      @ForAll @IntRange(min = -1, max = 2) int label) {
    double slope = loss.slope(score, label);
    assertThat(slope).isBetween(-1.0, 1.0);
    assertThat(loss.value(score + step, label))
        .isFinite()
        .isGreaterThanOrEqualTo(loss.value(score, label) + slope * step - 1e-9);
  }

  @Example
  void valuesAreTheUsualOnes() {
    assertThat(
            new double[] {
              new Loss.Absolute().slope(2, 2),
              new Loss.Quantile(0.9).value(0, 1),
              new Loss.Huber(2).value(1, 0),
              new Loss.Huber(2).value(5, 0),
              new Loss.Logistic().value(0, 1),
              new Loss.Hinge().value(0.5, 1),
              new Loss.Hinge().value(0.5, 2),
              new Loss.Hinge().value(0.5, 0)
            })
        .containsExactly(new double[] {0, 0.9, 0.25, 4, Math.log(2), 0.5, 1.5, 1.5}, within(1e-15));
  }

  @Example
  void theConstantPredictorIsCloseToTheBestConstant() {
    ConstantPredictor constant = Task.of(new Loss.Absolute()).newConstant();
    // For the exponential distribution the best constant is the median, whose loss is ln 2.
    assertThat(
            new Random(7)
                .doubles(100_000)
                .map(
                    uniform -> {
                      double loss = Math.abs(constant.scores()[0] + Math.log(uniform));
                      constant.learn(-Math.log(uniform));
                      return loss;
                    })
                .average()
                .orElseThrow())
        .isCloseTo(Math.log(2), withinPercentage(2));
  }
}
