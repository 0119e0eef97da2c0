package deco.io.infer;

import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.input.TimeFormat;
import deco.core.plan.Combinations;
import deco.core.plan.Hashing;
import deco.core.plan.LearnerKind;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Recipe;
import deco.core.plan.RecordFields;
import deco.core.plan.RowSettings;
import deco.core.plan.Schema;
import deco.io.file.FormatDetection;
import deco.io.file.Header;
import deco.io.file.Origin;
import deco.io.file.Table;
import deco.io.file.TextFile;
import java.io.IOException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes the first pass over a file or a topic. It reads the settings to know what to look at, and
 * changes none.
 */
final class Profiler {
  private final Settings settings;
  private final LearnerKind learner;

  Profiler(Settings settings) {
    this.settings = settings;
    learner = settings.get(LearnerSettings.LEARNER);
  }

  /** {@code kind} is what {@link FormatDetection} found. */
  Profile ofFile(TextFile file, String kind) throws IOException {
    if (kind.equals("libsvm")) {
      Combinations.LIBSVM_FILE.check(settings);
      return ofLibsvm(file, TaskChoice.isOpen(settings));
    }
    Combinations.OTHER_FILE.check(settings);
    // A history is only the first of a topic's rows.
    boolean isSample = settings.has(FileSettings.HISTORY);
    if (!kind.equals("json")) {
      return ofTable(new RowSource.OfTable(file, header(file), true, isSample));
    }
    if (!settings.has(RowSettings.LABEL)) {
      SampleProfile samples = ofSamples(Records.of(file, false));
      if (!samples.areRows()) {
        Combinations.FILE_OF_SAMPLES.check(settings);
        return samples;
      }
    }
    return ofRows(Records.of(file, isSample));
  }

  LibsvmProfile ofLibsvm(TextFile file, boolean keepsLabels) throws IOException {
    return new LibsvmProfile(file, widestSchema(), keepsLabels);
  }

  /** Returns the widest schema that the settings allow. */
  private Schema widestSchema() {
    Settings widest =
        settings.only(TaskChoice.isSoftmax(settings) ? List.of() : List.of(LearnerSettings.LOSS));
    if (HashingChoice.mayBeSparse(settings)) {
      widest =
          widest.with(LearnerSettings.LEARNER, "adaptive").with(LearnerSettings.GOSSIP, "sparse");
    }
    return Schema.of(widest.with(LearnerSettings.DIMENSION, HashingChoice.mostDimension(settings)));
  }

  /** Looks at records of deco's own shape. */
  SampleProfile ofSamples(Records records) throws IOException {
    // A sample whose label cannot be a class is refused by itself.
    Profile.Caps caps = caps(TaskChoice.isOpen(settings) && TaskChoice.mayClassify(settings));
    return withDefaultLabel(
        new SampleProfile(
            records,
            learner.textReading(),
            HashingChoice.mostDimension(settings),
            RecordFields.of(settings).timeField(),
            (description, takesNumbers) -> times(description, takesNumbers, records.origin()),
            caps));
  }

  /** Looks at records whose fields are the columns of a table. */
  Profile ofRows(Records records) throws IOException {
    // Rows that wait for their labels have none, and the first records need not have every field
    // that the user knows of.
    String label = settings.get(RowSettings.LABEL);
    List<String> expected = new ArrayList<>();
    if (settings.has(LearnerSettings.LABEL_WAIT)) {
      expected.add(label);
    }
    if (records.isSample()) {
      expected.addAll(settings.names(LearnerSettings.IGNORE));
    }
    RowSource.OfRecords source = new RowSource.OfRecords(records, label, expected);
    return source.isEmpty() ? new Profile.NoRows(records) : ofTable(source);
  }

  /** Finds a table's header by the columns that the settings name. */
  Header header(TextFile file) throws IOException {
    Stream<String> features = Schema.featureNames(settings).stream().limit(100);
    return Header.find(
        file, Stream.concat(Stream.of(settings.text(RowSettings.LABEL)), features).toList());
  }

  private TableProfile ofTable(RowSource source) throws IOException {
    boolean takesNames = TaskChoice.isOpen(settings) || settings.has(LearnerSettings.CLASSES);
    TableProfile first = ofTable(source, takesNames);
    // Rows with text for a label were not looked at, if they would have been refused.
    return !takesNames && TaskChoice.needsNames(first.labels, settings)
        ? ofTable(source, true)
        : first;
  }

