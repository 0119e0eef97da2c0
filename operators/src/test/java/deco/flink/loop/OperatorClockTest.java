package deco.flink.loop;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class OperatorClockTest {
  @Test
  void eventTimeFollowsTheWallClockOnlyWhileTheInputIsIdleAndNeverGoesBack() {
    OperatorClock clock = new OperatorClock();
    clock.onWatermark(100);
    assertThat(clock.tick(9000)).isFalse();
    clock.onIdleness(true, 10_000);
    clock.onWatermark(Long.MAX_VALUE);
    assertThat(clock.tick(10_050)).isTrue();
    assertThat(clock.target()).isEqualTo(150);
    clock.onIdleness(false, 10_060);
    clock.onWatermark(120);
    clock.tick(20_000);
    assertThat(clock.target()).isEqualTo(150);
  }
}
