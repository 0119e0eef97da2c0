package deco.io.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads the commonest sample straight from its bytes: {@code agent}, {@code id} and {@code label}
 * as plain numbers, and {@code features} as an array of them. A general parser copies each number
 * to characters first, which takes longer than learning the sample. At anything else this gives up,
 * and {@link SampleParser} reads the record or says what is wrong with it. For one thread.
 */
final class PlainSampleScanner {
  private static final byte[] AGENT = name("agent");
  private static final byte[] ID = name("id");
  private static final byte[] LABEL = name("label");
  private static final byte[] FEATURES = name("features");
  private static final int LONGEST_NUMBER = 40;
  private static final int LONGEST_WHOLE = 18;

  private final int dimension;
  private byte[] bytes = new byte[0];
  private int at;
  private int end;

  // The fields of the record, each -1, NaN or null if it lacks them.
  long agent;
  long id;
  double label;
  double @Nullable [] features;

  PlainSampleScanner(int dimension) {
    this.dimension = dimension;
  }

  private static byte[] name(String field) {
    return ('"' + field + '"').getBytes(UTF_8);
  }

  /** Returns whether the record is such a sample. */
  boolean scan(byte[] record, int offset, int length) {
    bytes = record;
    at = offset;
    end = offset + length;
    agent = -1;
    id = -1;
    label = Double.NaN;
    features = null;
    boolean isSound = take('{') && field();
    while (isSound && take(',')) {
      isSound = field();
    }
    return isSound && take('}') && at == end && features != null;
  }

  private boolean field() {
    if (features == null && takeName(FEATURES)) {
      return readFeatures();
    }
    if (Double.isNaN(label) && takeName(LABEL)) {
      label = number();
      return Double.isFinite(label);
    }
    if (agent < 0 && takeName(AGENT)) {
      agent = whole();
      return agent >= 0;
    }
    if (id < 0 && takeName(ID)) {
      id = whole();
      return id >= 0;
    }
    return false;
  }

  private boolean readFeatures() {
    // Each number takes two bytes or more, so a short record never costs a long array.
    if (!take('[') || end - at < 2L * dimension) {
      return false;
    }
    double[] values = new double[dimension];
    for (int i = 0; i < dimension; i++) {
      values[i] = number();
      if (!Double.isFinite(values[i]) || !take(i + 1 < dimension ? ',' : ']')) {
        return false;
      }
    }
    features = values;
    return true;
  }

  /** Steps over a character and a space after it. */
  private boolean take(char wanted) {
    if (at == end || bytes[at] != wanted) {
      return false;
    }
    at += at + 1 < end && bytes[at + 1] == ' ' ? 2 : 1;
    return true;
  }

  private boolean takeName(byte[] name) {
    if (end - at <= name.length
        || bytes[at + name.length] != ':'
        || !Arrays.equals(bytes, at, at + name.length, name, 0, name.length)) {
      return false;
    }
    at += name.length;
    return take(':');
  }

  /** Steps over digits, and returns how many there were. */
  private int digits() {
    int from = at;
    int next = from;
    while (next < end && (char) (bytes[next] - '0') <= 9) {
      next++;
    }
    at = next;
    return next - from;
  }

  /** Steps over the digits before a point. JSON allows no leading zero. */
  private boolean integerPart() {
    int from = at;
    int count = digits();
    return count == 1 || (count > 1 && bytes[from] != '0');
  }

  /** Returns a whole number of 0 or more, or -1. */
  private long whole() {
    int from = at;
    if (!integerPart() || at - from > LONGEST_WHOLE) {
      return -1;
    }
    long value = 0;
    for (int i = from; i < at; i++) {
      value = 10 * value + bytes[i] - '0';
    }
    return value;
  }

  /** Returns a number as JSON writes it, or NaN. */
  private double number() {
    int from = at;
    at += at < end && bytes[at] == '-' ? 1 : 0;
    boolean isSound = integerPart();
    int integerEnd = at;
    if (at < end && bytes[at] == '.') {
      at++;
      isSound &= digits() > 0;
    }
    if (at < end && (bytes[at] | ' ') == 'e') {
      at += at + 1 < end && (bytes[at + 1] == '-' || bytes[at + 1] == '+') ? 2 : 1;
      isSound &= digits() > 0;
    }
    if (!isSound || at - from > LONGEST_NUMBER) {
      return Double.NaN;
    }
    double value = JavaDoubleParser.parseDouble(bytes, from, at - from);
    // Whether -0 has a sign is left to the general parser.
    return value == 0 && at == integerEnd && bytes[from] == '-' ? Double.NaN : value;
  }
}
