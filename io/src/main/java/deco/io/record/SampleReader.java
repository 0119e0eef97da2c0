package deco.io.record;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import deco.core.BadInputException;
import deco.core.input.Cells;
import deco.core.input.Texts;
import deco.core.paper.Loss;
import deco.core.plan.RecordFields;
import deco.core.plan.Schema;
import deco.core.rows.Cell;
import deco.core.rows.Column;
import deco.core.rows.Flattener;
import deco.core.rows.Row;
import deco.io.json.JsonBytes;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * Fills a row from the fields of a sample in deco's own shape. Fields that it does not know are
 * passed over. For one thread.
 */
final class SampleReader {
  /** The fields that hold a sample's features. */
  private static final List<String> VECTORS = List.of("features", "values", "gradient", "indices");

  /** The fields whose names do not depend on the settings. */
  static final List<String> OWN_FIELDS =
      Stream.concat(Stream.of("agent", "id", "label"), VECTORS.stream()).toList();

  private static final List<String> SCALARS = List.of("agent", "id", "label", "time");

  // The places of the fields.
  private static final int AGENT = 0;
  private static final int ID = 1;
  static final int LABEL = 2;
  private static final int FEATURES = 3;
  private static final int VALUES = 4;
  private static final int GRADIENT = 5;
  private static final int INDICES = 6;

  private static final Column LABELS = Column.of(Column.Role.LABEL, "the label");

  private final Schema schema;
  private final Row row;
  private final boolean takesGradients;

  /** The names of the fields that are read: the sample's own, and any time, weight and series. */
  final List<String> fields;

  /** In a plain sample -0 is the whole number 0. In a decoded record it is a fraction. */
  private boolean hasSignedZero;

  SampleReader(Row row) {
    this.row = row;
    schema = row.schema();
    takesGradients = schema.loss() instanceof Loss.Linear;
    RecordFields named = schema.fields();
    fields =
        Stream.concat(
                OWN_FIELDS.stream(),
                Stream.of(
                    named.weightField(), named.forecasts() ? "series" : null, named.timeField()))
            .filter(Objects::nonNull)
            .distinct()
            .toList();
  }

  static boolean isVector(int field) {
    return field >= FEATURES && field <= INDICES;
  }

  /** Fills the row from a decoded record, whose features may be nested. */
  void fill(Map<String, @Nullable Object> tree) {
    hasSignedZero = true;
    fill(fields.stream().map(withFlatFeatures(tree)::get).toArray());
  }

  /**
   * Fills the row from plain JSON, without a tree. A field that is null counts as absent. Returns
   * false if the object has neither features nor a label, as an envelope has not.
   */
  boolean fill(byte[] bytes, int offset, int length) {
    hasSignedZero = false;
    @Nullable Object[] values = JsonTrees.parse(bytes, offset, length, this::values);
    if (values == null) {
      throw new BadInputException("not a JSON object");
    }
    if (Arrays.stream(values, LABEL, INDICES + 1).allMatch(Objects::isNull)) {
      return false;
    }
    fill(values);
    return true;
  }

  /**
   * Fills the row from the values of the {@link #fields}, or throws a {@link BadInputException}
   * with the reason.
   */
  void fill(@Nullable Object[] values) {
    row.clear();
    Object agent = values[AGENT];
    if (agent != null) {
      readAgent(agent);
    }
    Object id = values[ID];
    if (id != null) {
      Long number = whole(id);
      row.setId(number == null ? text("id", id) : number);
    }
    Object label = values[LABEL];
    if (label != null) {
      readLabel(label);
    }
    readVectors(values);
    for (int field = OWN_FIELDS.size(); field < values.length; field++) {
      Object value = values[field];
      if (value != null) {
        readOther(fields.get(field), value);
      }
    }
  }

