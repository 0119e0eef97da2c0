package deco.core.rows;

import deco.core.input.ColumnType;
import deco.core.plan.Schema;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The values of a record without nesting, in the order of its fields. The fields' columns are found
 * once, and the object then serves all records that have the same fields. For one thread.
 */
public final class FlatRecord {
  private final List<String> names;
  private final Set<String> nameSet;

  /** Null for a field that gives way to another of nearly the same spelling. */
  private final @Nullable Column[] columns;

  private final boolean[] takesNumber;
  private final double[] numbers;

  /** Null where the value is among the numbers. */
  private final @Nullable Cell[] cells;

  public FlatRecord(Row row, Collection<String> fields) {
    names = List.copyOf(fields);
    nameSet = new LinkedHashSet<>(fields);
    columns = new Column[names.size()];
    takesNumber = new boolean[columns.length];
    numbers = new double[columns.length];
    cells = new Cell[columns.length];
    for (int field = 0; field < columns.length; field++) {
      Column column = row.columns().ofField(names.get(field), nameSet);
      columns[field] = column;
      takesNumber[field] = column != null && needsNoText(column, row.schema());
    }
  }

  private static boolean needsNoText(Column column, Schema schema) {
    return (column.type() == ColumnType.NUMBER || column.type() == ColumnType.IGNORED)
        && (column.role() == Column.Role.NONE
            || (column.role() == Column.Role.LABEL && schema.fields().classes() == null));
  }

  public List<String> names() {
    return names;
  }

  /** Returns whether it makes no difference to a field how a number is written. */
  public boolean takesNumber(int field) {
    return takesNumber[field];
  }

  /** Gives a finite number to a field that {@link #takesNumber}. */
  public void setNumber(int field, double number) {
    numbers[field] = number;
    cells[field] = null;
  }

  /** Gives a field text, a {@link Cell}, or null for a missing value. */
  public void set(int field, @Nullable Object value) {
    cells[field] = Cell.of(value);
  }

  Set<String> nameSet() {
    return nameSet;
  }

  @Nullable Column column(int field) {
    return columns[field];
  }

  @Nullable Cell cell(int field) {
    return cells[field];
  }

  double number(int field) {
    return numbers[field];
  }
}
