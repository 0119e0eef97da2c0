package deco.core.input;

import deco.core.Sample;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the watermark of one partition or file: the time up to which no more samples are
 * expected. It is the latest believed time, less the allowed lateness.
 *
 * <p>A time is believed at once if it is a small step on from the last, or no further on than the
 * wall clock has moved. A larger jump is believed only when {@link #CONFIRMATIONS} records in a row
 * agree, so that one wild timestamp does not make all later samples late. If those are all of one
 * series among several, it also takes a record for each day of the jump.
 */
public final class WatermarkEstimator {
  public static final int CONFIRMATIONS = 8;

  /** So many records in a row confirm any jump, since the other series have then fallen silent. */
  private static final int MOST_CONFIRMATIONS = 10_000;

  private static final long DAY = Duration.ofDays(1).toMillis();

  private final long step;
  private final long lateness;
  private final boolean hasSeveralAgents;

  /** The latest records, if all were too far ahead to be believed. */
  private final ArrayDeque<Doubt> ahead = new ArrayDeque<>();

  private long believed = Sample.NO_TIME;
  private long wallClockWhenBelieved;

  /** A record's time, and how many doubted records in a row its series has had with it. */
  private record Doubt(long time, int agent, @Nullable String series, int run) {
    boolean isOf(int otherAgent, @Nullable String otherSeries) {
      return agent == otherAgent && Objects.equals(series, otherSeries);
    }
  }

  /** Takes the largest step that needs no confirmation, and the lateness, in milliseconds. */
  public WatermarkEstimator(long step, long lateness, boolean hasSeveralAgents) {
    this.step = step;
    this.lateness = lateness;
    this.hasSeveralAgents = hasSeveralAgents;
  }

  /** Takes a sample that has a time. Where there is no wall clock, as for a file, give 0. */
  public void observe(Sample sample, long wallClock) {
    long time = sample.time();
    if (believed == Sample.NO_TIME
        || time > believed + step + Math.max(0, wallClock - wallClockWhenBelieved)) {
      Doubt last = ahead.peekLast();
      int run = last != null && last.isOf(sample.agent(), sample.series()) ? last.run + 1 : 1;
      ahead.add(new Doubt(time, sample.agent(), sample.series(), run));
      while (ahead.size() >= CONFIRMATIONS
          && (run < ahead.size() || needsNoOtherSeries(ahead.element(), wallClock))) {
        believe(earliestDoubt(), wallClock);
        dropSettledDoubts();
      }
    } else if (time >= believed - step - lateness) {
      ahead.clear();
      believe(time, wallClock);
    }
  }

  /** Before any time is believed, as after a restart, a jump counts from the wall clock. */
  private boolean needsNoOtherSeries(Doubt doubt, long wallClock) {
    long start = wallClock == 0 ? doubt.time : wallClock;
    long days = (doubt.time - (believed == Sample.NO_TIME ? start : believed)) / DAY;
    return (!hasSeveralAgents && doubt.series == null)
        || Math.min(days, MOST_CONFIRMATIONS) <= Math.max(CONFIRMATIONS, ahead.size());
  }

  /**
   * Says that the partition has gone silent, so that no more confirmations will come. The latest of
   * the doubted times confirms the others, except for its own series' far ones. A single one is
   * believed unless it is in the future.
   */
  public void settle(long wallClock) {
    List<Doubt> sorted = ahead.stream().sorted(Comparator.comparingLong(Doubt::time)).toList();
    if (sorted.size() > 1) {
      Doubt latest = sorted.get(sorted.size() - 1);
      for (Doubt doubt : sorted.subList(0, sorted.size() - 1)) {
        if (!doubt.isOf(latest.agent, latest.series) || needsNoOtherSeries(doubt, wallClock)) {
          believe(doubt.time, wallClock);
        }
      }
    } else if (believed == Sample.NO_TIME
        && !sorted.isEmpty()
        && sorted.get(0).time <= wallClock + step) {
      believe(sorted.get(0).time, wallClock);
    }
    dropSettledDoubts();
  }

  private long earliestDoubt() {
    return ahead.stream().mapToLong(Doubt::time).min().orElseThrow();
  }

  /** A doubted time that a believed one has followed was wild. */
  private void dropSettledDoubts() {
    while (!ahead.isEmpty() && earliestDoubt() <= believed) {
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
