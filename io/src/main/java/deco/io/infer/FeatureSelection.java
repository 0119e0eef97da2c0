package deco.io.infer;

import deco.core.input.TextReading;
import deco.core.input.Texts;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RecordFields;
import deco.core.plan.RowSettings;
import deco.core.plan.Schema;
import deco.io.file.Header;
import deco.io.file.Table;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/** Chooses which of a table's columns are learned from, and under which names. */
final class FeatureSelection {
  private final TableProfile profile;
  private final Draft draft;
  private final List<ColumnStatistics> columns;
  private final List<String> listed;
  private final NavigableSet<String> wanted;
  private final List<String> hashed;

  /** The columns that give calendar features. */
  private final Map<Integer, TimeColumn> times;

  FeatureSelection(TableProfile profile, Map<Integer, TimeColumn> times, Draft draft) {
    this.profile = profile;
    this.times = times;
    this.draft = draft;
    columns = profile.columns;
    listed = draft.names(LearnerSettings.FEATURES);
    wanted = new TreeSet<>(listed);
    hashed = draft.hashedColumns();
  }

  /**
   * Chooses the features' names, and returns the columns that they come from. Those of the series
   * are features if no other is.
   *
   * @param rare columns that are learned from without being listed
   * @param words the features that text gives in some columns of numbers
   */
  List<Table.Feature> choose(
      Set<Integer> ignored,
      List<Integer> series,
      Set<Integer> rare,
      Map<String, List<String>> words) {
    List<Table.Feature> features = new ArrayList<>();
    List<String> names = new ArrayList<>();
    for (Table.Feature feature :
        listed.isEmpty() ? all(ignored) : listed(this::isNumeric, "Correct --features.")) {
      if (rare.contains(feature.column())) {
        continue;
      }
      boolean isHashed = hashed.contains(feature.name());
      List<String> own = isHashed ? List.of() : names(feature);
      if (isHashed || !own.isEmpty()) {
        features.add(feature);
        names.addAll(own);
        names.addAll(words.getOrDefault(feature.name(), List.of()));
      }
    }
    if (features.isEmpty() && rare.isEmpty()) {
      series.forEach(
          column -> features.add(new Table.Feature(column, profile.name(column), false)));
      draft.addNames(LearnerSettings.CATEGORIES, series.stream().map(profile::name).toList());
    }
    require(features, names.size(), !rare.isEmpty());
    draft.chooseNames(LearnerSettings.FEATURES, names.stream());
    Map<String, ColumnStatistics> used = new LinkedHashMap<>();
    features.stream()
        .filter(feature -> !times.containsKey(feature.column()))
        .forEach(feature -> used.put(feature.name(), columns.get(feature.column())));
    used.forEach(
        (name, column) -> {
          if (!draft.isAutomatic() && !hashed.contains(name)) {
            draft.notes.addAll(column.misreadings(name));
          }
        });
    HashCollisions.note(used, draft);
    return features;
  }

  /** Returns every named column that is not ignored, and has no other role than to be a time. */
  private List<Table.Feature> all(Set<Integer> ignored) {
    List<Table.Feature> features = new ArrayList<>();
    for (int column = 0; column < columns.size(); column++) {
      String name = profile.name(column);
      if (ignored.contains(column)) {
        continue;
      }
      if (name.isEmpty() && !columns.get(column).isEmpty()) {
        draft.notes.add("Column " + (column + 1) + " is left out: it has no name.");
      } else if (!name.isEmpty()
          && !isUnseen(column)
          && (!profile.roles.contains(column) || times.containsKey(column))) {
        features.add(new Table.Feature(column, name, isNumeric(column)));
      }
    }
    return features;
  }

  /** Returns whether only later rows can show what a column holds. */
  boolean isUnseen(int column) {
    return profile.isSample
        && columns.get(column).isEmpty()
        && !hashed.contains(profile.name(column));
  }

  private boolean isNumeric(int column) {
    return columns.get(column).isNumeric()
        && !times.containsKey(column)
        && !hashed.contains(profile.name(column));
  }

