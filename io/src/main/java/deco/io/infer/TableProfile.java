package deco.io.infer;

import deco.core.input.Cells;
import deco.core.input.Limits;
import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.plan.Hashing;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RecordFields;
import deco.core.plan.RowSettings;
import deco.io.file.Header;
import deco.io.file.Table;
import deco.io.file.TextFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import org.apache.commons.lang3.Strings;
import org.jspecify.annotations.Nullable;

/** What each column holds, in a table or in records that are read as its rows. */
final class TableProfile extends Profile {
  static final String DECIMALS =
      " Decimals in Base64 can be read only with their schema; without it, set Debezium's"
          + " decimal.handling.mode to string.";

  final RowSource source;
  final Header header;
  final Table.Roles roles;
  final List<ColumnProfile> columns = new ArrayList<>();
  final ColumnProfile label;
  final DecimalMarks marks;
  final SeriesSurvey survey;

  /** How many labelled rows have nothing in the agents' column, less those that have a name. */
  long labelsWithoutAgent;

  private final boolean takesNames;
  private final boolean findsClasses;

  static TableProfile of(RowSource source, Settings settings) throws IOException {
    boolean takesNames = TaskChoice.isOpen(settings) || settings.has(LearnerSettings.CLASSES);
    TableProfile first = new TableProfile(source, settings, takesNames);
    // Rows with text for a label were not looked at, if they would have been refused.
    return !takesNames && TaskChoice.needsNames(first.labels, settings)
        ? new TableProfile(source, settings, true)
        : first;
  }

  /** Reads through the rows. {@code takesNames} says whether a label may be text. */
  private TableProfile(RowSource source, Settings settings, boolean takesNames) throws IOException {
    super(settings, source.origin, source.isSample);
    this.source = source;
    this.takesNames = takesNames;
    findsClasses = !settings.has(LearnerSettings.CLASSES);
    header = source.header();
    roles = findRoles();
    for (String name : header.names()) {
      ColumnProfile column = new ColumnProfile(name, columns.size());
      column.hasRole = roles.contains(column.index);
      columns.add(column);
    }
    label = columns.get(roles.label());
    markIgnored();
    watchTimes();
    marks = new DecimalMarks(header, origin);
    survey = new SeriesSurvey(header, roles, settings);
    rows = source.scan(this::look);
    addDefaultLabel();
  }

  private Table.Roles findRoles() {
    int label =
        header.require(
            origin, settings.text(RowSettings.LABEL), "Name the column to predict with --label.");
    RecordFields fields = RecordFields.of(settings);
    int agent = require(fields.columns().agent(), RowSettings.AGENT_COLUMN);
    // A wait for labels can do without times; it then lasts until the file ends. A topic has its
    // timestamps.
    boolean needsTime =
        settings.has(LearnerSettings.TIME_COLUMN)
            || (fields.requiresTime() && origin instanceof TextFile);
    int time =
        needsTime || fields.timeField() == null
            ? require(fields.timeField(), LearnerSettings.TIME_COLUMN)
            : header.column(fields.timeField());
    int weight = require(fields.weightField(), LearnerSettings.WEIGHT_COLUMN);
    int clash = List.of(agent, time, weight).indexOf(label);
    if (clash >= 0) {
      String role = List.of("agent", "time", "weight").get(clash);
      throw origin.refusal(
          header.describe(label) + " cannot be both the label and the " + role + ".");
    }
    List<Integer> series =
        fields.columns().series().stream()
            .map(name -> require(name, RowSettings.SERIES_COLUMN))
            .toList();
    Table.Roles found = new Table.Roles(label, agent, series, header.column("id"), time, weight);
    for (int column : series) {
      if (found.contains(column) || Collections.frequency(series, column) > 1) {
        throw settings.refusal(
            RowSettings.SERIES_COLUMN, header.describe(column) + " has another use.");
      }
    }
    return found;
  }

  /** Returns the column that a setting names, or -1 if it names none. */
  int require(@Nullable String name, Setting<?> setting) {
    String fix = (settings.has(setting) ? "Correct --" : "Give --") + setting.key() + ".";
    return name == null ? -1 : header.require(origin, name, fix);
  }

  /** A nested object is ignored with all its fields. */
  private void markIgnored() {
    for (String name : settings.names(LearnerSettings.IGNORE)) {
      List<ColumnProfile> within =
          where(column -> header.isOfFields() && column.name.startsWith(name + "."));
      within.forEach(column -> column.isIgnored = true);
      if (within.isEmpty() || header.column(name) >= 0) {
        columns.get(require(name, LearnerSettings.IGNORE)).isIgnored = true;
      }
    }
  }

  /** The time column may hold times, and for {@code auto} any feature. */
  private void watchTimes() {
    List<String> hashed = Hashing.columns(settings);
    boolean isAutomatic = settings.get(LearnerSettings.LEARNER).isAutomatic();
    for (ColumnProfile column : columns) {
      boolean isTime = column.index == roles.time();
      if (isTime || (isAutomatic && !column.isTaken() && !hashed.contains(column.name))) {
        column.times = new TimeColumn(header.describe(column.index), isTime, settings, origin);
      }
    }
    eventTimes = roles.time() < 0 ? null : columns.get(roles.time()).times;
  }

  private void look(List<String> cells, int[] present, long line) {
    String labelCell = cells.get(label.index);
    boolean isLabelled = !Cells.isMissingNumber(labelCell);
    if (isLabelled && !lookAtLabel(labelCell)) {
      // This row will be refused. It may be a repeated header, so its other cells must not affect
      // the columns' types.
      label.count(labelCell, false);
      checkClasses(line);
      return;
    }
    for (int index : present) {
      ColumnProfile column = columns.get(index);
      String cell = index == label.index ? Cells.label(labelCell) : cells.get(index);
      if (Cells.isMissingNumber(cell)) {
        column.countMissing(cell);
      } else {
        column.count(cell, marks.look(index, cell, line));
        if (column.times != null) {
          column.times.look(cell, line);
        }
      }
    }
    checkClasses(line);
    survey.look(cells);
    String agent = roles.agent() < 0 ? "" : cells.get(roles.agent());
    if (isLabelled && roles.agent() >= 0) {
      labelsWithoutAgent += agent.isEmpty() ? 1 : -1;
    }
    if (!agent.isEmpty() && agents.size() <= Limits.AGENTS) {
      agents.add(header.isOfFields() ? Strings.CS.removeEnd(agent, ".0") : agent);
      requireFewAgents(line, true);
    }
  }

  private void checkClasses(long line) {
    if (findsClasses) {
      requireFewClasses(line, header.isOfFields() && label.holdsBase64() ? DECIMALS : "");
    }
  }

  /** Returns whether the cell can be a label. */
  private boolean lookAtLabel(String cell) {
    boolean isHeader = cell.equals(label.name);
    if (!isHeader) {
      labels.add(cell);
    }
    return takesNames ? !isHeader : Cells.mark(Cells.label(cell)) != null;
  }

  List<ColumnProfile> where(Predicate<ColumnProfile> test) {
    return columns.stream().filter(test).toList();
  }

  String name(int column) {
    return columns.get(column).name;
  }

  /** Text can only be a class, however few values it has had. */
  @Override
  boolean awaitsLabels() {
    return super.awaitsLabels() && label.isNumeric();
  }
}
