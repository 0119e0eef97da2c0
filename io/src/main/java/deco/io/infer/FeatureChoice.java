package deco.io.infer;

import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.input.TextReading;
import deco.core.input.Texts;
import deco.core.plan.Hashing;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RecordFields;
import deco.core.plan.RowSettings;
import deco.core.plan.RowSettings.OtherColumns;
import deco.core.plan.Schema;
import deco.core.rows.ChangeMetadata;
import deco.io.file.Header;
import deco.io.file.Table;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses which columns are learned from, and under which names. The named features of samples are
 * columns too.
 */
final class FeatureChoice {
  /** A field is rare if fewer than one record in so many has it. */
  private static final int RARE = 16;

  private final Draft draft;

  /** The features that the user gave, in order and sorted. */
  private final List<String> listed;

  private final NavigableSet<String> wanted;

  FeatureChoice(Draft draft) {
    this.draft = draft;
    listed = draft.names(LearnerSettings.FEATURES);
    wanted = new TreeSet<>(listed);
  }

  /** Returns the columns that the user asks to hash or to cross. */
  private List<String> askedFor() {
    return Stream.concat(draft.hashedColumns().stream(), draft.crossedColumns().stream()).toList();
  }

  /**
   * A field that the user has named is kept. Earlier learners keep what they infer, and only get a
   * note.
   */
  void leaveOutMetadata(TableProfile table) {
    List<String> asked = askedFor();
    List<ColumnProfile> found =
        table.where(
            one -> !one.isTaken() && ChangeMetadata.isField(one.name) && !asked.contains(one.name));
    if (found.isEmpty() || !listed.isEmpty()) {
      return;
    }
    String names = Texts.quoteAll(ColumnProfile.names(found));
    if (!draft.recipe.followsGuesses()) {
      draft.note("Debezium's metadata is learned from: %s. Leave it out with --ignore.", names);
      return;
    }
    for (ColumnProfile column : found) {
      column.isIgnored = true;
      column.times = null;
    }
    draft.add(LearnerSettings.IGNORE, ColumnProfile.names(found));
    draft.note(
        "Debezium's metadata is left out: %s. To learn from such a field, name it in --categories"
            + " or --features.",
        names);
  }

  /**
   * If records have a few each of many fields, those are hashed as they come. A listed field would
   * cost every record that lacks it.
   */
  void chooseRareFields(TableProfile table) {
    if (!table.header.isOfFields()
        || !draft.recipe.followsGuesses()
        || !draft.lacksFeatures()
        || !mayHashOthers()
        || draft.given.find(LearnerSettings.OTHER_COLUMNS).orElse(OtherColumns.LEARN)
            != OtherColumns.LEARN) {
      return;
    }
    List<Integer> asked = askedFor().stream().map(table.header::column).toList();
    List<ColumnProfile> found =
        table.where(
            one -> isOpen(one) && RARE * one.filled() < table.rows && !asked.contains(one.index));
    if (found.size() >= HashingChoice.FEWEST_SPARSE) {
      found.forEach(column -> column.isRare = true);
      draft.set(LearnerSettings.OTHER_COLUMNS, OtherColumns.LEARN);
      draft.note(
          "%s fields are each in few records, so they are hashed, and count as 0 where a record"
              + " lacks them. To list them all, give --other-columns ignore.",
          Texts.count(found.size()));
    }
  }

  private boolean mayHashOthers() {
    return draft.isAutomatic()
        && !draft.get(LearnerSettings.EVALUATE)
        && HashingChoice.mayBeSparse(draft.settings());
  }

  /** Returns whether a table's column may be a feature, and is not one of times. */
  boolean isOpen(ColumnProfile column) {
    return !column.name.isEmpty()
        && !column.isTaken()
        && !column.isRare
        && column.times == null
        && (listed.isEmpty() || wanted.contains(column.name));
  }

