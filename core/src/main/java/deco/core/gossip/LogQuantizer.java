package deco.core.gossip;

import deco.core.compression.BitReader;
import deco.core.compression.BitWriter;
import java.util.stream.IntStream;

/**
 * Codes a difference as a sign and a power of ∛2 times a unit that both ends know. A small
 * difference takes few bits, and any other is right to within an eighth.
 */
final class LogQuantizer {
  private static final double[] THIRDS = {1, 1.2599210498948732, 1.5874010519681994};
  private static final double[] BETWEEN = {1.13, 1.42, 1.79};
  private static final int MOST_LEVEL = 180;

  /** The size of each level in units. Level 0 is no difference. */
  private static final double[] SIZES =
      IntStream.rangeClosed(0, MOST_LEVEL)
          .mapToDouble(
              level -> level == 0 ? 0 : Math.scalb(THIRDS[(level - 1) % 3], (level - 1) / 3))
          .toArray();

  private static final int ORDER = 1;

  private LogQuantizer() {}

  /** Writes a difference, and returns what the reader will get. */
  static double write(BitWriter out, double difference, double unit) {
    double size = Math.abs(difference) / unit;
    if (!(size >= 0.5)) {
      out.writeCount(0, ORDER);
      return 0;
    }
    int exponent = Math.getExponent(size);
    double fraction =
        Double.longBitsToDouble((Double.doubleToRawLongBits(size) & ((1L << 52) - 1)) | (1023L << 52));
    int level =
        Math.max(
            1,
            Math.min(
                MOST_LEVEL,
                1
                    + 3 * exponent
                    + (fraction > BETWEEN[0] ? 1 : 0)
                    + (fraction > BETWEEN[1] ? 1 : 0)
                    + (fraction > BETWEEN[2] ? 1 : 0)));
    out.writeCount(level, ORDER);
    out.write(difference < 0 ? 1 : 0, 1);
    return Math.copySign(SIZES[level] * unit, difference);
  }

  static double read(BitReader in, double unit) {
    int level = in.readCount(ORDER);
    return level == 0 ? 0 : (1 - 2 * in.read(1)) * (SIZES[level] * unit);
  }
}
