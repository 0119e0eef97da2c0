package deco.io.infer;

import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.input.TimeFormat;
import deco.core.paper.Loss;
import deco.core.plan.Combinations;
import deco.core.plan.Hashing;
import deco.core.plan.LearnerKind;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Recipe;
import deco.core.plan.RecordFields;
import deco.core.plan.RowSettings;
import deco.core.plan.Schema;
import deco.io.file.Header;
import deco.io.file.Origin;
import deco.io.file.Table;
import deco.io.file.TextFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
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
  DataProfile ofFile(TextFile file, String kind) throws IOException {
    (kind.equals("libsvm") ? Combinations.LIBSVM_FILE : Combinations.OTHER_FILE).check(settings);
    return switch (kind) {
      case "libsvm" -> ofLibsvm(file, TaskChoice.isOpen(settings));
      case "json" -> ofJsonLines(Records.of(file));
      default -> ofTable(new TableRowSource(file, header(file), true));
    };
  }

  /** The lines are parsed under the widest schema that the settings allow. */
  LibsvmProfile ofLibsvm(TextFile file, boolean keepsLabels) throws IOException {
    Settings widest =
        settings.get(LearnerSettings.LOSS) instanceof Loss.Softmax
            ? Settings.defaults()
            : settings.only(List.of(LearnerSettings.LOSS));
    if (HashingChoice.mayBeSparse(settings)) {
      widest =
          widest.with(LearnerSettings.LEARNER, "adaptive").with(LearnerSettings.GOSSIP, "sparse");
    }
    return new LibsvmProfile(
        file,
        Schema.of(widest.with(LearnerSettings.DIMENSION, HashingChoice.mostDimension(settings))),
        keepsLabels);
  }

  private DataProfile ofJsonLines(Records records) throws IOException {
    if (!settings.has(RowSettings.LABEL)) {
      SampleProfile samples = ofSamples(records);
      if (!samples.areRows()) {
        Combinations.FILE_OF_SAMPLES.check(settings);
        return samples;
      }
    }
    return ofRows(records);
  }

  /** Looks at records of deco's own shape. */
  SampleProfile ofSamples(Records records) throws IOException {
    return withDefaultLabel(
        new SampleProfile(
            records,
            learner.textReading(),
            RecordFields.of(settings).timeField(),
            takesNumbers -> timeColumn(takesNumbers, records.origin()),
            ProfileLimits.ofSamples(settings)));
  }

  /** Looks at records whose fields are the columns of a table. */
  DataProfile ofRows(Records records) throws IOException {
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
    RecordRowSource source = new RecordRowSource(records, label, expected);
    return source.isEmpty() ? new DataProfile.NoRows(records.isSample()) : ofTable(source);
  }

  /** Finds a table's header by the columns that the settings name. */
  Header header(TextFile file) throws IOException {
    return Header.find(
        file,
        Stream.concat(
                Stream.of(settings.text(RowSettings.LABEL)),
                Schema.featureNames(settings).stream().limit(100))
            .toList());
  }

  private TableProfile ofTable(RowSource source) throws IOException {
    Table.Roles roles = roles(source);
    Set<Integer> ignored = ignored(source);
    boolean takesNames = TaskChoice.isOpen(settings) || settings.has(LearnerSettings.CLASSES);
    TableProfile first =
        withDefaultLabel(
            new TableProfile(
                source,
                roles,
                ignored,
                times(source, roles, ignored),
                takesNames,
                SeriesSurvey.of(source.header(), roles, settings),
                ProfileLimits.ofRows(settings)));
    if (takesNames || !TaskChoice.needsNames(first.labels, settings)) {
      return first;
    }
    // Rows with text for a label were not looked at, since they would have been refused.
    return withDefaultLabel(
        new TableProfile(
            source,
            roles,
            ignored,
            times(source, roles, ignored),
            true,
            SeriesSurvey.of(source.header(), roles, settings),
            ProfileLimits.ofRows(settings)));
  }

  private Table.Roles roles(RowSource source) {
    Header header = source.header();
    int label =
        header.require(
            source.origin,
            settings.text(RowSettings.LABEL),
            "Name the column to predict with --label.");
    RecordFields fields = RecordFields.of(settings);
    int agent = column(source, fields.columns().agent(), RowSettings.AGENT_COLUMN);
    // A wait for labels can do without times; it then lasts until the file ends. A topic has its
    // timestamps.
    boolean needsTime =
        settings.has(LearnerSettings.TIME_COLUMN)
            || (fields.requiresTime() && source.origin instanceof TextFile);
    int time =
        needsTime || fields.timeField() == null
            ? column(source, fields.timeField(), LearnerSettings.TIME_COLUMN)
            : header.column(fields.timeField());
    int weight = column(source, fields.weightField(), LearnerSettings.WEIGHT_COLUMN);
    Map.of("agent", agent, "time", time, "weight", weight)
        .forEach(
            (role, column) -> {
              if (column == label) {
                throw source.origin.refusal(
                    header.describe(label) + " cannot be both the label and the " + role + ".");
              }
            });
    List<Integer> series =
        fields.columns().series().stream()
            .map(name -> column(source, name, RowSettings.SERIES_COLUMN))
            .toList();
    for (int column : series) {
      if (List.of(label, agent, time, weight, header.column("id")).contains(column)
          || Collections.frequency(series, column) > 1) {
        throw settings.refusal(
            RowSettings.SERIES_COLUMN, header.describe(column) + " has another use.");
      }
    }
    return new Table.Roles(label, agent, series, header.column("id"), time, weight);
  }

  /** Returns the column that a setting names, or -1 if it names none. */
  private int column(RowSource source, @Nullable String name, Setting<?> setting) {
    String fix = (settings.has(setting) ? "Correct --" : "Give --") + setting.key() + ".";
    return name == null ? -1 : source.header().require(source.origin, name, fix);
  }

  /** A nested object is ignored with all its fields. */
  private Set<Integer> ignored(RowSource source) {
    Header header = source.header();
    Set<Integer> ignored = new HashSet<>();
    for (String name : settings.names(LearnerSettings.IGNORE)) {
      List<Integer> within =
          IntStream.range(0, header.names().size())
              .filter(
                  column ->
                      header.isOfFields() && header.names().get(column).startsWith(name + "."))
              .boxed()
              .toList();
      ignored.addAll(within);
      ignored.add(
          within.isEmpty() ? column(source, name, LearnerSettings.IGNORE) : header.column(name));
    }
    return ignored;
  }

  /** Returns the columns that may hold times: the time column, and for {@code auto} any feature. */
  private Map<Integer, TimeColumn> times(
      RowSource source, Table.Roles roles, Set<Integer> ignored) {
    List<String> names = source.header().names();
    List<String> hashed = Hashing.columns(settings);
    Map<Integer, TimeColumn> times = new TreeMap<>();
    for (int column = 0; column < names.size(); column++) {
      boolean isOpen =
          !roles.contains(column)
              && !ignored.contains(column)
              && !hashed.contains(names.get(column));
      if (column == roles.time() || (learner.isAutomatic() && isOpen)) {
        times.put(column, timeColumn(column == roles.time(), source.origin));
      }
    }
    return times;
  }

  private TimeColumn timeColumn(boolean takesNumbers, Origin origin) {
    return new TimeColumn(
        settings.find(LearnerSettings.TIME_FORMAT).orElse(TimeFormat.PLAIN),
        settings.find(LearnerSettings.TIME_ZONE).orElse(null),
        takesNumbers,
        Recipe.of(settings),
        origin);
  }

  /** The default label counts as a label, unless the learner has its two classes already. */
  private <P extends DataProfile> P withDefaultLabel(P profile) {
    if (TaskChoice.isOpen(settings) || !TaskChoice.needsNames(profile.labels, settings)) {
      settings.find(LearnerSettings.DEFAULT_LABEL).ifPresent(profile.labels::add);
    }
    return profile;
  }
}
