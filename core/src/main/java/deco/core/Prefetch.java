package deco.core;

/**
 * Brings memory into the processor's cache. Java has no instruction for that, so a method named
 * {@code prefetch} reads a little of each cache line, and changes nothing. Its result means
 * nothing, but the caller must store it, or the JIT drops the reads.
 */
public final class Prefetch {
  public static final int DOUBLES_A_LINE = 8;

  private Prefetch() {}

  /** Reads an array's first lines. The processor reads ahead in a longer one by itself. */
  public static long of(double[] values) {
    return values.length < 2 * DOUBLES_A_LINE
        ? values.length
        : Double.doubleToRawLongBits(
            values[DOUBLES_A_LINE - 2]
                + values[2 * DOUBLES_A_LINE - 2]
                + values[Math.min(values.length - 1, 3 * DOUBLES_A_LINE - 2)]);
  }
}
