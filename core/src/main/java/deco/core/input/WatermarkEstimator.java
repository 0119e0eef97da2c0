package deco.core.input;

import deco.core.Sample;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.List;

/**
 * Estimates the watermark of one partition or file: the time up to which no more samples are
 * expected. It is the latest believed time, less the allowed lateness.
 *
 * <p>A time is believed at once if it is a small step on from the last, or no further on than the
 * wall clock has moved. A larger jump is believed only when {@link #CONFIRMATIONS} records in a row
 * agree, so that one wild timestamp does not make all later samples late.
 */
public final class WatermarkEstimator {
  public static final int CONFIRMATIONS = 8;

  private final long step;
  private final long lateness;

  /** The times of the latest records, if all were too far ahead to be believed. */
  private final ArrayDeque<Long> ahead = new ArrayDeque<>();

  private long believed = Sample.NO_TIME;
  private long wallClockWhenBelieved;

  /** Takes the largest step that needs no confirmation, and the lateness, in milliseconds. */
  public WatermarkEstimator(long step, long lateness) {
    this.step = step;
    this.lateness = lateness;
  }

  /** Takes a record's time. Where there is no wall clock, as for a file, always give the same. */
  public void observe(long time, long wallClock) {
    if (believed == Sample.NO_TIME
        || time > believed + step + Math.max(0, wallClock - wallClockWhenBelieved)) {
      ahead.add(time);
      if (ahead.size() == CONFIRMATIONS) {
        believe(Collections.min(ahead), wallClock);
        dropSettledDoubts();
      }
    } else if (time >= believed - step - lateness) {
      ahead.clear();
      believe(time, wallClock);
    }
  }

  /**
   * Says that the partition has gone silent, so that no more confirmations will come. All but the
   * latest of the doubted times are believed. A single one is believed unless it is in the future.
   */
  public void settle(long wallClock) {
    List<Long> sorted = ahead.stream().sorted().toList();
    if (sorted.size() > 1) {
      believe(sorted.get(sorted.size() - 2), wallClock);
    } else if (believed == Sample.NO_TIME
        && !sorted.isEmpty()
        && sorted.get(0) <= wallClock + step) {
      believe(sorted.get(0), wallClock);
    }
    dropSettledDoubts();
  }

  /** A doubted time that a believed one has followed was wild. */
  private void dropSettledDoubts() {
    while (!ahead.isEmpty() && Collections.min(ahead) <= believed) {
      ahead.remove();
    }
  }

  private void believe(long time, long wallClock) {
    if (time > believed) {
      believed = time;
      wallClockWhenBelieved = wallClock;
    }
  }

  /** Returns the watermark, or {@link Sample#NO_TIME} if there is none yet. */
  public long watermark() {
    return believed == Sample.NO_TIME ? Sample.NO_TIME : believed - lateness - 1;
  }

  /** Makes a new estimator stand where another does. */
  public void copyFrom(WatermarkEstimator other) {
    ahead.addAll(other.ahead);
    believed = other.believed;
    wallClockWhenBelieved = other.wallClockWhenBelieved;
  }
}
