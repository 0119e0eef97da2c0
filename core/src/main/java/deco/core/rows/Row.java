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
import deco.core.plan.RowColumns;
import deco.core.plan.Schema;
import deco.core.plan.SeriesNames;
import deco.core.rows.Column.Role;
import java.math.BigDecimal;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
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
  private final SeriesNames names;
  private final RowColumns layout;

  /** Whether samples of deco's own shape may bring new agents, whose series must be kept apart. */
  private final boolean isSeriesACell;

  private int agent;
  private String agentCell = "";
  private final String[] seriesCells;

  /** The whole name of the series, which a sample of deco's own shape may give. */
  private @Nullable String series;

  // How the input wrote the row, which its sample no longer shows. Notes are made from these.
  private Collection<String> fields = List.of();
  private final List<String> featureNames = new ArrayList<>();

  private double @Nullable [] array;
  private int firstIndex;
  private boolean isLabelOnly;

  private double label;
  private long time;
  private int utcOffset;
  private double weight;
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
    names = SeriesNames.of(schema);
    layout = names.columns();
    isSeriesACell = layout.takesNewAgents() && layout.agent() == null;
    seriesCells = new String[isSeriesACell ? 1 : layout.series().size()];
    missing = schema.allowsMissing() ? Double.NaN : 0;
    clear();
  }

  public Schema schema() {
    return schema;
  }

  public Columns columns() {
    return columns;
  }

  /** Takes the names of all columns or fields that the input has for this row, used or not. */
  public void setFields(Collection<String> fields) {
    this.fields = fields;
  }

  /** Returns the columns of a table or a record, as it spells them. A sample has none. */
  public Collection<String> fields() {
    return fields;
  }

  /** Returns the names of a sample's features. */
  public List<String> featureNames() {
    return featureNames;
  }

  /** Returns each column whose category has no position, with that category. */
  public Map<String, String> unknownCategories() {
    return features.unknownCategories();
  }

  void onUnlistedCategory(BiConsumer<String, String> listener) {
    features.onUnlistedCategory(listener);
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
    fields = List.of();
    featureNames.clear();
    array = null;
    isLabelOnly = false;
    agent = -1;
    agentCell = "";
    series = null;
    Arrays.fill(seriesCells, "");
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
      case AGENT -> setAgent(column, cell);
      case SERIES -> setSeriesCell(column.name(), cell);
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
  boolean offer(Column column, double number) {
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
    return mark == Cells.Mark.COMMA || (mark == Cells.Mark.EITHER && layout.decimalComma());
  }

  private void setFeatures(Column column, String cell, boolean decimalComma) {
    switch (column.type()) {
      case NUMBER -> addNumberOrWord(column, cell, decimalComma);
      case CATEGORY, CODE -> addUnless(space.text().isMissingCategory(cell), column, cell);
      case WORDS -> addUnless(Cells.isMissing(cell), column, cell);
      case TIME -> addUnless(Cells.isMissingNumber(cell), column, cell);
      case UNLISTED -> addUnlisted(column, cell, decimalComma);
      case IGNORED -> {}
    }
  }

  /** A column of numbers takes text only if the features list a category for it. */
  private void addNumberOrWord(Column column, String cell, boolean decimalComma) {
    if (Cells.isMissingNumber(cell)) {
      addMissing(column);
      return;
    }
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
    double number = Cells.isCode(cell) ? Double.NaN : Cells.number(cell, decimalComma);
    if (!Double.isNaN(number)) {
      addNumber(column, finite(column, cell, number));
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
    if (value != null && layout.series().contains(name)) {
      setSeriesCell(name, cellText(value));
    }
    Column column = columns.ofFeature(name);
    featureNames.add(name);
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
    return layout.isScoring() && name.equals(schema.fields().timeField());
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
        && layout.label() != null
        && !featureNames.isEmpty()
        && !featureNames.contains(name)) {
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

  /** Takes an agent's name or number. A schema for scoring takes any. */
  public void setAgent(String name) {
    agentCell = name;
    agent = names.agentOf(name);
  }

  /** Takes an agent's number, or -1 for none. */
  public void setAgent(int number) {
    if (number >= 0 && (layout.isScoring() || layout.takesNewAgents())) {
      setAgent(Integer.toString(number));
    } else {
      agent = number;
    }
  }

  private void setAgent(Column column, String cell) {
    try {
      setAgent(cell);
    } catch (BadInputException e) {
      throw new BadInputException(column.place().get() + " has an " + e.getMessage(), e);
    }
  }

  /** Takes a cell, if its column is one of {@code series-column}. */
  private void setSeriesCell(String column, String cell) {
    int index = layout.series().indexOf(column);
    if (index >= 0) {
      seriesCells[index] = Cells.whole(cell);
    }
  }

  /** Takes the field {@code series} of a sample of deco's own shape. */
  public void setSeries(String name) {
    if (isSeriesACell) {
      seriesCells[0] = name;
    } else {
      series = name;
    }
  }

  /** Gives a sample that names a series, but no agent, the agent that the series hashes to. */
  public void hashSeriesToAgent() {
    String name = isSeriesACell ? seriesCells[0] : series;
    if (agent < 0 && name != null && !name.isEmpty()) {
      setAgent(names.agents().name(names.agents().hostOf(name)));
    }
  }

  /** Returns whether the row's own cells choose its agent. */
  public boolean namesAgent() {
    boolean hasCells = false;
    for (String cell : seriesCells) {
      hasCells |= !cell.isEmpty();
    }
    return agent >= 0 || (hasCells && !layout.startsNamesWithAgent());
  }

  /** Returns the agent as it was written; empty if the row names none. */
  public String agentCell() {
    return agentCell;
  }

  /** Returns the cells of {@code series-column}, which are empty where the row has none. */
  public List<String> seriesCells() {
    return List.of(seriesCells);
  }

  /** Returns the whole name of the series, if the row gave that. */
  public @Nullable String series() {
    return series;
  }

  private SeriesNames.Place place() {
    if (isLabelOnly && layout.takesNewAgents() && agent >= 0) {
      // An agent may keep several names, whose ids need not differ.
      return new SeriesNames.Place(
          agent, SeriesNames.join(List.of(names.spelling(agent, agentCell))));
    }
    if (series != null || (seriesCells.length == 0 && !layout.takesNewAgents())) {
      return new SeriesNames.Place(agent, series);
    }
    return names.place(agent, agentCell, seriesCells());
  }

  /** Gives the names to the crosses that have their columns for factors. */
  private void addNamesToCrosses() {
    if (!schema.fields().forecasts() || space.hashed().crosses().isEmpty()) {
      return;
    }
    String column = layout.agent();
    if (column != null && !agentCell.isEmpty()) {
      features.addFactor(column, Cells.whole(agentCell));
    }
    for (int i = 0; i < layout.series().size(); i++) {
      if (!seriesCells[i].isEmpty()) {
        features.addFactor(layout.series().get(i), seriesCells[i]);
      }
    }
  }

  public void setLabel(double label) {
    this.label = label;
  }

  private void setTime(String text) {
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
    SeriesNames.Place place = place();
    int owner = place.agent() >= 0 ? place.agent() : otherAgent.getAsInt();
    addNamesToCrosses();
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
