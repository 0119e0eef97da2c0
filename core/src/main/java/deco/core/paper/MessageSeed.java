package deco.core.paper;

/**
 * Seeds for compressors, as a pure function of the message's sender and substep, so that nothing
 * depends on parallelism or restarts. Saved messages are decoded with it, so it must never change.
 */
public final class MessageSeed {
  private MessageSeed() {}

  /** Returns the seed of one agent's message in one substep. */
  public static long of(long seed, int agent, long substep) {
    return mix(mix(mix(seed, 0), agent), substep);
  }

  /** Returns number {@code position} of the SplitMix64 sequence that starts at {@code seed}. */
  public static long mix(long seed, long position) {
    long z = seed + (position + 1) * 0x9E3779B97F4A7C15L;
    z = (z ^ z >>> 30) * 0xBF58476D1CE4E5B9L;
    z = (z ^ z >>> 27) * 0x94D049BB133111EBL;
    return z ^ z >>> 31;
  }
}
