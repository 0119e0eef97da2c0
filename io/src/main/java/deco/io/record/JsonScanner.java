package deco.io.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import deco.core.rows.Cell;
import deco.core.rows.FlatRecord;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads compact JSON straight from its bytes. A general parser copies each number to characters
 * first, which takes longer than learning the sample. Whatever is unusual or wrong gives the
 * method's value for failure, and is left to {@link JsonTrees}. For one thread.
 */
final class JsonScanner {
  private static final int LONGEST_NUMBER = 40;
  private static final int LONGEST_WHOLE = 18;
  private static final double[] POWERS_OF_TEN = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7};
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final byte[] NULL = "null".getBytes(UTF_8);
  private static final byte[] TRUE = "true".getBytes(UTF_8);
  private static final byte[] FALSE = "false".getBytes(UTF_8);

  private byte[] bytes = new byte[0];
  private int at;
  private int end;

  /** The digits of the last number, if they are few. */
  private long digits;

  private double[] numbers = new double[64];

  /** Returns the names of fields as JSON has them. */
  static byte[][] names(List<String> fields) {
    return fields.stream()
        .map(field -> '"' + new String(JsonStringEncoder.getInstance().quoteAsString(field)) + '"')
        .map(name -> name.getBytes(UTF_8))
        .toArray(byte[][]::new);
  }

  JsonScanner of(byte[] record, int offset, int length) {
    bytes = record;
    at = offset;
    end = offset + length;
    return this;
  }

  /** Gives a record its values, if the object has exactly the fields with these {@link #names}. */
  boolean row(byte[][] names, FlatRecord record) {
    for (int field = 0; field < names.length; field++) {
      if (!take(field == 0 ? '{' : ',') || !takeName(names[field]) || !value(record, field)) {
        return false;
      }
    }
    return take('}') && at == end;
  }

  private boolean value(FlatRecord record, int field) {
    if (isAtNumber() && record.takesNumber(field)) {
      double number = number();
      record.setNumber(field, number);
      return Double.isFinite(number);
    }
    Object value = scalar(false);
    record.set(field, value);
    return value != null || take(NULL);
  }

  /**
   * Returns the values of a plain sample's fields, or else null. They are those of its tree, but
   * that an array is a {@code double[]}, with NaN for null.
   *
   * @param names of the {@link SampleReader#fields}
   * @param numeric a field to which it makes no difference how a number is written, or -1
   */
  @Nullable Object @Nullable [] sample(byte[][] names, int numeric) {
    @Nullable Object[] values = new Object[names.length];
    boolean hasVector = false;
    for (char mark = '{'; take(mark); mark = ',') {
      int field = 0;
      while (field < names.length && !takeName(names[field])) {
        field++;
      }
      if (field == names.length) {
        if (text() == null || !take(':') || (scalar(false) == null && !take(NULL))) {
          return null;
        }
      } else if (values[field] != null) {
        return null;
      } else if (!take(NULL)) {
        boolean isVector = SampleReader.isVector(field);
        values[field] = isVector ? vector() : scalar(field == numeric);
        hasVector |= isVector;
        if (values[field] == null) {
          return null;
        }
      }
    }
    return hasVector && take('}') && at == end ? values : null;
  }

  private @Nullable Object vector() {
    if (at < end && bytes[at] == '[') {
      return array();
    }
    Map<String, @Nullable Object> named = new LinkedHashMap<>();
    for (int count = 0; take(count == 0 ? '{' : ','); count++) {
      String name = text();
      if (name == null || !take(':')) {
        return null;
      }
      Object value = scalar(false);
      named.put(name, value);
      if ((value == null && !take(NULL)) || named.size() == count) {
        return null;
      }
    }
    return !named.isEmpty() && take('}') ? named : null;
  }

  private double @Nullable [] array() {
    int count = 0;
    while (take(count == 0 ? '[' : ',')) {
      if (count == numbers.length) {
        numbers = Arrays.copyOf(numbers, 2 * count);
      }
      int from = at;
      double number = number();
      if (!Double.isFinite(number) && !(at == from && take(NULL))) {
        return null;
      }
      numbers[count++] = number;
    }
    return count > 0 && take(']') ? Arrays.copyOf(numbers, count) : null;
  }

  /** Returns text, or the cell of a number or a boolean. At anything else it stays where it is. */
  private @Nullable Object scalar(boolean takesNumber) {
    int from = at;
    if (!isAtNumber()) {
      return take(TRUE) || take(FALSE) ? new Cell(at - from == TRUE.length, true) : text();
    }
    digits = 0;
    int whole = afterDigits(from);
    if (whole - from <= LONGEST_WHOLE
        && whole < end
        && bytes[whole] == ','
        && (bytes[from] != '0' || whole == from + 1)) {
      at = whole;
      return new Cell(digits, true);
    }
    double number = number();
    if (Double.isNaN(number)) {
      return null;
    }
    return new Cell(takesNumber ? number : new String(bytes, from, at - from, UTF_8), true);
  }

  private boolean isDigit(int index) {
    return index < end && (char) (bytes[index] - '0') <= 9;
  }

  private boolean isAtNumber() {
    return at < end && (bytes[at] == '-' || isDigit(at));
  }

  /** Steps over some bytes, if they come next. */
  private boolean take(byte[] word) {
    boolean comes =
        end - at >= word.length
            && bytes[at] == word[0]
            && Arrays.equals(bytes, at, at + word.length, word, 0, word.length);
    at += comes ? word.length : 0;
    return comes;
  }

  /** Returns a string without escapes, or null. */
  private @Nullable String text() {
    if (at == end || bytes[at] != '"') {
      return null;
    }
    int from = at + 1;
    int next = from;
    while (next < end && bytes[next] != '"' && bytes[next] != '\\' && (bytes[next] & 0xFF) >= ' ') {
      next++;
    }
    if (next == end || bytes[next] != '"') {
      return null;
    }
    String text = new String(bytes, from, next - from, UTF_8);
    if (text.indexOf('\uFFFD') >= 0) {
      return null;
    }
    at = next + 1;
    return text;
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

  /** Returns where some digits end, and appends them to {@link #digits}. */
  private int afterDigits(int from) {
    int next = from;
    long value = digits;
    for (; isDigit(next); next++) {
      value = 10 * value + (bytes[next] - '0');
    }
    digits = value;
    return next;
  }

  /** Returns where some digits end if they are eight or more, and else perhaps their start. */
  private int afterManyDigits(int from) {
    int next = from;
    for (; next + Long.BYTES <= end; next += Long.BYTES) {
      long word = (long) WORDS.get(bytes, next);
      long others =
          ((word + 0x4646464646464646L) | (word - 0x3030303030303030L)) & 0x8080808080808080L;
      if (others != 0) {
        return next == from ? from : next + (Long.numberOfTrailingZeros(others) >>> 3);
      }
    }
    return next;
  }

  /** Returns a number as JSON writes it. At anything else it returns NaN, and stays where it is. */
  private double number() {
    int from = at;
    int minus = from < end && bytes[from] == '-' ? 1 : 0;
    int first = from + minus;
    digits = 0;
    int point = afterDigits(first);
    boolean isSound = point == first + 1 || (point > first && bytes[first] != '0');
    int next = point;
    if (next < end && bytes[next] == '.') {
      next = afterDigits(afterManyDigits(next + 1));
      isSound &= next > point + 1;
    }
    boolean isShort = next - first <= POWERS_OF_TEN.length;
    if (next < end && (bytes[next] | ' ') == 'e') {
      next += next + 1 < end && (bytes[next + 1] == '-' || bytes[next + 1] == '+') ? 2 : 1;
      isSound &= isDigit(next);
      next = afterDigits(next);
      isShort = false;
    }
    // Whether -0 has a sign, and whether a huge whole number is an endless time, depends on where
    // they stand.
    if (!isSound
        || next - from > (next > point ? LONGEST_NUMBER : LONGEST_WHOLE)
        || (next == point && digits < minus)) {
      return Double.NaN;
    }
    at = next;
    // The quotient of two exact doubles is rounded correctly.
    return isShort
        ? (1 - 2 * minus) * ((double) digits / POWERS_OF_TEN[Math.max(0, next - point - 1)])
        : JavaDoubleParser.parseDouble(bytes, from, next - from);
  }
}
