package deco.core.rows;

import deco.core.BadInputException;
import deco.core.input.Limits;
import deco.core.input.Texts;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns a nested record into a row, whose columns are named by dotted paths such as {@code
 * address.city} and {@code readings.0}.
 */
public final class Flattener {
  private final Map<String, Cell> cells = new LinkedHashMap<>();
  private long nameLength;

  private Flattener() {}

  /** Returns the cells of maps, lists and arrays of plain values, in their order. */
  public static Map<String, Cell> flatten(Map<String, ? extends @Nullable Object> record) {
    Flattener flattener = new Flattener();
    record.forEach((name, value) -> flattener.add(name, value, 1));
    return flattener.cells;
  }

  private void add(String path, @Nullable Object value, int depth) {
    nameLength += path.length();
    if (depth > Limits.NESTING) {
      throw beyond("it is nested more than " + Limits.NESTING + " deep");
    }
    if (cells.size() >= Limits.FIELDS || nameLength > Limits.RECORD_BYTES) {
      throw beyond(
          "it has more than "
              + Texts.count(Limits.FIELDS)
              + " values, or their paths take more than "
              + (Limits.RECORD_BYTES >> 20)
              + " MB");
    }
    if (value instanceof Map<?, ?> fields) {
      fields.forEach((name, field) -> add(path + "." + name, field, depth + 1));
    } else if (value instanceof Collection<?> items) {
      int index = 0;
      for (Object item : items) {
        add(path + "." + index++, item, depth + 1);
      }
    } else if (value != null && value.getClass().isArray() && !(value instanceof byte[])) {
      for (int index = 0; index < java.lang.reflect.Array.getLength(value); index++) {
        add(path + "." + index, java.lang.reflect.Array.get(value, index), depth + 1);
      }
    } else if (cells.put(path, Cell.of(value)) != null) {
      throw repeated(path);
    }
  }

  /** Returns the refusal of a record that has two values under one name. */
  public static BadInputException repeated(String name) {
    return new BadInputException("the record has " + Texts.quote(name) + " more than once");
  }

  /** Returns the refusal of a record that is too large in some way. */
  public static BadInputException beyond(String how) {
    return new BadInputException("the record is beyond a limit: " + how);
  }
}
