package deco.core.engine;

/**
 * How many named series each agent keeps, and for how long.
 *
 * @param most 0 if the model has no use for series
 * @param expiry in milliseconds of event time
 * @param agentsInJvm how many agents share one heap
 */
public record SeriesLimits(int most, long expiry, int agentsInJvm) {
  /** What Flink and the waiting samples need of any heap. */
  private static final long RESERVED_BYTES = 128 << 20;

  /** Series begin while all take less than this share of the rest of the heap. */
  private static final double SHARE_TO_BEGIN = 0.75;

  /** They then grow, and some must end if they take more than this share. */
  private static final double MOST_SHARE = 0.85;

  private static final long HEAP = Runtime.getRuntime().maxMemory();

  /** Returns whether an agent may begin a series that brings its named ones to so many bytes. */
  boolean admits(long bytes) {
    return bytes <= SHARE_TO_BEGIN * heapForAnAgent();
  }

  /** Returns whether an agent's named series may go on taking so many bytes. */
  boolean holds(long bytes) {
    return bytes <= MOST_SHARE * heapForAnAgent();
  }

  private double heapForAnAgent() {
    return (double) Math.max(HEAP / 8, HEAP - RESERVED_BYTES) / agentsInJvm;
  }
}
