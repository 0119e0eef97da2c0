package deco.generators;

import java.util.concurrent.locks.LockSupport;

/**
 * Keeps a stream to a fixed rate. Each sample has its moment, so one late does not delay the rest.
 */
public final class Pacer {
  private final long start = System.nanoTime();
  private final double rate;

  /** Starts the clock, for so many samples a second; infinity for no waiting. */
  public Pacer(double rate) {
    this.rate = rate;
  }

  /** Returns the {@link System#nanoTime} at which a sample is due, counting from 0. */
  public long due(long sample) {
    return start + (long) (sample * 1e9 / rate);
  }

  public void waitFor(long sample) {
    for (long left = due(sample) - System.nanoTime();
        left > 0;
        left = due(sample) - System.nanoTime()) {
      LockSupport.parkNanos(left);
    }
  }
}
