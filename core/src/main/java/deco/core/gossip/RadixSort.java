package deco.core.gossip;

import deco.core.compression.BitWriter;
import java.util.Arrays;

/**
 * Sorts a message's entries by their coordinates, which are their high 32 bits and all differ.
 * Unlike a sort that compares, it has no branches to mispredict.
 */
final class RadixSort {
  /** A thread's agents share the room, which thus stays in the cache. */
  static final ThreadLocal<RadixSort> OF_THREAD = ThreadLocal.withInitial(RadixSort::new);

  private static final int FEWEST = 16;
  private static final int MOST_DIGIT_BITS = 8;

  private final int[] starts = new int[1 << MOST_DIGIT_BITS];
  private long[] entries = new long[0];
  private long[] spare = new long[0];

  /** Returns an array to write at most so many entries to. */
  long[] room(int count) {
    if (entries.length < count) {
      entries = new long[count + count / 2];
      spare = new long[entries.length];
    }
    return entries;
  }

  /** Returns an array that starts with so many entries of the {@link #room}, in order. */
  long[] sort(int count, int dimension) {
    if (count < FEWEST) {
      Arrays.sort(entries, 0, count);
      return entries;
    }
    int bits = BitWriter.indexWidth(dimension);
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
