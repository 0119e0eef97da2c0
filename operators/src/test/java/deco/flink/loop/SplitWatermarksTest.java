package deco.flink.loop;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Sample;
import deco.core.plan.LabelDelay;
import deco.core.plan.TimeConfig;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.junit.jupiter.api.Test;

class SplitWatermarksTest implements WatermarkOutput {
  private final List<Object> emitted = new ArrayList<>();
  private final SplitWatermarks watermarks =
      new SplitWatermarks(
          new TimeConfig(100, 0, 1000, 0, Double.NaN, false, new LabelDelay(0, 0), true, true),
          false,
          () -> this.isBlocked);
  private boolean isBlocked;
  private long now = 1;

  @Override
  public void emitWatermark(Watermark watermark) {
    emitted.add(watermark.getTimestamp());
  }

  @Override
  public void markIdle() {
    emitted.add("idle");
  }

  @Override
  public void markActive() {
    emitted.add("active");
  }

  private void read(String split, long from, long to) {
    for (long time = from; time < to; time += 10) {
      watermarks.of(split).observe(Sample.dense(0, new double[1], 0).withTime(time));
      watermarks.emit(this);
    }
  }

  private void pass(long millis, boolean holdsAll, String... paused) {
    for (long end = now + millis; now < end; ) {
      now += 100;
      watermarks.tick(now, holdsAll, Set.of(paused));
      watermarks.emit(this);
    }
  }

  @Test
  void theSlowestSplitLeadsAndOnlyEndsOfWindowsAreEmitted() {
    watermarks.of("slow");
    read("fast", 0, 1000);
    assertThat(emitted).isEmpty();
    read("slow", 0, 250);
    assertThat(emitted).containsExactly(-1L, 99L, 199L);
  }

  @Test
  void aSilentSplitHoldsNothingUpBeyondTheTimeoutAndAPausedOneIsNotSilent() {
    watermarks.of("silent");
    read("paused", 0, 500);
    pass(5000, true);
    pass(900, false, "paused");
    assertThat(emitted).isEmpty();
    pass(5000, false, "paused");
    assertThat(emitted).containsExactly(489L);
    pass(1000, false);
    read("silent", 490, 610);
    assertThat(emitted).containsExactly(489L, "idle", "active", 569L, 599L);
  }

  @Test
  void timeStandsStillWhileTheReaderIsBlockedEvenIfItWasIdleBefore() {
    read("a", 0, 500);
    emitted.clear();
    isBlocked = true;
    pass(60_000, false);
    assertThat(emitted).isEmpty();
    isBlocked = false;
    pass(1000, false);
    assertThat(emitted).endsWith("idle");
    isBlocked = true;
    pass(60_000, false);
    isBlocked = false;
    pass(900, false);
    assertThat(emitted).endsWith("idle", "active");
  }

  @Test
  void aLabelTakesItsRecordsTimestampOnlyIfTheRowsDo() {
    SplitWatermarks.Split split = watermarks.of("a");
    assertThat(split.stamp(Sample.labelOnly(0, 1), 5000).hasTime())
        .as("just after a restart")
        .isFalse();
    split.stamp(Sample.dense(0, new double[1], 0), 4000);
    assertThat(split.stamp(Sample.labelOnly(0, 1), 5000).time()).isEqualTo(5000);
    assertThat(split.stamp(Sample.dense(0, new double[1], 0).withTime(7), 5000).time())
        .isEqualTo(7);
    assertThat(split.stamp(Sample.labelOnly(0, 1), 5000).hasTime()).isFalse();
  }

  @Test
  void rowsWithoutLabelsNeitherMoveTheWatermarkNorHoldItBack() {
    read("a", 0, 100);
    for (int i = 0; i < 20; i++) {
      Sample future = Sample.dense(i % 2, new double[1], Double.NaN).withTime(100 + 50 * i);
      watermarks.of("a").observe(future);
      pass(100, false);
    }
    assertThat(emitted).startsWith(-1L, 89L, "idle").doesNotContain("active");
    assertThat(watermarks.of("a").watermark()).isEqualTo(89);
  }

  @Test
  void labelsWithoutATimeDoNotHoldTheWatermarkBack() {
    read("a", 0, 50);
    for (int i = 0; i < 20; i++) {
      watermarks.of("a").observe(Sample.labelOnly(0, 1));
      pass(100, false);
    }
    assertThat(emitted).contains("idle").doesNotContain("active");
  }
}
