package deco.io.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import deco.core.BadInputException;
import deco.core.input.Cells;
import deco.core.input.Texts;
import deco.core.loss.ClassNames;
import deco.core.pipeline.Schema;
import deco.core.rows.Row;
import java.io.IOException;
import java.util.Optional;

/** Reads the lines of a {@link Libsvm} file, straight from their bytes. */
public final class LibsvmParser extends Format.LineRows {
  private final Decimals decimals = new Decimals();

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

  static boolean isDigit(byte character) {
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
      long index = index();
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

  /** Reads the number at the cursor. An unusual one goes to the general parser. */
  private double number(int tokenStart) {
    byte[] bytes = lines.bytes();
    int from = at;
    double number = decimals.number(bytes, from, lines.end());
    at = decimals.end();
    if (!Double.isNaN(number) && (at == lines.end() || bytes[at] == ' ')) {
      return number;
    }
    at = tokenEnd(from);
    return anyNumber(from, tokenStart);
  }

  /** Reads the digits at the cursor, or enough of them to know that they are too many. */
  private long index() {
    byte[] bytes = lines.bytes();
    long index = 0;
    int next = at;
    for (; next < lines.end() && isDigit(bytes[next]) && index <= Integer.MAX_VALUE; next++) {
      index = 10 * index + bytes[next] - '0';
    }
    at = next;
    return index;
  }

  /**
   * Returns the index that ends at a colon of the line, without checking the line, or −1 if there
   * is none. Of a very long one it gives the last twelve digits.
   */
  public long indexBefore(int colon) {
    byte[] bytes = lines.bytes();
    // What lies before a line is no digit, so a short index ends within it.
    long index = Decimals.wholeBefore(bytes, colon);
    if (index >= 0) {
      return index;
    }
    index = 0;
    long unit = 1;
    for (int i = colon - 1;
        i >= lines.start() && isDigit(bytes[i]) && unit < 1_000_000_000_000L;
        i--, unit *= 10) {
      index += (bytes[i] - '0') * unit;
    }
    return unit > 1 ? index : -1;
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
