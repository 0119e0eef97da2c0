package deco.flink.loop;

import deco.core.Sample;
import deco.core.input.TimeParser;

/**
 * One subtask's event time. It follows the watermarks of the samples. While all input is idle it
 * moves on with the wall clock, so that the last window closes and waits run out without another
 * record.
 */
final class OperatorClock {
  private long received = Sample.NO_TIME;
  private long target = Sample.NO_TIME;
  private long reached = Sample.NO_TIME;
  private boolean isIdle;
  private long idleSince;

  /**
   * The last watermark of bounded input is left to {@link #end}, since it can overtake an idle
   * channel.
   */
  void onWatermark(long watermark) {
    if (watermark > received && watermark != Long.MAX_VALUE) {
      received = watermark;
      target = Math.max(target, Math.min(TimeParser.LATEST, watermark));
    }
  }

  void onIdleness(boolean nowIdle, long wallClock) {
    isIdle = nowIdle;
    idleSince = wallClock;
  }

  /** Returns whether the wall clock is moving event time. */
  boolean tick(long wallClock) {
    boolean moves = isIdle && received != Sample.NO_TIME && !hasEnded();
    if (moves) {
      target = Math.max(target, Math.min(TimeParser.LATEST, received) + wallClock - idleSince);
    }
    return moves;
  }

  void end() {
    target = Long.MAX_VALUE;
  }

  boolean hasEnded() {
    return target == Long.MAX_VALUE;
  }

  long received() {
    return received;
  }

  /** Returns the time up to which timers are due. */
  long target() {
    return target;
  }

  /** Returns the time up to which timers have fired. */
  long reached() {
    return reached;
  }

  void reach(long time) {
    reached = Math.max(reached, time);
  }

  boolean isBehind() {
    return reached < target;
  }
}
