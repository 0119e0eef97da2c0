package deco.io.infer;

import deco.core.input.Cells;
import deco.core.input.Texts;
import deco.core.plan.RowSettings;
import deco.io.file.Header;
import deco.io.file.Origin;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Decides each column's decimal mark from its own numbers, or else from the other columns'. A
 * number such as 1,234 fits both marks, and so decides nothing.
 */
final class DecimalMarks {
  private final Header header;
  private final Origin origin;

  /** For each column, the numbers that show a comma less those that show a point. */
  private final long[] votes;

  private final @Nullable String[] doubts;

  DecimalMarks(Header header, Origin origin) {
    this.origin = origin;
    this.header = header;
    votes = new long[header.names().size()];
    doubts = new String[votes.length];
  }

  /** Notes what a cell shows, and returns whether it is a number. */
  boolean look(int column, String cell, long line) {
    Cells.Mark mark = Cells.mark(cell);
    if (mark == Cells.Mark.COMMA || mark == Cells.Mark.POINT) {
      votes[column] += mark == Cells.Mark.COMMA ? 1 : -1;
    }
    // Only where semicolons separate the cells are points between thousands usual.
    if (mark == Cells.Mark.EITHER
        && doubts[column] == null
        && (cell.contains(",") || header.delimiter() == ';')) {
      doubts[column] =
          origin.unit() + " " + line + ", " + header.describe(column) + " has " + Texts.quote(cell);
    }
    return mark != null;
  }

  /** Returns whether some of the columns have shown that their mark is a point. */
  boolean showsPoint(int[] columns) {
    return Arrays.stream(columns).anyMatch(column -> votes[column] < 0);
  }

  /**
   * Returns those of the columns whose mark is a comma, and refuses if one's cannot be told. The
   * setting {@code decimal} decides where the file does not.
   */
  BitSet commas(int[] columns, Optional<RowSettings.DecimalMark> given) {
    BitSet commas = new BitSet();
    boolean anyComma = Arrays.stream(columns).anyMatch(column -> votes[column] > 0);
    boolean anyPoint = Arrays.stream(columns).anyMatch(column -> votes[column] < 0);
    for (int column : columns) {
      if (votes[column] == 0 && anyComma == anyPoint && given.isPresent()) {
        commas.set(column, given.get() == RowSettings.DecimalMark.COMMA);
        continue;
      }
      if (votes[column] == 0 && anyComma == anyPoint && doubts[column] != null) {
        throw origin.refusal(
            doubts[column]
                + ", whose mark may be the decimal one or set off thousands. Give --decimal point"
                + " or --decimal comma.");
      }
      commas.set(column, votes[column] == 0 ? anyComma && !anyPoint : votes[column] > 0);
    }
    return commas;
  }
}
