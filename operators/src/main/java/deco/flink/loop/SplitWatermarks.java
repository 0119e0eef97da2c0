package deco.flink.loop;

import deco.core.Sample;
import deco.core.input.WatermarkEstimator;
import deco.core.metrics.ReaderStatus;
import deco.core.plan.TimeConfig;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.jspecify.annotations.Nullable;

/**
 * Makes one source reader's watermark: the least of its splits' watermarks, without the splits that
 * are idle. Flink's own idleness cannot serve, since it would count the time in which admission
 * control pauses a split, and then treat that split's samples as late. The caller gives it the
 * time.
 */
final class SplitWatermarks {
  /** How often silence is measured. */
  static final long TICK_MILLIS = 100;

  /** A longer gap between ticks means that the reader was blocked, and is not counted in full. */
  private static final long LONGEST_TICK_MILLIS = 5 * TICK_MILLIS;

  /** A reader that has got no split by then is taken to be one too many for the partitions. */
  private static final long ASSIGNMENT_MILLIS = 5_000;

  /**
   * A reader that is blocked for this long may have a backlog in any split, even in one that was
   * idle.
   */
  private static final long BACKLOG_MILLIS = 1_000;

  /** The job's status names a split that has been silent for this long. */
  private static final long NAMED_AFTER_MILLIS = 5_000;

  /** One split's progress. */
  final class Split {
    private final WatermarkEstimator estimator = time.newEstimator();
    private long silentMillis;
    private boolean rowsUseRecordTimestamps;

    long watermark() {
      return estimator.watermark();
    }

    private boolean isIdle() {
      return silentMillis >= time.idleTimeout();
    }

    /**
     * Gives a sample without a time that of its record. A label gets it only once a row has, so
     * that both are on one clock.
     */
    Sample stamp(Sample sample, long recordTimestamp) {
      if (!sample.isLabelOnly()) {
        rowsUseRecordTimestamps = !sample.hasTime() || sample.time() == recordTimestamp;
      }
      return !sample.hasTime() && recordTimestamp >= 0 && rowsUseRecordTimestamps
          ? sample.withTime(recordTimestamp)
          : sample;
    }

    void observe(Sample sample) {
      long before = watermark();
      // A sample that cannot move the watermark must not hold it back either.
      if (time.isMovedBy(sample)) {
        changed |= isIdle();
        silentMillis = 0;
        estimator.observe(sample, lastTick);
      }
      changed |= watermark() > before;
    }
  }

  private final TimeConfig time;
  private final boolean isBounded;
  private final BooleanSupplier isBlocked;
  private final Map<String, Split> splits = new HashMap<>();
  private @Nullable Split whole;
  private long lastTick;
  private long millisWithoutSplits;
  private long millisBlocked;
  private long emitted = Sample.NO_TIME;
  private boolean isIdle;
  private boolean changed;

  /** Bounded input is never idle, and does not depend on the wall clock. */
  SplitWatermarks(TimeConfig time, boolean isBounded, BooleanSupplier isBlocked) {
    this.isBlocked = isBlocked;
    this.time = time;
    this.isBounded = isBounded;
  }

  Split of(String split) {
    return splits.computeIfAbsent(split, unused -> new Split());
  }

  /**
   * Returns the progress of a reader that emits records without naming a split. It then stands for
   * all splits.
   */
  Split whole() {
    if (whole == null) {
      whole = new Split();
    }
    return whole;
  }

  long watermarkOfWhole() {
    return whole == null ? Sample.NO_TIME : whole.watermark();
  }

  void remove(String split) {
    splits.remove(split);
    changed = true;
  }

  boolean needsTicks() {
    return !isBounded;
  }

  /**
   * Adds the time since the last tick to the silence of each split that is being read. Time stands
   * still while the reader is blocked.
   */
  void tick(long now, boolean holdsAll, Set<String> paused) {
    if (isBounded || now - lastTick < TICK_MILLIS) {
      return;
    }
    long elapsed = lastTick == 0 || holdsAll ? 0 : Math.min(LONGEST_TICK_MILLIS, now - lastTick);
    lastTick = now;
    changed = true;
    if (isBlocked.getAsBoolean()) {
      millisBlocked += elapsed;
      if (millisBlocked >= Math.min(BACKLOG_MILLIS, time.idleTimeout())) {
        splits.values().forEach(split -> split.silentMillis = 0);
      }
      return;
    }
    millisBlocked = 0;
    millisWithoutSplits = splits.isEmpty() ? millisWithoutSplits + elapsed : 0;
    splits.forEach((id, split) -> addSilence(split, paused.contains(id) ? 0 : elapsed));
    if (whole != null) {
      addSilence(whole, elapsed);
    }
  }

  /**
   * Returns how far the splits have come, in whole steps, and which silent one is furthest behind.
   */
  ReaderStatus status() {
    if (isBounded || !time.usesWatermarks()) {
      return ReaderStatus.NONE;
    }
    long newest = Sample.NO_TIME;
    String silent = "";
    long silentAt = Sample.NO_TIME;
    for (Map.Entry<String, Split> entry : splits.entrySet()) {
      Split split = entry.getValue();
      long at =
          split.watermark() == Sample.NO_TIME
              ? Sample.NO_TIME
              : Math.floorDiv(split.watermark() + 1, time.step()) * time.step();
      newest = Math.max(newest, at);
      if (whole == null
          && !split.isIdle()
          && split.silentMillis >= NAMED_AFTER_MILLIS
          && (silent.isEmpty() || at < silentAt)) {
        silent = entry.getKey();
        silentAt = at;
      }
    }
    return new ReaderStatus("", "", newest, silent, silentAt);
  }

  private void addSilence(Split split, long millis) {
    if (!split.isIdle()) {
      split.silentMillis += millis;
      if (split.isIdle()) {
        split.estimator.settle(lastTick);
      }
    }
  }

  /**
   * Emits the watermark if it has passed the end of a step or of a window, and any change of
   * idleness.
   */
  void emit(WatermarkOutput output) {
    if (!changed) {
      return;
    }
    changed = false;
    Collection<Split> all = whole == null ? splits.values() : List.of(whole);
    long least = Long.MAX_VALUE;
    long most = Sample.NO_TIME;
    for (Split split : all) {
      least = split.isIdle() ? least : Math.min(least, split.watermark());
      most = Math.max(most, split.watermark());
    }
    boolean nowIdle =
        all.isEmpty()
            ? millisWithoutSplits >= Math.min(ASSIGNMENT_MILLIS, time.idleTimeout())
            : least == Long.MAX_VALUE;
    if (isIdle && !nowIdle) {
      output.markActive();
    }
    long watermark = least == Long.MAX_VALUE ? most : least;
    if (watermark > emitted
        && (nowIdle
            || passes(watermark, time.step())
            || (time.window() > 0 && passes(watermark, time.window())))) {
      emitted = watermark;
      output.emitWatermark(new Watermark(watermark));
    }
    if (nowIdle) {
      output.markIdle();
    }
    isIdle = nowIdle;
  }

  private boolean passes(long watermark, long length) {
    return Math.floorDiv(watermark + 1, length) > Math.floorDiv(emitted + 1, length)
        || emitted == Sample.NO_TIME;
  }
}
