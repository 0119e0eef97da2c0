package deco.io.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import deco.core.BadInputException;
import deco.core.input.Cells;
import deco.core.input.ClassNames;
import deco.core.input.Texts;
import deco.core.plan.Schema;
import deco.core.rows.Row;
import java.io.IOException;
import java.util.Optional;
import java.util.stream.DoubleStream;

/** Reads the lines of a {@link Libsvm} file, straight from their bytes. */
public final class LibsvmParser extends Format.LineRows {
  private static final double[] POWERS_OF_TEN =
      DoubleStream.iterate(1, power -> 10 * power).limit(16).toArray();

  private final Schema schema;
  private final Row row;
  private final int firstIndex;
  private final boolean dropsUnknown;
  private int at;
  private int least;
  private int largest;

  public LibsvmParser(Lines lines, Row row, Libsvm format) {
    super(lines);
    this.row = row;
    schema = row.schema();
    firstIndex = format.firstIndex();
    dropsUnknown = format.dropsUnknown();
    row.countIndicesFrom(firstIndex);
  }

  @Override
  public boolean next() throws IOException {
    while (super.next()) {
      at = lines.start();
      if (skipBlanks()) {
        return true;
      }
    }
    return false;
  }

  /** Moves to the next token, and returns whether there is one before the end or a comment. */
  private boolean skipBlanks() {
    byte[] bytes = lines.bytes();
    while (at < lines.end() && (bytes[at] == ' ' || bytes[at] == '\t')) {
      at++;
    }
    return at < lines.end() && bytes[at] != '#';
  }

  private int tokenEnd(int from) {
    byte[] bytes = lines.bytes();
    int end = from;
    while (end < lines.end() && bytes[end] != ' ' && bytes[end] != '\t' && bytes[end] != '#') {
      end++;
    }
    return end;
  }

  private String token(int from) {
    return new String(lines.bytes(), from, tokenEnd(from) - from, UTF_8);
  }

  public static boolean isDigit(byte character) {
    return character >= '0' && character <= '9';
  }

  /** Returns the least index of the line that was last read. */
  public int least() {
    return least;
  }

  public int largest() {
    return largest;
  }

  /** Reads the line, and returns whether it is well formed. */
  public boolean parses() {
    try {
      read(schema.dimension() + 1);
      return true;
    } catch (BadInputException e) {
      return false;
    }
  }

  @Override
  public boolean fill() {
    read(schema.dimension());
    return true;
  }

  private void read(int dimension) {
    lines.checkLength();
    row.clear();
    least = Integer.MAX_VALUE;
    largest = -1;
    row.setLabel(label());
    byte[] bytes = lines.bytes();
    while (skipBlanks()) {
      int start = at;
      long index = 0;
      for (; at < lines.end() && isDigit(bytes[at]) && index <= Integer.MAX_VALUE; at++) {
        index = 10 * index + bytes[at] - '0';
      }
      if (at == start && token(start).startsWith("qid:")) {
        at = tokenEnd(start);
      } else if (at == start || at == lines.end() || bytes[at++] != ':') {
        throw refusal(start, "is not an index, a colon and a value");
      } else if (dropsUnknown && index - firstIndex >= dimension) {
        number(start);
      } else if (index < firstIndex || index - firstIndex >= dimension) {
        throw refusal(
            start,
            "has an index outside the dimension, "
                + firstIndex
                + " to "
                + (schema.dimension() - 1 + firstIndex));
      } else {
        least = Math.min(least, (int) index);
        largest = Math.max(largest, (int) index);
        row.setEntry((int) index - firstIndex, number(start));
      }
    }
  }

  /** Returns the label of the line that {@link #next} has moved to, if it has one. */
  public Optional<String> labelText() {
    return lines.find(':', at) < tokenEnd(at) ? Optional.empty() : Optional.of(token(at));
  }

  /** A line that starts with a feature has no label. */
  private double label() {
    int colon = lines.find(':', at);
    int end = tokenEnd(at);
    if (colon < end) {
      return Double.NaN;
    }
    ClassNames classes = schema.fields().classes();
    if (classes != null) {
      String name = token(at);
      at = end;
      return classes.label(name);
    }
    if (lines.bytes()[at] > '9' && Cells.isBoolean(token(at))) {
      double label = Cells.number(token(at), false);
      at = end;
      return label;
    }
    return number(at);
  }

  /**
   * Reads the number at the cursor. One of at most 15 digits without an exponent, as nearly all
   * are, is the exact quotient of two doubles; any other goes to the general parser.
   */
  private double number(int tokenStart) {
    byte[] bytes = lines.bytes();
    int end = lines.end();
    int from = at;
    int negative = from < end && bytes[from] == '-' ? 1 : 0;
    int next = from + negative;
    long digits = 0;
    int point = -1;
    for (int limit = Math.min(end, next + POWERS_OF_TEN.length); next < limit; next++) {
      int digit = bytes[next] - '0';
      if (digit >= 0 && digit <= 9) {
        digits = 10 * digits + digit;
      } else if (bytes[next] == '.' && point < 0) {
        point = next;
      } else {
        break;
      }
    }
    int count = next - from - negative - (point < 0 ? 0 : 1);
    if (count > 0 && count < POWERS_OF_TEN.length && (next == end || bytes[next] == ' ')) {
      at = next;
      return (1 - 2 * negative)
          * ((double) digits / POWERS_OF_TEN[point < 0 ? 0 : next - point - 1]);
    }
    at = tokenEnd(next);
    return anyNumber(from, tokenStart);
  }

  private double anyNumber(int from, int tokenStart) {
    byte last = lines.bytes()[at - 1];
    try {
      double number = JavaDoubleParser.parseDouble(lines.bytes(), from, at - from);
      // Java would also take a suffix, as in 1f.
      if (Double.isFinite(number) && (isDigit(last) || last == '.')) {
        return number;
      }
    } catch (NumberFormatException e) {
      // It is refused as any other.
    }
    throw refusal(tokenStart, "does not hold a finite number");
  }

  private BadInputException refusal(int tokenStart, String why) {
    return new BadInputException(
        Texts.quote(token(tokenStart))
            + " at column "
            + (tokenStart - lines.start() + 1)
            + " "
            + why);
  }
}
