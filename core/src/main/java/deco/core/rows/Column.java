package deco.core.rows;

import deco.core.input.ColumnType;
import java.util.function.Supplier;

/**
 * What the cells of one column are for. It has both a type and a role, since a time may be a
 * feature too. {@link Columns} makes them.
 *
 * @param name as the schema spells it
 * @param position of the feature with this name, or -1 if none is listed
 * @param place names the column in a refusal, as the input has it
 */
public record Column(
    String name, ColumnType type, Role role, int position, Supplier<String> place) {
  /** What a cell says of its row, apart from features. */
  public enum Role {
    LABEL,
    /** A field of an object that stands where the label should. */
    WITHIN_LABEL,
    AGENT,
    SERIES,
    ID,
    TIME,
    WEIGHT,
    NONE
  }

  /** Returns a column that gives no feature. */
  public static Column of(Role role, String place) {
    return new Column("", ColumnType.IGNORED, role, -1, () -> place);
  }
}
