package deco.core.input;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Sample;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class WatermarkEstimatorTest {
  private final WatermarkEstimator estimator = new WatermarkEstimator(10, 2);

  private long after(long... times) {
    Arrays.stream(times).forEach(time -> estimator.observe(time, 0));
    return estimator.watermark();
  }

  private void start() {
    assertThat(after(9_000_000, 100, 100, 100, 100, 100, 100)).isEqualTo(Sample.NO_TIME);
    assertThat(after(100)).isEqualTo(97);
  }

  @Test
  void smallStepsAreBelievedAtOnceAndWildTimesNever() {
    start();
    assertThat(after(110)).isEqualTo(107);
    for (int i = 0; i < 20; i++) {
      assertThat(after(9_000_000, -5000, 111 + i)).isEqualTo(108 + i);
    }
  }

  @Test
  void aGapIsBelievedOnceEnoughRecordsFollowIt() {
    start();
    assertThat(after(LongStream.range(5000, 5000 + WatermarkEstimator.CONFIRMATIONS - 1).toArray()))
        .isEqualTo(97);
    assertThat(after(5008, 5009)).isEqualTo(5006);
  }

  @Test
  void aGapThatTheWallClockExplainsIsBelievedAtOnce() {
    start();
    estimator.observe(5000, 4900);
    assertThat(estimator.watermark()).isEqualTo(4997);
  }

  @Test
  void silenceSettlesAllButTheLatestDoubt() {
    start();
    after(500, 600, 9_000_000);
    estimator.settle(0);
    assertThat(estimator.watermark()).isEqualTo(597);
  }
}
