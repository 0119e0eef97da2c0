package deco.sql;

import java.time.LocalDate;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.table.data.ArrayData;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.data.MapData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.types.logical.ArrayType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.MapType;
import org.apache.flink.table.types.logical.RowType;
import org.jspecify.annotations.Nullable;

/** Turns Flink's internal values into plain maps, lists, numbers, text and times. */
final class SqlValues {
  private SqlValues() {}

  static Map<String, @Nullable Object> fields(RowData row, RowType type) {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    for (RowType.RowField field : type.getFields()) {
      int position = fields.size();
      fields.put(
          field.getName(),
          row.isNullAt(position)
              ? null
              : plain(
                  RowData.createFieldGetter(field.getType(), position).getFieldOrNull(row),
                  field.getType()));
    }
    return fields;
  }

  private static @Nullable Object plain(@Nullable Object value, LogicalType type) {
    if (value == null) {
      return null;
    }
    return switch (type.getTypeRoot()) {
      case ROW -> fields((RowData) value, (RowType) type);
      case ARRAY -> items((ArrayData) value, ((ArrayType) type).getElementType());
      case MAP -> entries((MapData) value, (MapType) type);
      case DECIMAL -> ((DecimalData) value).toBigDecimal();
      case DATE -> LocalDate.ofEpochDay((Integer) value);
      case TIME_WITHOUT_TIME_ZONE -> LocalTime.MIDNIGHT.plus((Integer) value, ChronoUnit.MILLIS);
      case TIMESTAMP_WITHOUT_TIME_ZONE -> ((TimestampData) value).toLocalDateTime();
      case TIMESTAMP_WITH_LOCAL_TIME_ZONE -> ((TimestampData) value).toInstant();
      default -> value;
    };
  }

  private static List<@Nullable Object> items(ArrayData array, LogicalType type) {
    ArrayData.ElementGetter getter = ArrayData.createElementGetter(type);
    List<@Nullable Object> items = new ArrayList<>();
    for (int i = 0; i < array.size(); i++) {
      items.add(plain(getter.getElementOrNull(array, i), type));
    }
    return items;
  }

  private static Map<String, @Nullable Object> entries(MapData map, MapType type) {
    List<@Nullable Object> values = items(map.valueArray(), type.getValueType());
    Iterator<@Nullable Object> next = values.iterator();
    Map<String, @Nullable Object> entries = new LinkedHashMap<>();
    items(map.keyArray(), type.getKeyType())
        .forEach(key -> entries.put(String.valueOf(key), next.next()));
    return entries;
  }
}
