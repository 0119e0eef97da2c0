package deco.io.infer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import deco.core.input.Cells;
import deco.core.input.Limits;
import deco.core.input.TextReading;
import deco.core.input.Texts;
import deco.io.json.JsonBytes;
import deco.io.record.RecordDecoder;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** What records of deco's own shape hold: their features, and the fields beside those. */
final class SampleProfile extends Profile {
  private static final Set<String> ROW_FIELDS = Set.of("features", "gradient");

  private static final Set<String> OWN_FIELDS =
      Set.of("agent", "id", "label", "time", "features", "gradient", "indices", "values");

  final Map<String, ColumnProfile> named = new TreeMap<>();

  private final RecordDecoder decoder;
  private final TextReading reading;
  private final @Nullable String timeField;
  private final BiFunction<String, Boolean, TimeColumn> newTimes;
  private int timeColumns;
  private final Map<Integer, Long> lengths = new TreeMap<>();
  private final int mostDimension;

  /** The largest index that the kind of gossip allows, or -1. */
  int largestIndex = -1;

  /** How many records have numbered features. */
  long arrays;

  /** How many records have named features. */
  long objects;

  /** How many numbered features all records have. */
  long entries;

  /** The records that give their agent a name, less those that give it a number. */
  private long agentNameVotes;

  /** How many records have deco's own fields for features, and how many have only other fields. */
  private long samples;

  private long flat;

  /**
   * Reads through the records.
   *
   * @param newTimes makes a column of times, given its description and whether a number is a time
   */
  SampleProfile(
      Records records,
      TextReading reading,
      int mostDimension,
      @Nullable String timeField,
      BiFunction<String, Boolean, TimeColumn> newTimes,
      Caps caps)
      throws IOException {
    super(records.origin(), records.isSample(), caps);
    decoder = records.decoder();
    this.reading = reading;
    this.mostDimension = mostDimension;
    this.timeField = timeField;
    this.newTimes = newTimes;
    if (timeField != null && !isSample) {
      eventTimes = newTimes.apply("the field " + Texts.quote(timeField), true);
    }
    records.forEach(
        (record, line) -> {
          look(record, line);
          if (samples > 0) {
            requireFewClasses(line, "");
            requireFewAgents(line, namesAgents());
          }
        });
  }

  private void look(byte[] record, long line) {
    rows++;
    byte[] bytes = decoder.plain(record);
    try (JsonParser json = JsonBytes.parser(bytes, 0, bytes.length)) {
      boolean hasRow = false;
      boolean hasOthers = false;
      int count = 0;
      boolean sparse = false;
      json.nextToken();
      for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
        JsonToken token = json.nextToken();
        hasRow |= token.isStructStart() && (ROW_FIELDS.contains(field) || field.equals("indices"));
        hasOthers |= !OWN_FIELDS.contains(field);
        if (token.isScalarValue() && token != JsonToken.VALUE_NULL) {
          lookAtField(field, json.getText(), line);
        } else if (token == JsonToken.START_ARRAY && field.equals("indices")) {
          sparse = true;
          lookAtIndices(json);
        } else if (token == JsonToken.START_ARRAY && ROW_FIELDS.contains(field)) {
          for (; json.nextToken() != JsonToken.END_ARRAY; json.skipChildren()) {
            count++;
          }
        } else if (token == JsonToken.START_OBJECT && ROW_FIELDS.contains(field)) {
          lookAtNames(json, line);
        } else {
          json.skipChildren();
        }
      }
      samples += hasRow ? 1 : 0;
      flat += hasOthers && !hasRow ? 1 : 0;
      arrays += sparse || count > 0 ? 1 : 0;
      entries += sparse ? 0 : count;
      if (!sparse && count > 0) {
        lengths.merge(count, 1L, Long::sum);
      }
    } catch (IOException e) {
      // The line is refused, with its reason, when the file is read.
    }
  }

  private void lookAtField(String field, String text, long line) {
    if (field.equals("label")) {
      labels.add(text);
    } else if (field.equals("agent")
        && !text.isBlank()
        && text.equals(text.strip())
        && agents.size() <= Limits.AGENTS) {
      boolean isNumber = text.length() < 20 && StringUtils.containsOnly(text, "0123456789-.");
      agentNameVotes += isNumber ? -1 : 1;
      agents.add(text.startsWith("-") ? text : Cells.whole(text));
    } else if (eventTimes != null && field.equals(timeField)) {
      eventTimes.look(text, line);
    }
  }

  private void lookAtIndices(JsonParser json) throws IOException {
    for (; json.nextToken() != JsonToken.END_ARRAY; json.skipChildren()) {
      if (json.currentToken().isNumeric() && json.getDoubleValue() < Limits.SPARSE_DIMENSION) {
        entries++;
        if (json.getIntValue() < mostDimension) {
          largestIndex = Math.max(largestIndex, json.getIntValue());
        }
      }
    }
  }

  private void lookAtText(ColumnProfile column, String text, long line) {
    String cell = reading.quotedCell(text).orElse(null);
    if (cell == null) {
      column.count(text, false);
      if (Cells.mark(text) != null) {
        column.countQuotedNumber();
      }
    } else if (Cells.isMissingNumber(cell)) {
      column.countMissing(cell);
    } else {
      column.count(cell, !Double.isNaN(Cells.number(cell, false)));
      if (column.times == null && timeColumns < RowSource.MOST_COLUMNS) {
        timeColumns++;
        column.times = newTimes.apply("the feature " + Texts.quote(column.name), false);
      }
      if (column.times != null) {
        column.times.look(cell, line);
      }
    }
  }

  private void lookAtNames(JsonParser json, long line) throws IOException {
    objects++;
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      JsonToken token = json.nextToken();
      if (token.isScalarValue()
          && !name.isEmpty()
          && name.equals(name.strip())
          && named.size() <= Limits.DIMENSION) {
        ColumnProfile column = named.computeIfAbsent(name, ColumnProfile::new);
        if (token == JsonToken.VALUE_STRING) {
          lookAtText(column, json.getText(), line);
        } else if (token != JsonToken.VALUE_NULL && !json.getText().equals("NaN")) {
          column.count(json.getText(), true);
        }
      }
      json.skipChildren();
    }
  }

  /** Returns whether the records are rows of their own fields, and not samples. */
  boolean areRows() {
    return samples == 0 && flat > 0;
  }

  /** Returns whether most records that have an agent give it a name, and not a number. */
  boolean namesAgents() {
    return agentNameVotes > 0;
  }

  /** Returns the most common length of the arrays of features, if there are any. */
  Optional<Integer> usualLength() {
    return lengths.entrySet().stream().max(Map.Entry.comparingByValue()).map(Map.Entry::getKey);
  }
}
