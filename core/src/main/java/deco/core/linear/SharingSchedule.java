package deco.core.linear;

/**
 * In which rounds a message has the scaler, and the sum of squares V. Both change as 1/t in
 * proportion to their size, so an older network can gossip them more rarely.
 *
 * <p>G, the winnings and the gains go in every message. They rise and fall with the agent's last
 * samples, and holding back the winnings costs over a tenth more loss where features are strongly
 * correlated.
 */
public enum SharingSchedule {
  /** V is in every message, and the scaler in every eighth. */
  FIXED(8, 1),

  /** Both periods grow with the rounds so far. */
  SLOWING(128, 8),

  /**
   * As {@link #SLOWING}, and an old network has a message only in every second, fourth or eighth
   * round.
   */
  PAUSING(128, 8);

  private static final int EARLY_ROUNDS = 32;
  private static final int SHORTEST_SCALER_PERIOD = 8;

  // A period is at most one over these of the rounds so far.
  private static final int SCALER_PERIODS_SO_FAR = 64;
  private static final int SQUARES_PERIODS_SO_FAR = 512;
  private static final int MESSAGE_PERIODS_SO_FAR = 2048;

  private final int longestScalerPeriod;
  private final int longestSquaresPeriod;

  SharingSchedule(int longestScalerPeriod, int longestSquaresPeriod) {
    this.longestScalerPeriod = longestScalerPeriod;
    this.longestSquaresPeriod = longestSquaresPeriod;
  }

  /** Returns the rounds between the scaler's messages, a power of two. */
  long scalerPeriod(long round) {
    return period(round / SCALER_PERIODS_SO_FAR, SHORTEST_SCALER_PERIOD, longestScalerPeriod);
  }

  boolean hasScaler(long round) {
    return round < EARLY_ROUNDS || isMultiple(round, scalerPeriod(round));
  }

  boolean hasSquares(long round) {
    return isMultiple(round, period(round / SQUARES_PERIODS_SO_FAR, 1, longestSquaresPeriod));
  }

  boolean hasMessage(long round) {
    return this != PAUSING
        || isMultiple(round, period(round / MESSAGE_PERIODS_SO_FAR, 1, longestSquaresPeriod));
  }

  private static long period(long wanted, int shortest, int longest) {
    return Math.max(shortest, Math.min(longest, Long.highestOneBit(wanted)));
  }

  private static boolean isMultiple(long round, long powerOfTwo) {
    return (round & (powerOfTwo - 1)) == 0;
  }
}
