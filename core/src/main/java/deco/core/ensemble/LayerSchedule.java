package deco.core.ensemble;

import deco.core.paper.Compressor;

/**
 * When and how the neural network's first layer is gossiped. It is large, and changes ever less, so
 * it goes in only some rounds.
 */
final class LayerSchedule {
  public static final Compressor COMPRESSOR = Compressor.quantizing(5);

  private static final int SHORTEST_PERIOD = 4;
  private static final int LONGEST_PERIOD = 32;

  /** The period is at most one over this of the rounds so far. */
  private static final int PERIODS_SO_FAR = 64;

  private LayerSchedule() {}

  public static boolean isDue(long round) {
    long period =
        Math.max(
            SHORTEST_PERIOD, Math.min(LONGEST_PERIOD, Long.highestOneBit(round / PERIODS_SO_FAR)));
    return (round & (period - 1)) == 0;
  }
}
