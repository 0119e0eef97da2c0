package deco.io.json;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import deco.core.BadInputException;
import deco.core.input.Cells;
import deco.core.input.Texts;
import deco.core.paper.Loss;
import deco.core.plan.Schema;
import deco.core.rows.Column;
import deco.core.rows.Flattener;
import deco.core.rows.Row;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Fills a row from a JSON sample in deco's own shape. Fields that it does not know are passed over.
 * For one thread.
 */
public final class SampleParser {
  private static final int AGENT = 1;
  private static final int ID = 2;
  private static final int LABEL = 4;
  private static final int ROW = 8;
  private static final int INDICES = 16;
  private static final int TIME = 32;
  private static final int WEIGHT = 64;
  private static final int SERIES = 128;

  private static final Column LABELS = Column.of(Column.Role.LABEL, "the label");

  private final Schema schema;
  private final Row row;
  private final Set<String> names = new HashSet<>();
  private final boolean takesGradients;

  /** Null if the settings give a sample's plain fields another meaning. */
  private final @Nullable PlainSampleScanner scanner;

  private double[] numbers = new double[64];

  // The fields of the record at hand.
  private int seen;
  private String rowField = "";
  private @Nullable String time;
  private double @Nullable [] values;
  private double @Nullable [] indices;

  public SampleParser(Row row) {
    this.row = row;
    schema = row.schema();
    takesGradients = schema.loss() instanceof Loss.Linear;
    scanner =
        takesGradients || schema.fields().classes() != null
            ? null
            : new PlainSampleScanner(schema.dimension());
  }

  /**
   * Returns the row, filled with the sample in some bytes.
   *
   * @throws BadInputException with the reason, if they hold none
   */
  public Row fill(byte[] bytes, int offset, int length) {
    JsonBytes.requireLength(length);
    if (scanner != null
        && scanner.scan(bytes, offset, length)
        && (scanner.agent < 0 || isAgent(scanner.agent))) {
      row.clear();
      row.names().setAgent((int) scanner.agent);
      row.setArray(requireNonNull(scanner.features));
      row.setLabel(scanner.label);
      if (scanner.id >= 0) {
        row.setId(scanner.id);
      }
      return row;
    }
    try (JsonParser json = JsonBytes.parser(bytes, offset, length)) {
      return fill(json);
    } catch (IOException e) {
      throw JsonBytes.refusal(e);
    }
  }

