package deco.io.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.rows.Cell;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes a row out of Kafka Connect's envelope and out of a change event of Debezium's. */
final class Envelopes {
  /** Create, update and snapshot read have a row. Delete, truncate and message have none. */
  private static final Set<String> WITH_ROW = Set.of("c", "u", "r");

  private static final Set<String> WITHOUT_ROW = Set.of("d", "t", "m");

  private static final Set<String> HEARTBEAT = Set.of("ts_ms", "ts_us", "ts_ns");
  private static final Set<String> TRANSACTION =
      Set.of("status", "id", "event_count", "data_collections", "ts_ms", "ts_us", "ts_ns");

  private Envelopes() {}

  /** Returns the row, or null for a delete or a tombstone. */
  static @Nullable Map<String, @Nullable Object> open(
      @Nullable Map<String, @Nullable Object> record) {
    Map<String, @Nullable Object> row = record;
    if (row != null && row.size() == 2 && row.containsKey("schema") && row.containsKey("payload")) {
      row = object(LogicalTypes.apply(row.get("schema"), row.get("payload")), "payload");
    } else if (row != null
        && row.size() == 1
        && row.get("payload") instanceof Map<?, ?> inner
        && inner.containsKey("op")) {
      row = JsonTrees.asObject(inner);
    }
    if (row != null
        && row.get("op") instanceof String op
        && (row.containsKey("after")
            || row.containsKey("before")
            || row.get("source") instanceof Map<?, ?>)) {
      if (WITHOUT_ROW.contains(op)) {
        return null;
      }
      if (WITH_ROW.contains(op)) {
        return after(row.get("after"));
      }
    }
    if (row == null) {
      return null;
    }
    // Debezium marks a delete so when it flattens its events.
    Object mark = row.remove("__deleted");
    boolean isDeleted =
        Objects.equals(row.remove("__op"), "d")
            || Objects.equals(mark instanceof Cell cell ? cell.text() : mark, "true");
    return isDeleted ? null : row;
  }

  /**
   * Returns whether fields are those of Debezium's heartbeat, of the start or end of a transaction,
   * or of a change to a table's schema.
   */
  static boolean isBookkeeping(Map<String, @Nullable Object> fields) {
    return (fields.containsKey("ts_ms") && HEARTBEAT.containsAll(fields.keySet()))
        || (fields.get("status") instanceof String status
            && (status.equals("BEGIN") || status.equals("END"))
            && fields.containsKey("id")
            && TRANSACTION.containsAll(fields.keySet()))
        || (fields.containsKey("tableChanges") && fields.containsKey("ddl"));
  }

  /** Returns whether the values of a record without nesting can make it more than a row. */
  static boolean mayConcern(Set<String> fields) {
    return Stream.of("payload", "__deleted", "__op").anyMatch(fields::contains)
        || (fields.contains("op") && Stream.of("after", "before").anyMatch(fields::contains))
        || TRANSACTION.containsAll(fields);
  }

  private static Map<String, @Nullable Object> after(@Nullable Object value) {
    Map<String, @Nullable Object> row = object(value, "after");
    if (row == null) {
      throw new BadInputException("the change event has no row in its field after");
    }
    // Some tools name the union's branch without its namespace.
    Map<String, @Nullable Object> branch =
        row.size() == 1 ? JsonTrees.asObject(row.get("Value")) : null;
    return branch == null ? row : branch;
  }

  /** Connectors for documents and for text write the row as a string of JSON. */
  private static @Nullable Map<String, @Nullable Object> object(
      @Nullable Object value, String field) {
    if (value instanceof String text && text.startsWith("{")) {
      byte[] bytes = text.getBytes(UTF_8);
      return JsonTrees.read(bytes, 0, bytes.length);
    }
    if (value != null && !(value instanceof Map<?, ?>)) {
      throw new BadInputException("the field " + field + " is not an object");
    }
    return JsonTrees.asObject(value);
  }
}
