package deco.core.paper;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Packs fields into 64-bit words, from the lowest bit up. One writer serves many messages. */
public final class BitWriter {
  private long[] words = new long[8];
  private int bits;
  private BitReader.@Nullable Decoded first;
  private BitReader.@Nullable Decoded last;

  /** Returns ⌈log₂ length⌉, the bits of an index into a vector of this length. */
  public static int indexWidth(int length) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(length - 1);
  }

  /** Appends a value that fits in {@code width} bits, from 0 to 64. */
  public void write(long value, int width) {
    int word = bits >>> 6;
    int used = bits & 63;
    if (word + 1 >= words.length) {
      words = Arrays.copyOf(words, 2 * words.length);
    }
    words[word] = (used == 0 ? 0 : words[word]) | value << used;
    words[word + 1] = value >>> 1 >>> (63 - used);
    bits += width;
  }

  /** Appends the nearest finite 32-bit float, and returns it. */
  float writeFloat(double value) {
    float rounded = (float) Math.max(-Float.MAX_VALUE, Math.min(Float.MAX_VALUE, value));
    write(Integer.toUnsignedLong(Float.floatToRawIntBits(rounded)), Float.SIZE);
    return rounded;
  }

  /**
   * Appends a number of 0 or more in the exponential Golomb code: its last {@code order} bits as
   * they are, and the rest in Elias's gamma code.
   */
  public void writeCount(int value, int order) {
    long shifted = value + (1L << order);
    int width = Long.SIZE - 1 - Long.numberOfLeadingZeros(shifted);
    write(
        1L << (width - order) | (shifted ^ 1L << width) << (width - order + 1),
        2 * width - order + 1);
  }

  public void writeDouble(double value) {
    write(Double.doubleToRawLongBits(value), Double.SIZE);
  }

  /** Returns how many bits are written. */
  public int bits() {
    return bits;
  }

  /**
   * Keeps what the bits from {@code start} to here decode to. The array must not change afterwards.
   */
  public void remember(int start, double[] values) {
    BitReader.Decoded part = new BitReader.Decoded(values, start, bits);
    if (last == null) {
      first = part;
    } else {
      last.next = part;
    }
    last = part;
  }

  /** Returns the first of the parts that were remembered since the last {@link #take}. */
  public BitReader.@Nullable Decoded decoded() {
    return first;
  }

  /** Returns what is written, and starts again. */
  public long[] take() {
    long[] taken = Arrays.copyOf(words, (bits + 63) >>> 6);
    first = null;
    last = null;
    bits = 0;
    return taken;
  }
}