  /**
   * Returns the listed columns. A listed name is a column, one category of a column, or a calendar
   * feature of one.
   *
   * @param fix what to say if a column is missing
   */
  List<Table.Feature> listed(IntPredicate mayBeNumeric, String fix) {
    Header header = profile.header;
    int label = header.column(draft.get(RowSettings.LABEL));
    Map<Integer, Table.Feature> features = new LinkedHashMap<>();
    for (String feature : Stream.concat(listed.stream(), hashed.stream()).toList()) {
      String name = draft.textReading().timeColumnOf(feature).orElse(feature);
      int end = name.length();
      int column = header.column(name);
      for (int at = name.indexOf('='); column < 0 && at > 0; at = name.indexOf('=', at + 1)) {
        end = at;
        column = header.column(name.substring(0, at));
      }
      if (column < 0) {
        end = name.length();
        column =
            header.require(
                draft.origin,
                name.indexOf('=') > 0 ? name.substring(0, name.indexOf('=')) : name,
                fix);
      }
      if (column == label) {
        throw draft.origin.refusal(
            header.describe(label) + " cannot be both the label and a feature.");
      }
      boolean numeric =
          end == feature.length() && !hashed.contains(name) && mayBeNumeric.test(column);
      features.putIfAbsent(column, new Table.Feature(column, name.substring(0, end), numeric));
    }
    return List.copyOf(features.values());
  }

  /**
   * Returns the names that a column gives to positions: its own if it is numeric, and else one for
   * each category. Where a dimension is given, the empty category marks the column as text.
   */
  private List<String> names(Table.Feature feature) {
    String name = feature.name();
    if (feature.isNumeric()) {
      // Text among the numbers may have categories.
      return draft.followsGuesses()
          ? Stream.concat(Stream.of(name), wanted.subSet(name + "=", name + ">").stream()).toList()
          : List.of(name);
    }
    TextReading reading = draft.textReading();
    List<String> calendar =
        listed.stream().filter(one -> reading.timeColumnOf(one).equals(Optional.of(name))).toList();
    if (!calendar.isEmpty()) {
      return calendar;
    }
    if (!listed.isEmpty() && !wanted.contains(name)) {
      return List.copyOf(wanted.subSet(name + "=", name + ">"));
    }
    TimeColumn time = times.get(feature.column());
    if (time != null) {
      return CalendarChoice.features(name, time, profile, draft);
    }
    if (draft.has(LearnerSettings.DIMENSION)) {
      return List.of(name + "=");
    }
    ColumnStatistics column = columns.get(feature.column());
    if (listed.isEmpty() && column.hasManyValues(profile.rows)) {
      // Most of its values are too rare to learn from, as in an id or a time.
      draft.notes.add(
          "The column "
              + Texts.quote(name)
              + " is left out: it is text with "
              + column.distinctInWords()
              + " different values. To use it, give --learner auto, or name it in --categories.");
      return List.of();
    }
    return column.categories(name, reading);
  }

  /** Refuses features that the other settings do not fit. They have so many listed names. */
  private void require(List<Table.Feature> features, int named, boolean hasOthers) {
    RecordFields fields = RecordFields.of(draft.settings());
    List<String> naming = fields.forecasts() ? fields.columns().naming() : List.of();
    for (String factor : draft.crossedColumns()) {
      if (!naming.contains(factor)
          && features.stream().noneMatch(feature -> feature.name().equals(factor))) {
        throw draft.given.refusal(
            LearnerSettings.CROSS, Texts.quote(factor) + " is not a column that is learned from.");
      }
    }
    if (features.isEmpty() && !hasOthers) {
      throw draft.origin.refusal(
          "it has no column to learn from beside the label. " + String.join(" ", draft.notes));
    }
    if (draft.has(LearnerSettings.DIMENSION)
        && features.stream()
            .anyMatch(feature -> !feature.isNumeric() && !times.containsKey(feature.column()))
        && draft.get(LearnerSettings.DIMENSION) <= named) {
      throw Schema.tooSmall(draft.settings(), named + 1);
    }
  }
}
