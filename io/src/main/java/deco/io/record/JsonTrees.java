package deco.io.record;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import deco.core.BadInputException;
import deco.core.input.Limits;
import deco.core.input.Texts;
import deco.core.rows.Cell;
import deco.core.rows.Flattener;
import deco.io.json.JsonBytes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.commons.lang3.function.FailableFunction;
import org.jspecify.annotations.Nullable;

/**
 * Reads a JSON object into maps, lists, strings, nulls and a {@link Cell} for each number or
 * boolean, and writes such a tree.
 */
final class JsonTrees {
  private static final Pattern MILLIS = Pattern.compile("-?\\d{1,18}");

  private static final Pattern PRIMITIVE =
      Pattern.compile("(boolean|int|long|float|double|bytes|string|array|map)(\\.[a-z-]+)?");
  private static final Pattern NAMED_TYPE = Pattern.compile("\\w[\\w.]{0,500}\\.[A-Z]\\w*");

  /** How MongoDB's extended JSON wraps a value. */
  private static final Set<String> EXTENDED =
      Set.of("$numberInt", "$numberLong", "$numberDouble", "$numberDecimal", "$date", "$oid");

  private final JsonParser json;
  private int values;

  private JsonTrees(JsonParser json) {
    this.json = json;
  }

  /** Returns the object in some bytes, with its unions as their values, or null for JSON's null. */
  static @Nullable Map<String, @Nullable Object> read(byte[] bytes, int offset, int length) {
    return parse(
        bytes,
        offset,
        length,
        json -> json.hasToken(JsonToken.VALUE_NULL) ? null : new JsonTrees(json).object());
  }

  /** Gives a reader the parser at the start of an object or at null, which nothing may follow. */
  static <T> @Nullable T parse(
      byte[] bytes,
      int offset,
      int length,
      FailableFunction<JsonParser, @Nullable T, IOException> reader) {
    try (JsonParser json = JsonBytes.parser(bytes, offset, length)) {
      JsonToken first = json.nextToken();
      if (first != JsonToken.START_OBJECT && first != JsonToken.VALUE_NULL) {
        throw new BadInputException("not a JSON object");
      }
      T fields = reader.apply(json);
      if (json.nextToken() != null) {
        throw new BadInputException("not JSON: something follows the object");
      }
      return fields;
    } catch (IOException e) {
      BadInputException refusal = JsonBytes.refusal(e);
      // Binary framings start with a byte that is no printable ASCII.
      throw bytes[offset] >= ' '
          ? refusal
          : new BadInputException(
              refusal.getMessage() + ". Avro needs the prefix or header of Confluent's registry",
              e);
    }
  }

  private Map<String, @Nullable Object> object() throws IOException {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      if (fields.containsKey(name)) {
        throw Flattener.repeated(name);
      }
      fields.put(name, value(json.nextToken()));
    }
    return fields;
  }

  private @Nullable Object value(JsonToken token) throws IOException {
    if (++values > Limits.FIELDS) {
      throw Flattener.beyond("it has more than " + Texts.count(Limits.FIELDS) + " values");
    }
    if (token == JsonToken.START_OBJECT) {
      return withoutUnion(object());
    }
    if (token == JsonToken.START_ARRAY) {
      List<@Nullable Object> items = new ArrayList<>();
      for (JsonToken next = json.nextToken();
          next != JsonToken.END_ARRAY;
          next = json.nextToken()) {
        items.add(value(next));
      }
      return items;
    }
    Object value = scalar(json);
    // Even without its schema, an infinite timestamp can be told.
    return value instanceof Cell cell
            && cell.text().length() > 18
            && LogicalTypes.INFINITIES.contains(cell.text())
        ? null
        : value;
  }

  /** Returns the value at the parser, which is no object or array. */
  static @Nullable Object scalar(JsonParser json) throws IOException {
    if (json.hasToken(JsonToken.VALUE_NULL)) {
      return null;
    }
    return json.hasToken(JsonToken.VALUE_STRING) ? json.getText() : new Cell(json.getText(), true);
  }

  private static @Nullable Object withoutUnion(Map<String, @Nullable Object> fields) {
    if (fields.size() != 1) {
      return fields;
    }
    String type = fields.keySet().iterator().next();
    Object value = fields.get(type);
    if (EXTENDED.contains(type)) {
      String text = value instanceof Cell cell ? cell.text() : String.valueOf(value);
      return type.equals("$date") && MILLIS.matcher(text).matches()
          ? LogicalTypes.whole(Long.parseLong(text), "timestamp-millis")
          : value;
    }
    // A longitude without its latitude is no union.
    boolean isFraction =
        type.equals("long") && value instanceof Cell cell && cell.text().contains(".");
    if (type.equals("map")
        ? value instanceof Map<?, ?>
        : PRIMITIVE.matcher(type).matches()
            ? !isFraction && !(value instanceof Map<?, ?>)
            : (!(value instanceof Cell) && NAMED_TYPE.matcher(type).matches())) {
      return value;
    }
    return fields;
  }

  /** Returns the value as an object, or null if it is none. */
  @SuppressWarnings("unchecked") // Every map in a tree has this type.
  static @Nullable Map<String, @Nullable Object> asObject(@Nullable Object value) {
    return value instanceof Map<?, ?> fields ? (Map<String, @Nullable Object>) fields : null;
  }

  static boolean isNested(@Nullable Object value) {
    // A failed test for a class costs much less than one for an interface.
    return !(value instanceof Cell || value instanceof String)
        && (value instanceof Map<?, ?> || value instanceof List<?>);
  }

  /** Returns a value that is written as a whole number and fits a long, or else null. */
  static @Nullable Long whole(@Nullable Object value) {
    if (value instanceof Cell cell && cell.value() instanceof Long number) {
      return number;
    }
    try {
      return value instanceof Cell cell && cell.text().indexOf('.') < 0
          ? Long.valueOf(cell.text())
          : null;
    } catch (NumberFormatException e) {
      return null;
    }
  }

  static byte[] write(Map<String, ? extends @Nullable Object> fields) {
    return new JsonBytes().object(json -> writeFields(json, fields));
  }

  private static void writeFields(JsonGenerator json, Map<?, ?> fields) throws IOException {
    for (Map.Entry<?, ?> field : fields.entrySet()) {
      json.writeFieldName(field.getKey().toString());
      writeValue(json, field.getValue());
    }
  }

  private static void writeValue(JsonGenerator json, @Nullable Object value) throws IOException {
    if (value instanceof Map<?, ?> fields) {
      json.writeStartObject();
      writeFields(json, fields);
      json.writeEndObject();
    } else if (value instanceof List<?> items) {
      json.writeStartArray();
      for (Object item : items) {
        writeValue(json, item);
      }
      json.writeEndArray();
    } else if (value instanceof Cell cell) {
      json.writeRawValue(cell.text());
    } else {
      json.writeString(value == null ? null : value.toString());
    }
  }
}
