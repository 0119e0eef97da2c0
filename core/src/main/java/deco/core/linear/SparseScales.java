package deco.core.linear;

import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import deco.core.paper.Vectors;

/**
 * The scale of a coordinate under sparse gossip: the geometric mean of its sizes, rounded to a
 * power of √2. Words and categories have the scale 1, which is never sent.
 *
 * <p>A scale travels with its coordinate's sums, once for each doubling of the values that it rests
 * on. An agent adopts one that rests on more values than its own. It is kept beside the
 * coordinate's trackers, so each method takes their array and a place in it.
 */
final class SparseScales {
  /**
   * The mean of log₂ of the sizes, their count, and how many binary digits the count had when it
   * was last sent.
   */
  static final int FLOATS = 3;

  private SparseScales() {}

  /** Returns twice the binary logarithm of the scale. */
  static int exponent(float[] entries, int at) {
    return (int) Math.rint(2 * entries[at]);
  }

  static double count(float[] entries, int at) {
    return entries[at + 1];
  }

  static void observe(float[] entries, int at, double value) {
    int exponent = Math.getExponent(value);
    // A straight line between powers of two is near enough to the logarithm.
    double log = exponent + Vectors.scalb(Math.abs(value), -exponent) - 1;
    entries[at] += (float) ((log - entries[at]) / ++entries[at + 1]);
  }

  static void set(float[] entries, int at, double exponent, double count) {
    entries[at] = (float) exponent / 2;
    entries[at + 1] = (float) count;
  }

  /** Makes the scale news again, for a neighbour that has lost it. */
  static void sendAgain(float[] entries, int at) {
    entries[at + 2] = 0;
  }

  private static int digits(float[] entries, int at) {
    return Integer.SIZE - Integer.numberOfLeadingZeros((int) count(entries, at));
  }

  /**
   * Writes the scale if it is news, and returns how many binary digits its count then has;
   * otherwise 0.
   */
  static int send(float[] entries, int at, BitWriter out) {
    int exponent = exponent(entries, at);
    int digits = digits(entries, at);
    boolean isNews = digits > entries[at + 2] && exponent != 0;
    out.write(isNews ? 1 : 0, 1);
    if (isNews) {
      entries[at + 2] = digits;
      out.writeCount(digits - 1, 1);
      out.writeCount((exponent << 1) ^ (exponent >> 31), 3);
    }
    return isNews ? digits : 0;
  }

  static void receive(float[] entries, int at, BitReader in) {
    if (in.read(1) == 1) {
      int digits = in.readCount(1) + 1;
      int folded = in.readCount(3);
      adopt(entries, at, digits, (folded >>> 1) ^ -(folded & 1));
    }
  }

  static void adopt(float[] entries, int at, int digits, int exponent) {
    if (digits > digits(entries, at)) {
      set(entries, at, exponent, 1 << (digits - 1));
    }
  }
}