  private TableProfile ofTable(RowSource source, boolean takesNames) throws IOException {
    Table.Roles roles = roles(source);
    List<ColumnProfile> columns = columns(source, roles);
    SeriesSurvey survey = new SeriesSurvey(source.header(), roles, settings);
    Profile.Caps caps = caps(!settings.has(LearnerSettings.CLASSES));
    return withDefaultLabel(new TableProfile(source, roles, columns, survey, takesNames, caps));
  }

  private Table.Roles roles(RowSource source) {
    Header header = source.header();
    Origin origin = source.origin;
    int label =
        header.require(
            origin, settings.text(RowSettings.LABEL), "Name the column to predict with --label.");
    RecordFields fields = RecordFields.of(settings);
    int agent = require(source, fields.columns().agent(), RowSettings.AGENT_COLUMN);
    // A wait for labels can do without times; it then lasts until the file ends. A topic has its
    // timestamps.
    boolean needsTime =
        settings.has(LearnerSettings.TIME_COLUMN)
            || (fields.requiresTime() && origin instanceof TextFile);
    int time =
        needsTime || fields.timeField() == null
            ? require(source, fields.timeField(), LearnerSettings.TIME_COLUMN)
            : header.column(fields.timeField());
    int weight = require(source, fields.weightField(), LearnerSettings.WEIGHT_COLUMN);
    int clash = List.of(agent, time, weight).indexOf(label);
    if (clash >= 0) {
      String role = List.of("agent", "time", "weight").get(clash);
      throw origin.refusal(
          header.describe(label) + " cannot be both the label and the " + role + ".");
    }
    List<Integer> series =
        fields.columns().series().stream()
            .map(name -> require(source, name, RowSettings.SERIES_COLUMN))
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
  private int require(RowSource source, @Nullable String name, Setting<?> setting) {
    String fix = (settings.has(setting) ? "Correct --" : "Give --") + setting.key() + ".";
    return name == null ? -1 : source.header().require(source.origin, name, fix);
  }

  private List<ColumnProfile> columns(RowSource source, Table.Roles roles) {
    Header header = source.header();
    List<ColumnProfile> columns = new ArrayList<>();
    header.names().forEach(name -> columns.add(new ColumnProfile(name, columns.size())));
    for (String name : settings.names(LearnerSettings.IGNORE)) {
      // A nested object is ignored with all its fields.
      List<ColumnProfile> within =
          columns.stream()
              .filter(column -> header.isOfFields() && column.name.startsWith(name + "."))
              .toList();
      within.forEach(column -> column.isIgnored = true);
      if (within.isEmpty() || header.column(name) >= 0) {
        columns.get(require(source, name, LearnerSettings.IGNORE)).isIgnored = true;
      }
    }
    List<String> hashed = Hashing.columns(settings);
    for (ColumnProfile column : columns) {
      column.hasRole = roles.contains(column.index);
      // The time column may hold times, and for auto any feature.
      boolean isTime = column.index == roles.time();
      if (isTime || (learner.isAutomatic() && !column.isTaken() && !hashed.contains(column.name))) {
        column.times = times(header.describe(column.index), isTime, source.origin);
      }
    }
    return columns;
  }

  private TimeColumn times(String description, boolean takesNumbers, Origin origin) {
    TimeFormat format = settings.find(LearnerSettings.TIME_FORMAT).orElse(TimeFormat.PLAIN);
    ZoneId zone = settings.find(LearnerSettings.TIME_ZONE).orElse(null);
    return new TimeColumn(description, takesNumbers, format, zone, Recipe.of(settings), origin);
  }

  private Profile.Caps caps(boolean findsClasses) {
    boolean findsAgents = !settings.has(LearnerSettings.AGENTS);
    return new Profile.Caps(
        findsClasses,
        findsClasses && TaskChoice.isSoftmax(settings),
        findsAgents && !SeriesChoice.mayShareNames(settings),
        findsAgents && learner.isAutomatic());
  }

  /** The default label counts as a label, unless the learner has its two classes already. */
  private <P extends Profile> P withDefaultLabel(P profile) {
    if (TaskChoice.isOpen(settings) || !TaskChoice.needsNames(profile.labels, settings)) {
      settings.find(LearnerSettings.DEFAULT_LABEL).ifPresent(profile.labels::add);
    }
    return profile;
  }
}
