package deco.core.rows;

import deco.core.BadInputException;
import deco.core.input.AgentNames;
import deco.core.input.ColumnType;
import deco.core.input.Spellings;
import deco.core.input.Texts;
import deco.core.linear.FeatureSpace;
import deco.core.plan.RowColumns;
import deco.core.plan.RowSettings;
import deco.core.rows.Column.Role;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Fills a row from a record whose fields are columns. Unlike a table's rows, each record may lack
 * columns and have unknown ones, and this is where that is noticed. A column that it lacks is a
 * missing value. For one thread.
 */
public final class FieldReader {
  private static final int MOST_REPORTED = 10;

  private final Row row;
  private final FeatureSpace space;
  private final RowColumns layout;
  private final boolean waitsForLabels;
  private final Consumer<String> warnings;
  private final Set<String> reported = new HashSet<>();

  /** The positions of the numeric columns that the record has not had so far. */
  private final BitSet lacking = new BitSet();

  /** Of the columns that name series, if later records may bring new names. */
  private final Map<String, Spellings> spellings = new HashMap<>();

  /** Whether the record has a time or a name to predict from, which a label alone may have too. */
  private boolean hasContext;

  /**
   * Makes a reader that warns of the first few fields that it leaves out, if {@code other-columns}
   * says so.
   */
  public FieldReader(Row row, Consumer<String> warnings) {
    this.row = row;
    this.warnings = warnings;
    space = row.schema().features();
    layout = row.schema().fields().columns();
    waitsForLabels = row.schema().fields().waitsForLabels();
    if (!layout.isScoring()) {
      watchSpellings();
    }
  }

  private void watchSpellings() {
    for (String column : layout.takesNewAgents() ? layout.naming() : layout.series()) {
      Spellings known = new Spellings("the field " + Texts.quote(column));
      AgentNames agents = row.schema().agentNames();
      for (int agent = 0; column.equals(layout.agent()) && agent < agents.size(); agent++) {
        known.add(agents.name(agent));
      }
      spellings.put(column, known);
    }
  }

  /** Returns the row, filled with a record's {@link Flattener flat} fields. */
  public Row fill(Map<String, Cell> fields) {
    start(fields.keySet());
    boolean hasFeatures = false;
    for (Map.Entry<String, Cell> field : fields.entrySet()) {
      Column column = row.columns().ofField(field.getKey(), fields.keySet());
      hasFeatures |= column != null && take(column, field.getValue());
    }
    return finish(fields.keySet(), hasFeatures);
  }

  /** Returns the row that the same fields would give as a map. */
  public Row fill(FlatRecord record) {
    start(record.nameSet());
    boolean hasFeatures = false;
    for (int field = 0, size = record.names().size(); field < size; field++) {
      Column column = record.column(field);
      Cell cell = record.cell(field);
      if (column != null) {
        hasFeatures |= cell == null ? take(column, record.number(field)) : take(column, cell);
      }
    }
    return finish(record.nameSet(), hasFeatures);
  }

  private void start(Set<String> fields) {
    row.clear();
    row.setFields(fields);
    lacking.or(space.numberPositions());
    hasContext = false;
  }

  private Row finish(Set<String> fields, boolean hasFeatureColumns) {
    boolean hasFeatures = hasFeatureColumns || (hasContext && !row.isLabelled());
    check(fields, hasFeatures);
    if (!hasFeatures && waitsForLabels) {
      row.setLabelOnly();
    } else {
      for (int at = lacking.nextSetBit(0); at >= 0; at = lacking.nextSetBit(at + 1)) {
        row.setMissing(at);
      }
    }
    return row;
  }

  /** Returns whether any of some fields is learned from. */
  public boolean hasFeatures(Collection<String> fields) {
    return space.isOpen()
        || fields.stream().anyMatch(field -> row.columns().ofField(field).type().isLearned());
  }

  /** Returns whether the column is a feature's. */
  private boolean take(Column column, Cell cell) {
    boolean isUnlisted = column.type() == ColumnType.UNLISTED;
    if (isUnlisted
        && layout.skipsMetadata()
        && layout.others() != RowSettings.OtherColumns.IGNORE
        && ChangeMetadata.isField(column.name())) {
      if (reported.size() < MOST_REPORTED && reported.add(column.name())) {
        warnings.accept(
            "The field " + Texts.quote(column.name()) + " is left out: it is Debezium's metadata.");
      }
      return false;
    }
    if (isUnlisted && layout.others() != RowSettings.OtherColumns.LEARN) {
      report(column, cell);
      return false;
    }
    notePresence(column);
    if (column.role() == Role.AGENT && mayLackAgent() && cell.text().isEmpty()) {
      return false;
    }
    row.set(column, cell);
    if (row.schema().fields().forecasts()
        && (column.role() == Role.TIME
            || column.role() == Role.AGENT
            || column.role() == Role.SERIES)) {
      if (layout.isScoring()) {
        // A time or a series' name is enough to ask for a forecast.
        return true;
      }
      hasContext |= column.role() == Role.TIME || column.type().isLearned();
      Spellings known = spellings.get(column.name());
      if (known != null) {
        known.add(cell.text()).ifPresent(warnings);
      }
      return false;
    }
    if (column.role() == Role.TIME) {
      // A time is enough to ask for a forecast, but not to learn from.
      return layout.isScoring();
    }
    // To the model, a record of unknown fields alone is more likely a mistake than a row.
    return isUnlisted ? space.isOpen() : column.type().isLearned();
  }

  private boolean take(Column column, double number) {
    notePresence(column);
    row.offer(column, number);
    return column.type().isLearned();
  }

  private void notePresence(Column column) {
    if (column.position() >= 0 && space.numberPositions().get(column.position())) {
      if (!lacking.get(column.position())) {
        throw Flattener.repeated(column.name());
      }
      lacking.clear(column.position());
    }
  }

  private void report(Column column, Cell cell) {
    if (layout.others() == RowSettings.OtherColumns.WARN
        && reported.size() < MOST_REPORTED
        && !cell.text().isEmpty()
        && reported.add(column.name())) {
      warnings.accept(
          "The first records did not have "
              + column.place().get()
              + ", so it is not learned from. To learn from such fields, start a new job with"
              + " --learner auto --other-columns learn.");
    }
  }

  /** A label finds its row by the id alone if one agent keeps all names. */
  private boolean mayLackAgent() {
    return waitsForLabels && layout.takesNewAgents() && row.schema().agentNames().size() == 1;
  }

  private void requireAgent(boolean isLabel) {
    String column = layout.agent();
    String fix =
        isLabel && row.schema().fields().forecasts()
            ? ". Labels that have only an id need a job with --agents 1"
            : "";
    if (column != null && !(isLabel && mayLackAgent())) {
      throw new BadInputException(
          "the record has no field " + Texts.quote(column) + ", which names its agent" + fix);
    }
    if (column == null
        && waitsForLabels
        && !layout.series().isEmpty()
        && row.schema().agentNames().size() > 1) {
      throw new BadInputException(
          "the record has no field "
              + Texts.quoteAll(layout.series())
              + ", which names its series"
              + fix);
    }
  }

  private void check(Set<String> fields, boolean hasFeatures) {
    boolean isLabel = waitsForLabels && !hasFeatures && row.isLabelled();
    if (!row.namesAgent() && !layout.isScoring()) {
      requireAgent(isLabel);
    }
    if (!hasFeatures && !row.isLabelled()) {
      throw new BadInputException(
          "the record has none of the model's columns. Its fields are "
              + (fields.isEmpty() ? "none" : Texts.quoteAll(fields)));
    }
  }
}
