package deco.core.learner;

/**
 * When scalers are gossiped. They change less and less, as 1/t, so after the first rounds that is
 * only now and then, and for {@code auto} ever more rarely.
 */
final class ScalerSchedule {
  private static final int EARLY_ROUNDS = 32;
  private static final int SHORTEST_PERIOD = 8;
  private static final int LONGEST_PERIOD = 128;

  /** For {@code auto}, the period is at most this share of the rounds so far. */
  private static final int PERIODS_SO_FAR = 64;

  private ScalerSchedule() {}

  /** Returns the rounds between messages, a power of two. */
  static long period(long round, boolean isAutomatic) {
    return isAutomatic
        ? Math.max(
            SHORTEST_PERIOD, Math.min(LONGEST_PERIOD, Long.highestOneBit(round / PERIODS_SO_FAR)))
        : SHORTEST_PERIOD;
  }

  static boolean isDue(long round, boolean isAutomatic) {
    return round < EARLY_ROUNDS || (round & (period(round, isAutomatic) - 1)) == 0;
  }
}
