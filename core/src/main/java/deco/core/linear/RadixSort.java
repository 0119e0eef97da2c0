package deco.core.linear;

import java.util.Arrays;

/**
 * Sorts entries by their keys, which are their high 32 bits. Those with equal keys must come in
 * order. Unlike a sort that compares, it has no branches to mispredict.
 */
public final class RadixSort {

  private static final int FEWEST = 16;
  private static final int MOST_DIGIT_BITS = 8;

  private final int[] starts = new int[1 << MOST_DIGIT_BITS];
  private long[] entries = new long[0];
  private long[] spare = new long[0];

  /** Returns an array to write at most so many entries to. */
  public long[] room(int count) {
    if (entries.length < count) {
      entries = new long[Math.max(count, entries.length + entries.length / 2)];
      spare = new long[entries.length];
    }
    return entries;
  }

  /** Returns an array that starts with so many entries of the {@link #room}, in order. */
  public long[] sort(int count) {
    long used = 1L << Integer.SIZE;
    for (int i = 0; i < count; i++) {
      used |= entries[i];
    }
    if (count < FEWEST || used < 0) {
      Arrays.sort(entries, 0, count);
      return entries;
    }
    int bits = Integer.SIZE - Long.numberOfLeadingZeros(used);
    int passes = (bits + MOST_DIGIT_BITS - 1) / MOST_DIGIT_BITS;
    int digitBits = (bits + passes - 1) / passes;
    for (int pass = 0; pass < passes; pass++) {
      sortByDigit(count, Integer.SIZE + pass * digitBits, (1 << digitBits) - 1);
    }
    return entries;
  }

  private void sortByDigit(int count, int shift, int mask) {
    long[] from = entries;
    long[] to = spare;
    Arrays.fill(starts, 0, mask + 1, 0);
    for (int i = 0; i < count; i++) {
      starts[(int) (from[i] >>> shift) & mask]++;
    }
    for (int digit = 0, start = 0; digit <= mask; digit++) {
      int size = starts[digit];
      starts[digit] = start;
      start += size;
    }
    for (int i = 0; i < count; i++) {
      to[starts[(int) (from[i] >>> shift) & mask]++] = from[i];
    }
    entries = to;
    spare = from;
  }
}
