package deco.core.gossip;

import deco.core.compression.BitReader;
import deco.core.compression.BitWriter;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;

/**
 * The scale of each coordinate under sparse gossip: the geometric mean of its sizes, rounded to a
 * power of √2. Words and categories have the scale 1, which is never sent.
 *
 * <p>A scale travels with its coordinate's sums, once for each doubling of the values that it rests
 * on. An agent adopts one that rests on more values than its own.
 */
final class SparseScales {
  /**
   * For each slot: the mean of log₂ of the sizes, their count, and how many binary digits the count
   * had when it was last sent.
   */
  private static final int STRIDE = 3;

  static final int BYTES = STRIDE * Float.BYTES;

  private float[] entries = new float[0];

  void grow(int slots) {
    entries = Arrays.copyOf(entries, STRIDE * slots);
  }

  /** Returns twice the binary logarithm of the scale. */
  int exponent(int slot) {
    return Math.round(2 * entries[STRIDE * slot]);
  }

  double count(int slot) {
    return entries[STRIDE * slot + 1];
  }

  void observe(int slot, double value) {
    int exponent = Math.getExponent(value);
    // A straight line between powers of two is near enough to the logarithm.
    double log = exponent + Math.scalb(Math.abs(value), -exponent) - 1;
    entries[STRIDE * slot] +=
        (float) ((log - entries[STRIDE * slot]) / ++entries[STRIDE * slot + 1]);
  }

  void set(int slot, double exponent, double count) {
    entries[STRIDE * slot] = (float) exponent / 2;
    entries[STRIDE * slot + 1] = (float) count;
  }

  private int digits(int slot) {
    return Integer.SIZE - Integer.numberOfLeadingZeros((int) count(slot));
  }

  void send(int slot, BitWriter out) {
    int exponent = exponent(slot);
    boolean isNews = exponent != 0 && digits(slot) > entries[STRIDE * slot + 2];
    out.write(isNews ? 1 : 0, 1);
    if (isNews) {
      entries[STRIDE * slot + 2] = digits(slot);
      out.writeCount(digits(slot) - 1, 1);
      out.writeCount(exponent << 1 ^ exponent >> 31, 3);
    }
  }

  void receive(int slot, BitReader in) {
    if (in.read(1) == 1) {
      int digits = in.readCount(1) + 1;
      int folded = in.readCount(3);
      if (digits > digits(slot)) {
        set(slot, folded >>> 1 ^ -(folded & 1), 1 << (digits - 1));
      }
    }
  }

  void write(DataOutput out, int slots) throws IOException {
    Binary.writeFloats(out, entries, STRIDE * slots);
  }

  void read(DataInput in, int slots) throws IOException {
    Binary.readFloats(in, entries, STRIDE * slots);
  }
}
