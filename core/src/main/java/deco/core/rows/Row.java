package deco.core.rows;

import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.input.Cells;
import deco.core.input.ClassNames;
import deco.core.input.ColumnType;
import deco.core.input.Texts;
import deco.core.input.TimeParser;
import deco.core.linear.FeatureSpace;
import deco.core.linear.VectorBuilder;
import deco.core.plan.Schema;
import deco.core.plan.SeriesNames;
import deco.core.rows.Column.Role;
import java.math.BigDecimal;
import java.time.ZonedDateTime;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntSupplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The row at hand, with the rules for cells that all formats share. A format {@link #clear clears}
 * it and fills it, and {@link #toSample} makes the sample. Features come in one of four ways: as
 * the cells of columns, by name, by index, or as one array.
 *
 * <p>A method that is given what does not fit the schema throws a {@link BadInputException} with
 * the reason. One object serves row after row, in one thread.
 */
public final class Row {
  private static final Pattern WHOLE_ID = Pattern.compile("-?\\d{1,18}");

  private final Schema schema;
  private final Columns columns;
  private final FeatureSpace space;
  private final VectorBuilder features;
  private final double missing;
  private final RowOutline outline;
  private final RowNames names;

  private double @Nullable [] array;
  private int firstIndex;
  private boolean isLabelOnly;

  private double label = Double.NaN;
  private long time = Sample.NO_TIME;
  private int utcOffset;
  private double weight = 1;
  private @Nullable Object id;

  public Row(Schema schema) {
    this(new Columns(schema));
  }

  /** Makes a row at little cost, since its columns are shared. */
  public Row(Columns columns) {
    this.columns = columns;
    schema = columns.schema();
    space = schema.features();
    features = new VectorBuilder(space);
    outline = new RowOutline(features);
    names = new RowNames(schema);
    missing = schema.allowsMissing() ? Double.NaN : 0;
  }

  public Schema schema() {
    return schema;
  }

  public Columns columns() {
    return columns;
  }

  public RowOutline outline() {
    return outline;
  }

  /** Returns the value that stands for a missing number. */
  public double missing() {
    return missing;
  }

  /** Makes refusals count indices from this number, as the input does. */
  public void countIndicesFrom(int first) {
    firstIndex = first;
  }

  /** Starts the next row. */
  public void clear() {
    features.clear();
    outline.clear();
    array = null;
    isLabelOnly = false;
    names.clear();
    label = Double.NaN;
    time = Sample.NO_TIME;
    utcOffset = 0;
    weight = 1;
    id = null;
  }

  /** Takes a cell of text, which has been trimmed. */
  public void set(Column column, String cell, boolean decimalComma) {
    setFeatures(column, cell, decimalComma);
    switch (column.role()) {
      case LABEL -> label = label(column, cell, decimalComma);
      case WITHIN_LABEL ->
          throw new BadInputException(
              "the label is not a plain value: the record has " + column.place().get());
      case AGENT -> names.setAgent(column, cell);
      case SERIES -> names.setCell(column.name(), cell);
      case ID -> id = cell.isEmpty() ? null : cell;
      case TIME -> setTime(column, cell);
      case WEIGHT -> weight = Cells.isMissingNumber(cell) ? 1 : number(column, cell, decimalComma);
      case NONE -> {}
    }
  }

  /** Takes a record's cell, which has a decimal mark of its own. */
  void set(Column column, Cell cell) {
    if (cell.value() instanceof Number number && offer(column, number.doubleValue())) {
      return;
    }
    String text = cell.text();
    set(column, text, !cell.isNumber() && mayHoldNumbers(column) && hasComma(text));
    if (column.role() == Role.ID && cell.isNumber() && WHOLE_ID.matcher(text).matches()) {
      id = Long.valueOf(text);
    }
  }

  /**
   * Takes a number without its text, where that gives the same sample. Returns false, and takes
   * nothing, if the column needs the text.
   */
  public boolean offer(Column column, double number) {
    if (!Double.isFinite(number) || column.type().isText()) {
      return false;
    }
    if (column.role() == Role.LABEL && schema.fields().classes() == null) {
      label = number;
    } else if (column.role() == Role.WEIGHT) {
      weight = number;
    } else if (column.role() != Role.NONE) {
      return false;
    }
    addNumber(column, number);
    return true;
  }

  private static boolean mayHoldNumbers(Column column) {
    return column.type() == ColumnType.NUMBER
        || column.type() == ColumnType.UNLISTED
        || column.role() == Role.LABEL
        || column.role() == Role.WEIGHT;
  }

  /** The setting {@code decimal} decides only for text that is a number with either mark. */
  private boolean hasComma(String cell) {
    Cells.Mark mark = Cells.mark(cell);
    return mark == Cells.Mark.COMMA
        || (mark == Cells.Mark.EITHER && schema.fields().columns().decimalComma());
  }

  private void setFeatures(Column column, String cell, boolean decimalComma) {
    switch (column.type()) {
      case NUMBER -> {
        if (Cells.isMissingNumber(cell)) {
          addMissing(column);
        } else {
          addNumberOrWord(column, cell, decimalComma);
        }
      }
      case CATEGORY, CODE -> addUnless(space.text().isMissingCategory(cell), column, cell);
      case WORDS -> addUnless(Cells.isMissing(cell), column, cell);
      case TIME -> addUnless(Cells.isMissingNumber(cell), column, cell);
      case UNLISTED -> addUnlisted(column, cell, decimalComma);
      case IGNORED -> {}
    }
  }

  /** A column of numbers takes text only if the features list a category for it. */
  private void addNumberOrWord(Column column, String cell, boolean decimalComma) {
    double number = Cells.number(cell, decimalComma);
    int word = Double.isNaN(number) ? space.wordPosition(column.name(), cell) : -1;
    if (word < 0) {
      addNumber(column, finite(column, cell, number));
    } else {
      addMissing(column);
      features.add(word, 1);
    }
  }

  /** Times would be a new category in each row, and are left out. */
  private void addUnlisted(Column column, String cell, boolean decimalComma) {
    if (Cells.isMissingNumber(cell)) {
      return;
    }
    if (!Cells.isCode(cell) && !Double.isNaN(Cells.number(cell, decimalComma))) {
      addNumber(column, number(column, cell, decimalComma));
    } else {
      boolean isTime = schema.fields().times().inspect(cell) != TimeParser.DayOrder.NOT_A_DATE;
      addUnless(isTime, column, cell);
    }
  }

  private void addUnless(boolean isLeftOut, Column column, String text) {
    try {
      if (!isLeftOut) {
        features.addText(column.name(), column.type(), text);
      }
    } catch (BadInputException e) {
      throw in(column, e);
    }
  }

  private void addNumber(Column column, double number) {
    if (column.type() != ColumnType.IGNORED) {
      features.addNumber(column.name(), position(column), number);
    }
  }

  private void addMissing(Column column) {
    if (column.type() == ColumnType.NUMBER || column.type() == ColumnType.UNLISTED) {
      setMissing(position(column));
    }
  }

  void setMissing(int position) {
    features.add(position, missing);
  }

  private int position(Column column) {
    return column.position() >= 0 ? column.position() : space.position(column.name());
  }

  private double label(Column column, String cell, boolean decimalComma) {
    ClassNames classes = schema.fields().classes();
    // A class may be spelt like a missing value, as "none" is.
    if (Cells.isMissingNumber(cell) && (classes == null || !classes.contains(cell))) {
      return Double.NaN;
    }
    return classes != null ? classes.label(cell) : number(column, Cells.label(cell), decimalComma);
  }

  private void setTime(Column column, String cell) {
    try {
      if (!Cells.isMissingNumber(cell)) {
        setTime(cell);
      }
    } catch (BadInputException e) {
      throw in(column, e);
    }
  }

  private static double number(Column column, String cell, boolean decimalComma) {
    return finite(column, cell, Cells.number(cell, decimalComma));
  }

  private static double finite(Column column, String cell, double number) {
    if (!Double.isFinite(number)) {
      throw new BadInputException(
          column.place().get() + " has " + Texts.quote(cell) + ", which is not a finite number");
    }
    return number;
  }

  private static BadInputException in(Column column, BadInputException cause) {
    return new BadInputException("in " + column.place().get() + ", " + cause.getMessage(), cause);
  }

  /**
   * Takes one of a sample's named features: a number, a boolean, text, null if it is missing, or a
   * map or a list of those. A feature that is not given is zero.
   */
  public void setFeature(String name, @Nullable Object value) {
    if (value instanceof Map<?, ?> || value instanceof Collection<?>) {
      Flattener.flatten(Map.of(name, value)).forEach(this::setNestedFeature);
      return;
    }
    if (value != null && schema.fields().columns().series().contains(name)) {
      names.setCell(name, cellText(value));
    }
    Column column = columns.ofFeature(name);
    outline.addFeature(name);
    if (value != null && isTimeToScore(name)) {
      setTime(column, cellText(value));
    }
    if (value == null || (value instanceof Number number && Double.isNaN(number.doubleValue()))) {
      addMissing(column);
    } else if (value instanceof Number number && !column.type().isText()) {
      addNumber(column, number.doubleValue());
    } else if (value instanceof Boolean truth && !column.type().isText()) {
      addNumber(column, truth ? 1 : 0);
    } else {
      Optional<String> cell = space.text().quotedCell(value.toString());
      if (cell.isPresent()) {
        setFeatures(column, cell.get(), false);
      } else {
        features.addText(name, column.type(), value.toString());
      }
    }
  }

  /** A sample to score may have its time among its features, where a table's row has it. */
  private boolean isTimeToScore(String name) {
    return schema.fields().columns().isScoring() && name.equals(schema.fields().timeField());
  }

  private static String cellText(Object value) {
    return value instanceof Double number && Double.isFinite(number)
        ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
        : Cell.of(value).text();
  }

  /**
   * Takes a sample's own time, after its named features. To a model that was learned from rows, it
   * is also the cell of the time column.
   */
  public void setTimeOfSample(String text) {
    String name = requireNonNull(schema.fields().timeField());
    if (isTimeToScore(name)
        && schema.fields().columns().label() != null
        && !outline.features().isEmpty()
        && !outline.features().contains(name)) {
      setFeature(name, text);
    }
    setTime(text);
  }

  /** Starts a row of which only the time may be known, so that all other features are missing. */
  public void clearToUnknown(@Nullable String time) {
    clear();
    (space.isOpen() ? IntStream.range(0, space.dense()) : space.numberPositions().stream())
        .forEach(this::setMissing);
    if (time != null) {
      Column column = columns.ofField(requireNonNull(schema.fields().timeField()));
      set(
          column.type() == ColumnType.TIME ? column : Column.of(Role.TIME, "the time"),
          time,
          false);
    }
  }

  private void setNestedFeature(String path, Cell cell) {
    String text = cell.text();
    if (cell.isNumber() && !space.type(path).isText()) {
      setFeature(path, Cells.number(text, false));
    } else {
      setFeature(path, text.isEmpty() ? null : text);
    }
  }

  /** Takes the feature at an index from 0. NaN is a missing value. */
  public void setEntry(int index, double value) {
    features.addIndexed(index, Double.isNaN(value) ? missing : value);
  }

  /** Takes all features at once, and keeps the array. */
  public void setArray(double[] values) {
    if (values.length != schema.dimension()) {
      throw new BadInputException(
          "wrong length: "
              + values.length
              + " features, but the dimension is "
              + schema.dimension());
    }
    array = values;
  }

  /** Makes this the label of a row that came earlier. */
  public void setLabelOnly() {
    isLabelOnly = true;
  }

  public RowNames names() {
    return names;
  }

  public void setLabel(double label) {
    this.label = label;
  }

  public void setTime(String text) {
    ZonedDateTime parsed = schema.fields().times().parse(text);
    time = parsed.toInstant().toEpochMilli();
    utcOffset = schema.fields().forecasts() ? parsed.getOffset().getTotalSeconds() : 0;
  }

  public void setWeight(double weight) {
    this.weight = weight;
  }

  /** Takes an id, which is a {@code Long} or a {@code String}. */
  public void setId(Object id) {
    this.id = id;
  }

  public boolean namesAgent() {
    return names.choosesAgent();
  }

  boolean isLabelled() {
    return !Double.isNaN(label);
  }

  /**
   * Returns the sample of a row that is only scored. If it names no agent it gets the last, which
   * in a schema for scoring stands for any unknown one.
   */
  public Sample toSample() {
    return toSample(() -> schema.agentNames().size() - 1, Sample.NO_TIME);
  }

  /**
   * Returns the row's sample. Call it once for each row.
   *
   * @param otherAgent gives the agent if the row names none
   * @param otherTime the time of a row that has none, or {@link Sample#NO_TIME}
   */
  public Sample toSample(IntSupplier otherAgent, long otherTime) {
    SeriesNames.Place place = names.place(isLabelOnly);
    int owner = place.agent() >= 0 ? place.agent() : otherAgent.getAsInt();
    names.addToCrosses(features);
    Sample sample;
    if (isLabelOnly) {
      sample = Sample.labelOnly(owner, label);
    } else {
      sample = array == null ? features.build(owner, label) : Sample.dense(owner, array, label);
    }
    long when = time == Sample.NO_TIME && !isLabelOnly ? otherTime : time;
    sample = when == Sample.NO_TIME ? sample : sample.withTime(when);
    sample = place.series() == null ? sample : sample.withSeries(place.series());
    sample = utcOffset == 0 ? sample : sample.withUtcOffset(utcOffset);
    sample = weight == 1 ? sample : sample.withWeight(weight);
    if (id != null) {
      sample = id instanceof Long number ? sample.withId(number) : sample.withId(id.toString());
    }
    String problem = schema.problem(sample, firstIndex);
    if (problem != null) {
      throw new BadInputException(problem);
    }
    return sample;
  }
}
