package deco.io.file;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import deco.core.input.Limits;
import deco.io.json.JsonBytes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Finds the features of JSON records: their usual number, their largest index, or their names. */
final class JsonSchemaInference {
  private static final Set<String> ROW_FIELDS = Set.of("features", "gradient");

  private final Map<Integer, Long> lengths = new TreeMap<>();
  private final Map<String, ColumnStatistics> named = new TreeMap<>();
  private int largestIndex = -1;
  private long arrays;
  private long objects;

  void look(byte[] bytes, int offset, int length) throws IOException {
    try (JsonParser json = JsonBytes.FACTORY.createParser(bytes, offset, length)) {
      int count = 0;
      boolean sparse = false;
      json.nextToken();
      for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
        JsonToken token = json.nextToken();
        if (token == JsonToken.START_ARRAY && field.equals("indices")) {
          sparse = true;
          lookAtIndices(json);
        } else if (token == JsonToken.START_ARRAY && ROW_FIELDS.contains(field)) {
          for (; json.nextToken() != JsonToken.END_ARRAY; json.skipChildren()) {
            count++;
          }
        } else if (token == JsonToken.START_OBJECT && ROW_FIELDS.contains(field)) {
          lookAtNames(json);
        } else {
          json.skipChildren();
        }
      }
      arrays += sparse || count > 0 ? 1 : 0;
      if (!sparse && count > 0) {
        lengths.merge(count, 1L, Long::sum);
      }
    } catch (JsonProcessingException e) {
      // The line is refused, with its reason, when the file is read.
    }
  }

  private void lookAtIndices(JsonParser json) throws IOException {
    for (; json.nextToken() != JsonToken.END_ARRAY; json.skipChildren()) {
      if (json.currentToken().isNumeric() && json.getDoubleValue() < Limits.DIMENSION) {
        largestIndex = Math.max(largestIndex, json.getIntValue());
      }
    }
  }

  private void lookAtNames(JsonParser json) throws IOException {
    objects++;
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      JsonToken token = json.nextToken();
      if (token.isScalarValue()
          && !name.isEmpty()
          && name.equals(name.strip())
          && named.size() <= Limits.DIMENSION) {
        ColumnStatistics column = named.computeIfAbsent(name, unused -> new ColumnStatistics());
        if (token != JsonToken.VALUE_NULL) {
          column.count(json.getText(), token != JsonToken.VALUE_STRING);
        }
      }
      json.skipChildren();
    }
  }

  /** Returns the names of the features, of the listed ones if there is a list; none for arrays. */
  List<String> names(List<String> listed, long rows, List<String> notes) {
    if (objects <= arrays) {
      return List.of();
    }
    List<String> names = new ArrayList<>();
    for (String name : listed.isEmpty() ? named.keySet() : listed) {
      ColumnStatistics column = named.getOrDefault(name, new ColumnStatistics());
      // A record with a name outside the list would be refused, so no feature can be left out.
      if (column.isNumeric()) {
        names.add(name);
      } else {
        names.addAll(column.categories(name, true, rows, notes));
      }
    }
    return names.stream().distinct().toList();
  }

  void leaveOut(List<String> names) {
    names.forEach(named::remove);
  }

  int dimension() {
    int usual =
        lengths.entrySet().stream()
            .max(Map.Entry.comparingByValue())
            .map(Map.Entry::getKey)
            .orElse(largestIndex + 1);
    return Math.max(1, usual);
  }
}