  private @Nullable Object @Nullable [] values(JsonParser json) throws IOException {
    if (json.hasToken(JsonToken.VALUE_NULL)) {
      return null;
    }
    @Nullable Object[] values = new Object[fields.size()];
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      int field = fields.indexOf(name);
      if (json.nextToken() == JsonToken.VALUE_NULL || field < 0) {
        json.skipChildren();
      } else if (values[field] != null) {
        throw Flattener.repeated(name);
      } else {
        values[field] = isVector(field) ? vector(name, json) : value(json);
      }
    }
    return values;
  }

  private @Nullable Object vector(String field, JsonParser json) throws IOException {
    if (json.hasToken(JsonToken.START_ARRAY)) {
      DoubleStream.Builder numbers = DoubleStream.builder();
      for (int index = 0; json.nextToken() != JsonToken.END_ARRAY; index++) {
        numbers.add(entry(field, index, value(json)));
      }
      return numbers.build().toArray();
    }
    if (!json.hasToken(JsonToken.START_OBJECT)) {
      return value(json);
    }
    Map<String, @Nullable Object> named = new LinkedHashMap<>();
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      if (named.containsKey(name)) {
        throw Flattener.repeated(name);
      }
      json.nextToken();
      named.put(name, value(json));
    }
    return named;
  }

  /** What is nested has no use here, so an empty list stands for it. */
  private static @Nullable Object value(JsonParser json) throws IOException {
    return json.skipChildren().currentToken().isStructEnd() ? List.of() : JsonTrees.scalar(json);
  }

  /**
   * Returns whether a record has a sample's features with nothing nested among them, or is no JSON
   * object. Any other may be a row, or have an envelope or unions.
   */
  static boolean isPlain(byte[] bytes, int offset, int length) {
    try (JsonParser json = JsonBytes.parser(bytes, offset, length)) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        return true;
      }
      boolean hasFeatures = false;
      for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
        if (json.nextToken().isStructStart() && VECTORS.contains(name)) {
          hasFeatures = true;
          while (!json.nextToken().isStructEnd()) {
            if (json.currentToken().isStructStart()) {
              return false;
            }
          }
        } else if (json.hasToken(JsonToken.START_OBJECT) && SCALARS.contains(name)) {
          return false;
        } else {
          json.skipChildren();
        }
      }
      return hasFeatures;
    } catch (IOException e) {
      return true;
    }
  }

  static boolean isSample(Map<String, @Nullable Object> tree) {
    return VECTORS.stream().map(tree::get).anyMatch(JsonTrees::isNested);
  }

  /** Puts a sample's nested features under dotted names, and returns the same map. */
  static Map<String, @Nullable Object> withFlatFeatures(Map<String, @Nullable Object> tree) {
    Map<String, @Nullable Object> named = JsonTrees.asObject(tree.get("features"));
    if (named != null) {
      Map<String, @Nullable Object> flat = new LinkedHashMap<>();
      Flattener.flatten(named)
          .forEach(
              (name, cell) ->
                  flat.put(
                      name,
                      cell.isNumber() ? cell : StringUtils.defaultIfEmpty(cell.text(), null)));
      tree.put("features", flat);
    }
    return tree;
  }

  private void readOther(String field, Object value) {
    if (field.equals(schema.fields().timeField())) {
      row.setTimeOfSample(text(field, value));
    } else if (field.equals(schema.fields().weightField())) {
      row.setWeight(finite("the weight", value));
    } else if (!JsonTrees.isNested(value)) {
      row.setSeries(text(field, value));
    }
  }

  private void readAgent(Object value) {
    Long number = schema.agentNames().hasNames() ? null : whole(value);
    if (number != null && number >= 0 && number < schema.agentNames().size()) {
      row.setAgent(number.intValue());
    } else {
      row.setAgent(text("agent", value));
    }
  }

  private void readLabel(Object value) {
    if (value instanceof String || schema.fields().classes() != null) {
      row.set(LABELS, Cells.trim(text("label", value)), false);
    } else if (!isMissing(value)) {
      row.setLabel(finite("the label", value));
    }
  }

  private void readVectors(@Nullable Object[] values) {
    int field = FEATURES;
    for (int other = VALUES; other <= GRADIENT; other++) {
      if (values[other] != null && values[field] != null) {
        throw new BadInputException("the record has features, values or gradient more than once");
      }
      field = values[other] == null ? field : other;
    }
    Object vector = values[field];
    Object indices = values[INDICES];
    boolean hasLabel = values[LABEL] != null;
    if (vector == null && indices == null && hasLabel && schema.fields().waitsForLabels()) {
      row.setLabelOnly();
      return;
    }
    if (vector == null) {
      throw new BadInputException(
          takesGradients
              ? "the record has no gradient"
              : "the record has no features, and no indices with values. To read its fields as"
                  + " columns, give --label");
    }
    if (field == GRADIENT) {
      if (!takesGradients) {
        throw new BadInputException("a gradient needs the loss linear");
      }
      row.setLabel(0);
    } else if (takesGradients && hasLabel) {
      throw new BadInputException("the loss linear needs a gradient, and takes no label");
    }
    Map<String, @Nullable Object> named =
        vector instanceof double[] ? null : JsonTrees.asObject(vector);
    if (indices != null) {
      setEntries(array("indices", indices), array(fields.get(field), vector));
    } else if (field == VALUES) {
      throw new BadInputException("the record has values, but no indices");
    } else if (named != null) {
      named.forEach((name, value) -> row.setFeature(name, feature(name, value)));
    } else {
      double[] numbers = array(fields.get(field), vector);
      for (int i = 0; i < numbers.length; i++) {
        if (Double.isNaN(numbers[i])) {
          numbers[i] = row.missing();
        }
      }
      row.setArray(numbers);
    }
  }

  private @Nullable Object feature(String name, @Nullable Object value) {
    if (value == null || isMissing(value)) {
      return null;
    }
    if (!(value instanceof Cell) || schema.features().type(name).isText()) {
      return text(name, value);
    }
    double number = number(value);
    return Double.isFinite(number) ? number : finite("the feature " + Texts.quote(name), value);
  }

  /** NaN stands for a missing entry. */
  private double[] array(String field, Object value) {
    if (value instanceof double[] scanned) {
      return scanned;
    }
    if (!(value instanceof List<?> items)) {
      throw new BadInputException(field + " is not an array");
    }
    double[] numbers = new double[items.size()];
    Arrays.setAll(numbers, index -> entry(field, index, items.get(index)));
    return numbers;
  }

  private double entry(String field, int index, @Nullable Object value) {
    String cell =
        value instanceof String text
            ? schema.features().text().quotedCell(text).orElse(null)
            : null;
    if (value == null || isMissing(value) || (cell != null && Cells.isMissingNumber(cell))) {
      return Double.NaN;
    }
    double number = cell == null ? number(value) : Cells.number(cell, false);
    return Double.isFinite(number) ? number : finite("entry " + index + " of " + field, value);
  }

  /** Python writes NaN for a missing value. */
  private static boolean isMissing(Object value) {
    return value instanceof Cell cell && cell.value().equals("NaN");
  }

  private @Nullable Long whole(Object value) {
    return hasSignedZero && value instanceof Cell cell && cell.value().equals("-0")
        ? null
        : JsonTrees.whole(value);
  }

  /** Returns a value that is written as a number or a boolean, or else NaN. */
  private double number(Object value) {
    if (!(value instanceof Cell cell)) {
      return Double.NaN;
    }
    if (cell.value() instanceof Number number) {
      return number.doubleValue();
    }
    String text = cell.text();
    if (!Character.isDigit(text.charAt(text.length() - 1))) {
      return Cells.number(text, false);
    }
    return !hasSignedZero && text.equals("-0") ? 0 : JavaDoubleParser.parseDouble(text);
  }

  private double finite(String what, Object value) {
    double number = number(value);
    if (!Double.isFinite(number)) {
      throw new BadInputException(
          what
              + (value instanceof Cell
                  ? " is not finite"
                  : " is not a number: " + Texts.quote(text(what, value))));
    }
    return number;
  }

  private static String text(String what, Object value) {
    if (JsonTrees.isNested(value)) {
      throw new BadInputException(what + " is neither text nor a number");
    }
    return value instanceof Cell cell ? cell.text() : value.toString();
  }

  private void setEntries(double[] indices, double[] values) {
    if (values.length != indices.length) {
      throw new BadInputException(
          "wrong length: " + indices.length + " indices, but " + values.length + " values");
    }
    for (int i = 0; i < indices.length; i++) {
      if (indices[i] != (int) indices[i]) {
        throw new BadInputException(Texts.number(indices[i]) + " cannot be an index");
      }
      row.setEntry((int) indices[i], values[i]);
    }
  }
}