  /** Returns the row, filled with the sample in some tokens. */
  public Row fill(JsonParser json) throws IOException {
    seen = 0;
    time = null;
    values = null;
    indices = null;
    row.clear();
    if (json.nextToken() != JsonToken.START_OBJECT) {
      throw new BadInputException("not a JSON object");
    }
    for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
      if (json.nextToken() != JsonToken.VALUE_NULL) {
        readField(json, field);
      }
    }
    if (json.nextToken() != null) {
      throw new BadInputException("not JSON: something follows the object");
    }
    if (time != null) {
      row.setTimeOfSample(time);
    }
    finish();
    return row;
  }

  private void readField(JsonParser json, String field) throws IOException {
    switch (field) {
      case "agent" -> {
        once(AGENT, field);
        readAgent(json);
      }
      case "id" -> {
        once(ID, field);
        row.setId(readId(json));
      }
      case "label" -> {
        once(LABEL, field);
        readLabel(json);
      }
      case "indices" -> {
        once(INDICES, field);
        indices = readArray(json, field);
      }
      case "features", "values", "gradient" -> {
        once(ROW, "features, values or gradient");
        rowField = field;
        if (json.hasToken(JsonToken.START_OBJECT)) {
          readNamed(json);
        } else {
          values = readArray(json, field);
        }
      }
      default -> readOther(json, field);
    }
  }

  private void readLabel(JsonParser json) throws IOException {
    if (json.hasToken(JsonToken.VALUE_STRING)
        || (schema.fields().classes() != null && json.currentToken().isScalarValue())) {
      row.set(LABELS, Cells.trim(json.getText()), false);
    } else if (!isNaN(json)) {
      row.setLabel(number(json, "the label"));
    }
  }

  private static boolean isNaN(JsonParser json) throws IOException {
    return json.hasToken(JsonToken.VALUE_NUMBER_FLOAT) && Double.isNaN(json.getDoubleValue());
  }

  private void readOther(JsonParser json, String field) throws IOException {
    if (field.equals(schema.fields().timeField())) {
      once(TIME, field);
      time = json.getText();
    } else if (field.equals(schema.fields().weightField())) {
      once(WEIGHT, field);
      row.setWeight(number(json, "the weight"));
    } else if (field.equals("series")
        && schema.fields().forecasts()
        && json.currentToken().isScalarValue()) {
      once(SERIES, field);
      row.names().setSeries(json.getText());
    } else {
      json.skipChildren();
    }
  }

  private void once(int flag, String field) {
    if ((seen & flag) != 0) {
      throw new BadInputException("the record has " + field + " more than once");
    }
    seen |= flag;
  }

  private boolean isAgent(long number) {
    return !schema.agentNames().hasNames() && number >= 0 && number < schema.agentNames().size();
  }

  private void readAgent(JsonParser json) throws IOException {
    if (isLong(json) && isAgent(json.getLongValue())) {
      row.names().setAgent(json.getIntValue());
    } else {
      row.names().setAgent(json.getText());
    }
  }

  private static boolean isLong(JsonParser json) throws IOException {
    return json.hasToken(JsonToken.VALUE_NUMBER_INT)
        && json.getNumberType() != JsonParser.NumberType.BIG_INTEGER;
  }

  private static Object readId(JsonParser json) throws IOException {
    if (isLong(json)) {
      return json.getLongValue();
    }
    if (!json.currentToken().isScalarValue()) {
      throw new BadInputException("the id is neither text nor a number");
    }
    return json.getText();
  }

  private static double number(JsonParser json, String what) throws IOException {
    JsonToken token = json.currentToken();
    if (token.isBoolean()) {
      return token == JsonToken.VALUE_TRUE ? 1 : 0;
    }
    if (!token.isNumeric()) {
      throw new BadInputException(what + " is not a number: " + Texts.quote(json.getText()));
    }
    double number = json.getDoubleValue();
    if (!Double.isFinite(number)) {
      throw new BadInputException(what + " is not finite");
    }
    return number;
  }

  private double[] readArray(JsonParser json, String field) throws IOException {
    if (!json.hasToken(JsonToken.START_ARRAY)) {
      throw new BadInputException(field + " is not an array");
    }
    int count = 0;
    for (JsonToken token = json.nextToken();
        token != JsonToken.END_ARRAY;
        token = json.nextToken()) {
      if (count == numbers.length) {
        numbers = Arrays.copyOf(numbers, 2 * count);
      }
      double number = token.isNumeric() ? json.getDoubleValue() : Double.NaN;
      if (!Double.isFinite(number)) {
        number = entry(json, field, count);
      }
      numbers[count++] = number;
    }
    return Arrays.copyOf(numbers, count);
  }

  /** Reads an entry of an array that is not a plain number. */
  private double entry(JsonParser json, String field, int index) throws IOException {
    String cell =
        json.hasToken(JsonToken.VALUE_STRING)
            ? schema.features().text().quotedCell(json.getText()).orElse(null)
            : null;
    if (!field.equals("indices")
        && (json.hasToken(JsonToken.VALUE_NULL)
            || isNaN(json)
            || (cell != null && Cells.isMissingNumber(cell)))) {
      return row.missing();
    }
    double quoted = cell == null ? Double.NaN : Cells.number(cell, false);
    return Double.isFinite(quoted) ? quoted : number(json, "entry " + index + " of " + field);
  }

  private void readNamed(JsonParser json) throws IOException {
    names.clear();
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      json.nextToken();
      if (!names.add(name)) {
        throw Flattener.repeated(name);
      }
      row.setFeature(name, feature(json, name));
    }
  }

  private @Nullable Object feature(JsonParser json, String name) throws IOException {
    JsonToken token = json.currentToken();
    if (token == JsonToken.VALUE_NULL || isNaN(json)) {
      return null;
    }
    if (token == JsonToken.VALUE_STRING
        || (token.isScalarValue() && schema.features().type(name).isText())) {
      return json.getText();
    }
    boolean isPlain = token.isNumeric() && Double.isFinite(json.getDoubleValue());
    return isPlain ? json.getDoubleValue() : number(json, "the feature " + Texts.quote(name));
  }

  /** Checks that the fields belong together, and hands over the arrays. */
  private void finish() {
    if ((seen & (ROW | INDICES | LABEL)) == LABEL && schema.fields().waitsForLabels()) {
      row.setLabelOnly();
      return;
    }
    if ((seen & ROW) == 0) {
      throw new BadInputException(
          takesGradients
              ? "the record has no gradient"
              : "the record has no features, and no indices with values. To read its fields as"
                  + " columns, give --label");
    }
    boolean isGradient = rowField.equals("gradient");
    if (isGradient ? !takesGradients : takesGradients && (seen & LABEL) != 0) {
      throw new BadInputException(
          isGradient
              ? "a gradient needs the loss linear"
              : "the loss linear needs a gradient, and takes no label");
    }
    if (isGradient) {
      row.setLabel(0);
    }
    if (indices != null) {
      setEntries(indices);
    } else if (rowField.equals("values")) {
      throw new BadInputException("the record has values, but no indices");
    } else if (values != null) {
      row.setArray(values);
    }
  }

  private void setEntries(double[] indices) {
    if (values == null || values.length != indices.length) {
      throw new BadInputException(
          "wrong length: "
              + indices.length
              + " indices, but "
              + (values == null ? "no array of" : values.length)
              + " values");
    }
    for (int i = 0; i < indices.length; i++) {
      if (indices[i] != (int) indices[i]) {
        throw new BadInputException(Texts.number(indices[i]) + " cannot be an index");
      }
      row.setEntry((int) indices[i], values[i]);
    }
  }
}
