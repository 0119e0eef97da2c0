package deco.core.input;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Sample;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class WatermarkEstimatorTest {
  private static final long DAY = 86_400_000;
  private final WatermarkEstimator estimator = new WatermarkEstimator(10, 2, true);

  private static Sample row(int agent, long time) {
    return Sample.dense(agent, new double[1], 0).withTime(time);
  }

  private long after(long... times) {
    Arrays.stream(times).forEach(time -> estimator.observe(row(0, time), 0));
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
    estimator.observe(row(0, 5000), 4900);
    assertThat(estimator.watermark()).isEqualTo(4997);
  }

  @Test
  void silenceSettlesAllButTheLatestDoubt() {
    start();
    after(500, 600, 9_000_000);
    estimator.settle(0);
    assertThat(estimator.watermark()).isEqualTo(597);
  }

  @Test
  void oneSeriesLeapsOnlyWithAnotherOrWithARecordForEachDay() {
    start();
    after(LongStream.range(0, 20).map(i -> 365 * DAY + i).toArray());
    estimator.settle(0);
    assertThat(estimator.watermark()).isEqualTo(97);
    estimator.observe(row(1, 365 * DAY), 0);
    assertThat(estimator.watermark()).isEqualTo(365 * DAY - 3);
    assertThat(after(LongStream.range(0, 29).map(i -> 395 * DAY).toArray())).isLessThan(366 * DAY);
    assertThat(after(395 * DAY)).isEqualTo(395 * DAY - 3);
  }

  @Test
  void afterARestartOrInAPartitionOfItsOwnItDoesNotLeapPastTheWallClock() {
    LongStream.range(0, 20).forEach(i -> estimator.observe(row(0, (365 + i) * DAY), DAY));
    estimator.settle(DAY);
    assertThat(estimator.watermark()).isEqualTo(Sample.NO_TIME);
  }
}
