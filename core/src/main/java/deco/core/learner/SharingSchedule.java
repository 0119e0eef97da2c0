package deco.core.learner;

/**
 * In which rounds a message has more than G. The scaler and the sums V and R change less and less
 * in proportion to their size, as 1/t, so an older network can gossip them more rarely. {@code
 * adaptive} does so only for the scaler, at a fixed period.
 */
final class SharingSchedule {
  private static final int EARLY_ROUNDS = 32;
  private static final int SHORTEST_SCALER_PERIOD = 8;
  private static final int LONGEST_SCALER_PERIOD = 128;
  private static final int LONGEST_SUMS_PERIOD = 8;

  // A period is at most one over these of the rounds so far.
  private static final int SCALER_PERIODS_SO_FAR = 64;
  private static final int SUMS_PERIODS_SO_FAR = 512;

  private SharingSchedule() {}

  /** Returns the rounds between the scaler's messages, a power of two. */
  static long scalerPeriod(long round, boolean isAutomatic) {
    return isAutomatic
        ? period(round / SCALER_PERIODS_SO_FAR, SHORTEST_SCALER_PERIOD, LONGEST_SCALER_PERIOD)
        : SHORTEST_SCALER_PERIOD;
  }

  static boolean hasScaler(long round, boolean isAutomatic) {
    return round < EARLY_ROUNDS || isMultiple(round, scalerPeriod(round, isAutomatic));
  }

  /** Returns whether the round's messages have V, R and the gains as well as G. */
  static boolean hasAllSums(long round, boolean isAutomatic) {
    return !isAutomatic
        || isMultiple(round, period(round / SUMS_PERIODS_SO_FAR, 1, LONGEST_SUMS_PERIOD));
  }

  private static long period(long wanted, int shortest, int longest) {
    return Math.max(shortest, Math.min(longest, Long.highestOneBit(wanted)));
  }

  private static boolean isMultiple(long round, long powerOfTwo) {
    return (round & (powerOfTwo - 1)) == 0;
  }
}
