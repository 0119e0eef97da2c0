package deco.core.rows;

import deco.core.input.Cells;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One value of a record, as a table would have it.
 *
 * @param isNumber whether the record wrote it as a number, so that its decimal mark is a point
 */
public record Cell(String text, boolean isNumber) {
  static final Cell MISSING = new Cell("", false);

  /** Returns the cell for a number, a boolean, text, a time, or null. */
  @SuppressWarnings("JavaUtilDate") // Callers have them, as from JDBC.
  static Cell of(@Nullable Object value) {
    if (value instanceof Cell cell) {
      return cell;
    }
    if (value instanceof java.util.Date date) {
      return new Cell(Instant.ofEpochMilli(date.getTime()).toString(), false);
    }
    return value == null || value instanceof byte[]
        ? MISSING
        : new Cell(
            Cells.trim(value.toString()), value instanceof Number || value instanceof Boolean);
  }
}
