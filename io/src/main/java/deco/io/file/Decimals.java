package deco.io.file;

import deco.core.betting.Vectors;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.math.BigInteger;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;

/**
 * Reads the usual decimal numbers from bytes, eight digits at a time and to the last bit. It finds
 * a number's end as it goes, which a general parser needs to be told. For one thread.
 */
final class Decimals {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ZEROS = 0x3030303030303030L;

  /** These are all that a double holds exactly. */
  private static final double[] POWERS =
      DoubleStream.iterate(1, power -> 10 * power).limit(23).toArray();

  private static final long[] WHOLE_POWERS =
      LongStream.iterate(1, power -> 10 * power).limit(Long.BYTES + 1).toArray();

  /** Below each of these, a long has room for so many more digits. */
  private static final long[] ROOM =
      Arrays.stream(WHOLE_POWERS).map(power -> Long.MAX_VALUE / power).toArray();

  /**
   * Digits below this are exact as a double. It lies well under 2⁵³, so that a file of full-length
   * numbers takes one branch.
   */
  private static final long SHORT = 1_000_000_000_000L;

  private static final int MOST_PLACES = 40;

  /**
   * For each number of places, 10 to minus that power, times 2 to its shift, and rounded down to 63
   * bits.
   */
  private static final long[] RECIPROCALS = new long[MOST_PLACES + 1];

  private static final int[] SHIFTS = new int[MOST_PLACES + 1];

  static {
    for (int places = 0; places <= MOST_PLACES; places++) {
      BigInteger power = BigInteger.TEN.pow(places);
      SHIFTS[places] = Long.SIZE - 2 + power.subtract(BigInteger.ONE).bitLength();
      RECIPROCALS[places] = BigInteger.ONE.shiftLeft(SHIFTS[places]).divide(power).longValueExact();
    }
  }

  private int at;

  /** Returns where the number that was last read ends. */
  int end() {
    return at;
  }

  /**
   * Sets the high bit of each byte that is no digit, given the bytes' differences to '0' by xor.
   */
  private static long others(long digits) {
    return (((digits & 0x7F7F7F7F7F7F7F7FL) + 0x7676767676767676L) | digits) & 0x8080808080808080L;
  }

  /** Returns the number that has a digit in each byte, the first in the lowest. */
  private static long value(long digits) {
    long pairs = (digits * 10 + (digits >>> 8)) & 0x00FF00FF00FF00FFL;
    long fours = (pairs * 100 + (pairs >>> 16)) & 0x0000FFFF0000FFFFL;
    return (fours * 10_000 + (fours >>> 32)) & 0xFFFFFFFFL;
  }

  /** Returns the number of 1 to 7 digits that ends before a place, or else −1. */
  static long wholeBefore(byte[] bytes, int end) {
    if (end < Long.BYTES) {
      return -1;
    }
    long word = (long) WORDS.get(bytes, end - Long.BYTES) ^ ZEROS;
    int bits = Long.numberOfLeadingZeros(others(word));
    return bits == 0 || bits == Long.SIZE ? -1 : value(word & -1L << -bits);
  }

  /**
   * Returns the digits from a place on, appended to earlier ones. It is −1 if they are too many, or
   * near the array's end.
   */
  private long whole(byte[] bytes, int from, int end, long earlier) {
    long whole = earlier;
    for (int next = from; next <= bytes.length - Long.BYTES; next += Long.BYTES) {
      long word = (long) WORDS.get(bytes, next) ^ ZEROS;
      long others = others(word);
      if (others == 0 && end - next > Long.BYTES && whole < ROOM[Long.BYTES]) {
        whole = whole * WHOLE_POWERS[Long.BYTES] + value(word);
        continue;
      }
      int count = Math.min(end - next, Long.numberOfTrailingZeros(others) >>> 3);
      // In two steps, since Java takes a shift by 64 for none.
      int half = 4 * (Long.BYTES - count);
      at = next + count;
      return whole < ROOM[count] ? whole * WHOLE_POWERS[count] + value(word << half << half) : -1;
    }
    return -1;
  }

  /** Returns the number that starts at a place, or NaN if it takes a general parser to tell. */
  double number(byte[] bytes, int from, int end) {
    int negative = from < end && bytes[from] == '-' ? 1 : 0;
    int first = from + negative;
    long digits;
    if (first + 1 < end
        && LibsvmParser.isDigit(bytes[first])
        && !LibsvmParser.isDigit(bytes[first + 1])) {
      digits = (long) bytes[first] - '0';
      at = first + 1;
      if (bytes[at] == ' ') {
        return (1 - 2 * negative) * (double) digits;
      }
    } else {
      digits = whole(bytes, first, end, 0);
    }
    if (digits < 0 || at == first) {
      return Double.NaN;
    }
    int places = 0;
    if (at < end && bytes[at] == '.') {
      int fraction = at + 1;
      digits = whole(bytes, fraction, end, digits);
      if (digits < 0) {
        return Double.NaN;
      }
      places = at - fraction;
    }
    if (at + 1 < end && (bytes[at] | ' ') == 'e') {
      byte sign = bytes[at + 1];
      int start = at + (sign == '-' || sign == '+' ? 2 : 1);
      long exponent = whole(bytes, start, end, 0);
      if (exponent < 0 || exponent > MOST_PLACES || at == start) {
        return Double.NaN;
      }
      places += (int) (sign == '-' ? exponent : -exponent);
    }
    return (1 - 2 * negative) * nearest(digits, places);
  }

  /** Returns the double nearest to some digits with so many places after the point, or NaN. */
  private static double nearest(long digits, int places) {
    if (digits < SHORT && Math.abs(places) < POWERS.length) {
      return places < 0 ? (double) digits * POWERS[-places] : (double) digits / POWERS[places];
    }
    if (places < 0 || places > MOST_PLACES) {
      return Double.NaN;
    }
    // As in Eisel and Lemire's method. The exact product lies less than 2 above this one, so if
    // both bounds round alike, it does too.
    int shift = Long.numberOfLeadingZeros(digits) - 1;
    long product = Math.multiplyHigh(digits << shift, RECIPROCALS[places]);
    return (double) product == (double) (product + 2)
        ? Vectors.scalb((double) product, Long.SIZE - shift - SHIFTS[places])
        : Double.NaN;
  }
}
