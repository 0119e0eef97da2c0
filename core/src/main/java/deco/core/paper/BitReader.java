package deco.core.paper;

import org.jspecify.annotations.Nullable;

/** Reads what a {@link BitWriter} packed, and never past its end. */
public final class BitReader {
  private long[] words = new long[0];
  private int limit;
  private int position;
  private @Nullable Decoded decoded;

  /** Starts on a message of {@code bits} bits. */
  public BitReader open(long[] message, int bits) {
    words = message;
    limit = bits;
    position = 0;
    decoded = null;
    return this;
  }

  /** Starts on a message whose sender has remembered what some parts decode to. */
  public BitReader open(long[] message, int bits, @Nullable Decoded parts) {
    open(message, bits);
    decoded = parts;
    return this;
  }

  /** Steps over the next part and returns its values, if its sender has remembered them. */
  public double @Nullable [] takeDecoded() {
    Decoded part = decoded;
    if (part == null || part.start != position) {
      return null;
    }
    position = part.end;
    decoded = part.next;
    return part.values;
  }

  /** Reads a field of {@code width} bits, from 0 to 64. */
  public long read(int width) {
    if (width > limit - position) {
      throw new IllegalStateException("A gossip message of " + limit + " bits is too short");
    }
    if (width == 0) {
      return 0;
    }
    int word = position >>> 6;
    int used = position & 63;
    long value = words[word] >>> used;
    if (used + width > 64) {
      value |= words[word + 1] << -used;
    }
    position += width;
    return value & (-1L >>> -width);
  }

  float readFloat() {
    return Float.intBitsToFloat((int) read(Float.SIZE));
  }

  /** Reads what {@link BitWriter#writeCount} wrote. */
  public int readCount(int order) {
    int word = position >>> 6;
    int used = position & 63;
    long ahead =
        position == limit
            ? 0
            : (words[word] >>> used)
                | (words[Math.min(word + 1, words.length - 1)] << 1 << (63 - used));
    int zeros = Long.numberOfTrailingZeros(ahead);
    position += 2 * zeros + 1 + order;
    if (position > limit || zeros + order > Integer.SIZE) {
      throw new IllegalStateException("A gossip message of " + limit + " bits is too short");
    }
    long top = 1L << (zeros + order);
    return (int) (top + ((ahead >>> (zeros + 1)) & (top - 1)) - (1L << order));
  }

  public double readDouble() {
    return Double.longBitsToDouble(read(Double.SIZE));
  }

  /** Checks that the whole message was read. */
  public void expectEnd() {
    if (position != limit) {
      throw new IllegalStateException(
          "A gossip message has " + limit + " bits where " + position + " were expected");
    }
  }

  /**
   * What a part of a message decodes to, kept beside its bits. The sender knows it anyway, so a
   * reader in the same thread need not work it out again. It is never sent or saved.
   */
  public static final class Decoded {
    final double[] values;
    final int start;
    final int end;
    @Nullable Decoded next;

    Decoded(double[] values, int start, int end) {
      this.values = values;
      this.start = start;
      this.end = end;
    }
  }
}