  /**
   * Chooses how to read columns of mostly numbers in which text is too common to be a mistake, so
   * that its rows are not refused.
   */
  void chooseMixed(Collection<ColumnProfile> columns) {
    if (!draft.recipe.followsGuesses() || !listed.isEmpty()) {
      return;
    }
    for (ColumnProfile column : columns) {
      if (!column.isMixed() || draft.hashedColumns().contains(column.name)) {
        continue;
      }
      if (column.mixesCodes()) {
        column.isTakenAsText = true;
        draft.note(
            "%s, so all are categories. If it holds amounts, list the columns in --features; rows"
                + " with text are then refused.",
            column.mixture());
      } else {
        column.hasWordFeatures = true;
        draft.note(
            "%s. Such text is a category, and its number is missing. If all are codes, name it in"
                + " --categories.",
            column.mixture());
      }
    }
  }

  /** Spells the columns to hash as the header does, and adds those that {@code auto} chooses. */
  void chooseHashing(TableProfile table) {
    for (Setting<List<String>> setting :
        List.of(LearnerSettings.CATEGORIES, LearnerSettings.TEXT)) {
      List<String> spelt = new ArrayList<>();
      for (String name : draft.names(setting)) {
        String fix = "Correct --" + setting.key() + ".";
        ColumnProfile column = table.columns.get(table.header.require(draft.origin, name, fix));
        if (column.isTaken()) {
          String why =
              " is ignored, or has another use. Copy it under another name to learn from it.";
          throw draft.given.refusal(setting, table.header.describe(column.index) + why);
        }
        spelt.add(column.name);
      }
      draft.set(setting, spelt);
    }
    int most = table.isSample ? HashingChoice.MOST_LISTED_OF_A_SAMPLE : HashingChoice.MOST_LISTED;
    HashingChoice.choose(table.where(this::isOpen), table.rows, most, draft);
  }

  /**
   * Chooses the names of a table's features, and returns the columns that they come from. Those of
   * the series are features if no other is.
   */
  List<Table.Feature> chooseNames(TableProfile table, List<Integer> series) {
    List<String> hashed = draft.hashedColumns();
    IntPredicate isNumeric =
        index -> {
          ColumnProfile column = table.columns.get(index);
          return column.isNumeric() && calendar(column) == null && !hashed.contains(column.name);
        };
    List<Table.Feature> features = new ArrayList<>();
    List<String> names = new ArrayList<>();
    for (Table.Feature feature :
        listed.isEmpty()
            ? all(table, isNumeric)
            : find(listed, table.header, isNumeric, "Correct --features.")) {
      boolean isHashed = hashed.contains(feature.name());
      List<String> own = isHashed ? List.of() : names(feature, table);
      if (isHashed || !own.isEmpty()) {
        features.add(feature);
        names.addAll(own);
        names.addAll(table.columns.get(feature.column()).wordFeatures(draft.textReading()));
      }
    }
    boolean hasRare = table.columns.stream().anyMatch(column -> column.isRare);
    if (features.isEmpty() && !hasRare) {
      series.forEach(column -> features.add(new Table.Feature(column, table.name(column), false)));
      draft.add(LearnerSettings.CATEGORIES, series.stream().map(table::name).toList());
    }
    requireFactors(features);
    if (features.isEmpty() && !hasRare) {
      throw draft.refusal(
          "it has no column to learn from beside the label. %s", String.join(" ", draft.notes));
    }
    Map<String, ColumnProfile> used = new LinkedHashMap<>();
    for (Table.Feature feature : features) {
      ColumnProfile column = table.columns.get(feature.column());
      if (calendar(column) != null) {
        continue;
      }
      if (!feature.isNumeric()
          && draft.given.find(LearnerSettings.DIMENSION).orElse(Integer.MAX_VALUE)
              <= names.size()) {
        throw Schema.tooSmall(draft.settings(), names.size() + 1);
      }
      if (!draft.isAutomatic() && !hashed.contains(feature.name())) {
        column.noteMisreadings(draft);
      }
      used.put(feature.name(), column);
    }
    draft.set(LearnerSettings.FEATURES, names);
    HashingChoice.noteCollisions(used, draft);
    return features;
  }

  /** Returns a column's times if they give features, as they do only for {@code auto}. */
  private @Nullable TimeColumn calendar(ColumnProfile column) {
    return draft.isAutomatic() ? column.times : null;
  }

