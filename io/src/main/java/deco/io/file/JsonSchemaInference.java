package deco.io.file;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import deco.core.input.Limits;
import deco.core.network.GossipKind;
import deco.core.network.Hashing;
import deco.core.network.LearnerSettings;
import deco.core.network.Schema;
import deco.core.settings.Settings;
import deco.io.json.JsonBytes;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Finds the features of JSON records: their usual number, their largest index, or their names. */
public final class JsonSchemaInference {
  private static final Set<String> ROW_FIELDS = Set.of("features", "gradient");

  private final Map<Integer, Long> lengths = new TreeMap<>();
  private final Map<String, ColumnStatistics> named = new TreeMap<>();
  private int largestIndex = -1;
  private int largestDenseIndex = -1;
  private long arrays;
  private long objects;
  private long entries;

  public void look(byte[] bytes, int offset, int length) throws IOException {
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
      entries += sparse ? 0 : count;
      if (!sparse && count > 0) {
        lengths.merge(count, 1L, Long::sum);
      }
    } catch (JsonProcessingException e) {
      // The line is refused, with its reason, when the file is read.
    }
  }

  private void lookAtIndices(JsonParser json) throws IOException {
    for (; json.nextToken() != JsonToken.END_ARRAY; json.skipChildren()) {
      if (json.currentToken().isNumeric() && json.getDoubleValue() < Limits.SPARSE_DIMENSION) {
        entries++;
        largestIndex = Math.max(largestIndex, json.getIntValue());
        largestDenseIndex =
            json.getIntValue() < Limits.DIMENSION
                ? Math.max(largestDenseIndex, json.getIntValue())
                : largestDenseIndex;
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

  /**
   * Returns the settings with the features or the dimension that the records call for.
   *
   * @param isSample whether later records may have other names, values or indices than those that
   *     were seen
   */
  public Settings choose(Settings settings, boolean isSample, List<String> notes) {
    settings.find(LearnerSettings.IGNORE).orElse(List.of()).forEach(named::remove);
    List<String> listed = Schema.featureNames(settings);
    if (objects > arrays) {
      Map<String, ColumnStatistics> columns = new LinkedHashMap<>();
      (listed.isEmpty() ? named.keySet() : listed)
          .forEach(name -> columns.put(name, named.getOrDefault(name, new ColumnStatistics())));
      Settings found =
          withNames(
              HashingChoice.choose(settings, columns, objects, isSample, notes), columns, notes);
      if (found.has(LearnerSettings.FEATURES) || Hashing.isAsked(found)) {
        return found;
      }
    }
    if (!InferredSchema.leavesFeatures(settings) || (isSample && lengths.isEmpty())) {
      return settings;
    }
    boolean mayBeSparse =
        settings
            .find(LearnerSettings.GOSSIP)
            .map(GossipKind.SPARSE::equals)
            .orElse(settings.get(LearnerSettings.LEARNER).isAutomatic());
    int dimension =
        Math.max(
            1,
            lengths.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElse((mayBeSparse ? largestIndex : largestDenseIndex) + 1));
    return HashingChoice.byDensity(
        settings.with(LearnerSettings.DIMENSION, dimension), dimension, entries, arrays);
  }

  /** A record with a name outside the list would be refused, so no feature can be left out. */
  private Settings withNames(
      Settings settings, Map<String, ColumnStatistics> columns, List<String> notes) {
    Set<String> names = new LinkedHashSet<>();
    List<String> hashed = Hashing.columns(settings);
    columns.forEach(
        (name, column) ->
            names.addAll(
                hashed.contains(name)
                    ? List.of()
                    : column.isNumeric()
                        ? List.of(name)
                        : column.categories(name, true, objects, notes)));
    return settings.withNames(LearnerSettings.FEATURES, names);
  }
}
