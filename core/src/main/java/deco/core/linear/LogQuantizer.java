package deco.core.linear;

import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import java.util.stream.IntStream;

/**
 * Codes a difference as a sign and a power of ∛2 times a unit that both ends know. A small
 * difference takes few bits, and any other is right to within an eighth.
 */
final class LogQuantizer {
  private static final double[] THIRDS = {1, 1.2599210498948732, 1.5874010519681994};

  private static final int MOST_LEVEL = 180;

  /**
   * The size in units of each code, which is twice a level plus a sign. Level 0 is no difference.
   */
  private static final double[] SIZES =
      IntStream.range(0, 2 * MOST_LEVEL + 2)
          .mapToDouble(
              code ->
                  code < 2
                      ? 0
                      : (1 - 2 * (code % 2))
                          * Math.scalb(THIRDS[(code / 2 - 1) % 3], (code / 2 - 1) / 3))
          .toArray();

  /** For the first six bits of a fraction, the nearest number of thirds. */
  private static final int[] NEAREST =
      IntStream.range(0, 64)
          .map(bits -> (bits > 7 ? 1 : 0) + (bits > 26 ? 1 : 0) + (bits > 49 ? 1 : 0))
          .toArray();

  private static final int ORDER = 2;

  // How each code is written, in at most 15 bits.
  private static final int[] BITS = new int[SIZES.length];
  private static final int[] WIDTHS = new int[SIZES.length];

  static {
    BitWriter writer = new BitWriter();
    for (int code = 0; code < SIZES.length; code++) {
      writer.writeCount(code, ORDER);
      WIDTHS[code] = writer.bits();
      BITS[code] = (int) writer.take()[0];
    }
  }

  private LogQuantizer() {}

  static int code(double difference, double unit) {
    long size = Double.doubleToRawLongBits(Math.abs(difference) / unit);
    int thirds =
        3 * ((int) (size >>> 52) - Double.MAX_EXPONENT) + NEAREST[(int) (size >>> 46) & 63];
    int level = Math.max(0, Math.min(MOST_LEVEL, thirds + 1));
    return 2 * level + (int) (Double.doubleToRawLongBits(difference) >>> 63);
  }

  /** Returns the difference that the reader of a code gets. */
  static double value(int code, double unit) {
    return SIZES[code] * unit;
  }

  /** Writes three codes at once. */
  static void write(BitWriter out, int first, int second, int third) {
    int two = WIDTHS[first] + WIDTHS[second];
    out.write(
        BITS[first] | (long) BITS[second] << WIDTHS[first] | (long) BITS[third] << two,
        two + WIDTHS[third]);
  }

  static double read(BitReader in, double unit) {
    return value(in.readCount(ORDER), unit);
  }
}