  /** Returns every named column that is not ignored, and has no other role than to be a time. */
  private List<Table.Feature> all(TableProfile table, IntPredicate isNumeric) {
    List<Table.Feature> features = new ArrayList<>();
    for (ColumnProfile column : table.where(one -> !one.isIgnored && !one.isRare)) {
      if (column.name.isEmpty() && !column.isEmpty()) {
        draft.note("Column %s is left out: it has no name.", column.index + 1);
      } else if (!column.name.isEmpty()
          && !isUnseen(column, table)
          && (!column.hasRole || calendar(column) != null)) {
        features.add(new Table.Feature(column.index, column.name, isNumeric.test(column.index)));
      }
    }
    return features;
  }

  /** Returns whether only later rows can show what a column holds. */
  private boolean isUnseen(ColumnProfile column, TableProfile table) {
    return table.isSample && column.isEmpty() && !draft.hashedColumns().contains(column.name);
  }

  /**
   * Returns the hashed columns and those that some names come from. A name is a column, one
   * category of a column, or a calendar feature of one.
   *
   * @param fix what to say if a column is missing
   */
  List<Table.Feature> find(
      List<String> names, Header header, IntPredicate mayBeNumeric, String fix) {
    List<String> hashed = draft.hashedColumns();
    int label = header.column(draft.get(RowSettings.LABEL));
    Map<Integer, Table.Feature> features = new LinkedHashMap<>();
    for (String feature : Stream.concat(names.stream(), hashed.stream()).toList()) {
      String name = draft.textReading().timeColumnOf(feature).orElse(feature);
      int end = name.length();
      int column = header.column(name);
      for (int at = name.indexOf('='); column < 0 && at > 0; at = name.indexOf('=', at + 1)) {
        end = at;
        column = header.column(name.substring(0, at));
      }
      if (column < 0) {
        end = name.length();
        String first = name.indexOf('=') > 0 ? name.substring(0, name.indexOf('=')) : name;
        column = header.require(draft.origin, first, fix);
      }
      if (column == label) {
        throw draft.refusal("%s cannot be both the label and a feature.", header.describe(label));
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
  private List<String> names(Table.Feature feature, TableProfile table) {
    String name = feature.name();
    if (feature.isNumeric()) {
      // Text among the numbers may have categories.
      return draft.recipe.followsGuesses()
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
    ColumnProfile column = table.columns.get(feature.column());
    TimeColumn times = calendar(column);
    if (times != null) {
      return TimeChoice.features(name, times, table.isSample, draft);
    }
    if (draft.has(LearnerSettings.DIMENSION)) {
      return List.of(name + "=");
    }
    if (listed.isEmpty() && column.hasManyValues(table.rows)) {
      // Most of its values are too rare to learn from, as in an id or a time.
      draft.note(
          "The column %s is left out: it is text with %s different values. To use it, give"
              + " --learner auto, or name it in --categories.",
          Texts.quote(name), column.distinctInWords());
      return List.of();
    }
    return column.categories(name, reading);
  }

  /** Refuses a product of a column that is not learned from. */
  private void requireFactors(List<Table.Feature> features) {
    RecordFields fields = draft.fields();
    List<String> naming = fields.forecasts() ? fields.columns().naming() : List.of();
    for (String factor : draft.crossedColumns()) {
      if (!naming.contains(factor)
          && features.stream().noneMatch(feature -> feature.name().equals(factor))) {
        throw draft.given.refusal(
            LearnerSettings.CROSS, Texts.quote(factor) + " is not a column that is learned from.");
      }
    }
  }

  /** Chooses what becomes of the fields of records that are no features, or that come later. */
  void chooseOtherFields(TableProfile table, List<Table.Feature> features) {
    if (listed.isEmpty()) {
      // Fields that were seen and left out must not be taken for new ones later.
      Set<Integer> used = features.stream().map(Table.Feature::column).collect(Collectors.toSet());
      List<ColumnProfile> leftOut =
          table.where(
              one ->
                  !(one.isTaken()
                      || one.isRare
                      || used.contains(one.index)
                      || isUnseen(one, table)));
      draft.add(
          LearnerSettings.IGNORE,
          ColumnProfile.names(leftOut).stream().filter(name -> !name.isEmpty()).toList());
    }
    if (table.source.hasMoreColumns) {
      draft.note(
          "The records have over %s different fields. Only so many are listed; auto hashes the"
              + " others.",
          Texts.count(RowSource.MOST_COLUMNS));
    }
    if (draft.has(LearnerSettings.OTHER_COLUMNS)) {
      return;
    }
    OtherColumns others = OtherColumns.IGNORE;
    if ((table.isSample || table.source.hasMoreColumns) && listed.isEmpty()) {
      boolean hasRoom =
          draft.has(LearnerSettings.DIMENSION)
              ? draft.get(LearnerSettings.DIMENSION) > draft.names(LearnerSettings.FEATURES).size()
              : mayHashOthers();
      others = hasRoom ? OtherColumns.LEARN : OtherColumns.WARN;
    }
    draft.set(LearnerSettings.OTHER_COLUMNS, others);
  }

  /**
   * Chooses the names of samples' features, and returns whether any is of use. A record with a name
   * outside the list would be refused, so no feature can be left out. With a dimension, any name is
   * hashed, and so only times need listing.
   */
  boolean chooseNames(SampleProfile samples) {
    Map<String, ColumnProfile> named = new TreeMap<>(samples.named);
    draft.names(LearnerSettings.IGNORE).forEach(named::remove);
    for (String name : askedFor()) {
      if (!samples.isSample && !named.containsKey(name)) {
        throw draft.refusal(
            "no record has the feature %s. The records have %s.",
            Texts.quote(name), Texts.quoteAll(named.keySet()));
      }
    }
    if (draft.has(LearnerSettings.DIMENSION)) {
      takeOutTimes(named, samples);
      named.values().forEach(column -> noteMisreadings(column, samples.objects));
      HashingChoice.noteCollisions(named, draft);
      return true;
    }
    Settings before = draft.settings();
    Map<String, ColumnProfile> columns = new LinkedHashMap<>();
    for (String name : listed.isEmpty() ? named.keySet() : listed) {
      columns.put(name, named.getOrDefault(name, new ColumnProfile(name)));
    }
    takeOutTimes(columns, samples);
    chooseMixed(columns.values());
    int most = samples.isSample ? -1 : HashingChoice.MOST_LISTED;
    HashingChoice.choose(List.copyOf(columns.values()), samples.objects, most, draft);
    List<String> hashed = draft.hashedColumns();
    TextReading reading = draft.textReading();
    List<String> names = new ArrayList<>();
    for (ColumnProfile column : columns.values()) {
      noteMisreadings(column, samples.objects);
      if (!column.isIgnored && !hashed.contains(column.name)) {
        names.addAll(
            column.isNumeric() ? List.of(column.name) : column.categories(column.name, reading));
        names.addAll(column.wordFeatures(reading));
      }
    }
    // The calendar features come last.
    draft.names(LearnerSettings.FEATURES).stream().skip(listed.size()).forEach(names::add);
    draft.set(LearnerSettings.FEATURES, names);
    if (names.isEmpty() && !Hashing.isAsked(draft.settings())) {
      draft.replace(before);
      return false;
    }
    return true;
  }

  /**
   * Takes the times out of the columns, and adds what they give to the features. A time that gives
   * none is ignored.
   */
  private void takeOutTimes(Map<String, ColumnProfile> columns, SampleProfile samples) {
    for (ColumnProfile column : samples.named.values()) {
      TimeColumn times = column.times;
      if (times != null
          && columns.containsKey(column.name)
          && !draft.hashedColumns().contains(column.name)
          && TimeChoice.takesAsTimes(times, draft)) {
        columns.remove(column.name);
        TimeChoice.chooseOrder(times, draft);
        List<String> calendar = TimeChoice.features(column.name, times, samples.isSample, draft);
        if (calendar.isEmpty()) {
          draft.add(LearnerSettings.IGNORE, List.of(column.name));
        } else {
          draft.add(LearnerSettings.FEATURES, calendar);
        }
      }
    }
  }

  private void noteMisreadings(ColumnProfile column, long rows) {
    if (draft.isAutomatic() || draft.hashedColumns().contains(column.name)) {
      return;
    }
    if (!column.noteMisreadings(draft) && !column.isNumeric() && column.hasManyValues(rows)) {
      draft.note(
          "The column %s is text with many different values, and each is a feature of its own."
              + " Leave it out with --ignore, or give --learner auto, which takes a time's hour and"
              + " weekday.",
          Texts.quote(column.name));
    }
  }
}
