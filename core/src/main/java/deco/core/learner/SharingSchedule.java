package deco.core.learner;

/**
 * In which rounds a message has the scaler, and the sum of squares V. Both change as 1/t in
 * proportion to their size, so an older network can gossip them more rarely. {@code adaptive} does
 * so only for the scaler, at a fixed period.
 *
 * <p>G, the winnings and the gains go in every message. They rise and fall with the agent's last
 * samples, and holding back the winnings costs over a tenth more loss where features are strongly
 * correlated.
 */
final class SharingSchedule {
  private static final int EARLY_ROUNDS = 32;
  private static final int SHORTEST_SCALER_PERIOD = 8;
  private static final int LONGEST_SCALER_PERIOD = 128;
  private static final int LONGEST_SQUARES_PERIOD = 8;

  // A period is at most one over these of the rounds so far.
  private static final int SCALER_PERIODS_SO_FAR = 64;
  private static final int SQUARES_PERIODS_SO_FAR = 512;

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

  static boolean hasSquares(long round, boolean isAutomatic) {
    return !isAutomatic
        || isMultiple(round, period(round / SQUARES_PERIODS_SO_FAR, 1, LONGEST_SQUARES_PERIOD));
  }

  private static long period(long wanted, int shortest, int longest) {
    return Math.max(shortest, Math.min(longest, Long.highestOneBit(wanted)));
  }

  private static boolean isMultiple(long round, long powerOfTwo) {
    return (round & (powerOfTwo - 1)) == 0;
  }
}
