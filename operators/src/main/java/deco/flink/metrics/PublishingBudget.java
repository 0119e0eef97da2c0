package deco.flink.metrics;

/**
 * Keeps a thread's work on models to a thirtieth of its time. The agents export within one such
 * budget and the metrics operator writes within another, which with the live page makes a tenth.
 * Times are in milliseconds.
 */
public final class PublishingBudget {
  private static final int SHARE = 30;

  /** Unused time is saved up, so that a job that is mostly idle publishes at once. */
  private static final long MOST_SAVED = 120_000;

  /** A new job is slow until its code is compiled. */
  private static final long SAVED_AT_START = 30_000;

  private long due;

  public PublishingBudget(long now) {
    due = now - SAVED_AT_START;
  }

  public void spend(long start, long end) {
    due = Math.max(due, start - MOST_SAVED) + SHARE * (end - start);
  }

  /** Returns how long the next publication must wait. */
  public long pause(long now) {
    return Math.max(0, due - now);
  }
}
