package deco.io.infer;

import deco.core.input.Setting;
import deco.core.input.Texts;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RowSettings;
import deco.core.rows.ChangeMetadata;
import deco.io.file.Header;
import deco.io.file.Table;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Chooses what each column is for, in a table or in records that are read as its rows. */
final class TablePlanner {
  static final String DECIMALS =
      " Decimals in Base64 can be read only with their schema; without it, set Debezium's"
          + " decimal.handling.mode to string.";

  /** A field is rare if fewer than one record in so many has it. */
  private static final int RARE = 16;

  private final TableProfile profile;
  private final Draft draft;
  private final Header header;
  private final Table.Roles roles;
  private final List<ColumnStatistics> columns;
  private final List<String> listed;
  private final Set<Integer> ignored;

  /** The fields that are hashed as they come. */
  private final Set<Integer> rare = new HashSet<>();

  /** The columns that are read as times. */
  private final Map<Integer, TimeColumn> times;

  TablePlanner(TableProfile profile, Draft draft) {
    this.profile = profile;
    this.draft = draft;
    header = profile.header;
    roles = profile.roles;
    columns = profile.columns;
    listed = draft.names(LearnerSettings.FEATURES);
    ignored = new HashSet<>(profile.ignored);
    times = new TreeMap<>(profile.times);
  }

  Planner.Layout plan() {
    requireLabels();
    draft.choose(RowSettings.LABEL, profile.name(roles.label()));
    leaveOutMetadata();
    chooseTimes();
    chooseRareFields();
    Map<String, List<String>> words = MixedColumns.choose(openColumns(), draft);
    SeriesChoice choice = new SeriesChoice(profile, draft);
    List<Integer> series = choice.chooseColumns(unfitForSeries());
    // Like the agent's column, these are no features unless the user asks for that.
    series.stream()
        .filter(
            column ->
                draft.hashedColumns().stream().noneMatch(name -> header.column(name) == column))
        .forEach(ignored::add);
    chooseHashing();
    warnOfBase64();
    FeatureSelection selection =
        new FeatureSelection(profile, draft.isAutomatic() ? times : Map.of(), draft);
    List<Table.Feature> features = selection.choose(ignored, series, rare, words);
    choice.chooseAgents(series);
    int[] numeric =
        IntStream.concat(
                IntStream.of(
                        draft.has(LearnerSettings.CLASSES) ? -1 : roles.label(), roles.weight())
                    .filter(column -> column >= 0),
                features.stream().filter(Table.Feature::isNumeric).mapToInt(Table.Feature::column))
            .toArray();
    BitSet commas = profile.marks.commas(numeric, draft.given.find(RowSettings.DECIMAL));
    if (!commas.isEmpty()) {
      // A model remembers the mark, for rows to score that do not show it.
      draft.choose(RowSettings.DECIMAL, RowSettings.DecimalMark.COMMA);
    }
    if (header.isOfFields()) {
      ignoreLeftOut(features, selection);
      chooseOtherColumns();
      return Planner.Layout.JSON;
    }
    long totalsLine = profile.source.totalsLine;
    return new Planner.Layout(
        new Table(header, features, roles.withSeries(series), commas, totalsLine),
        roles.agent() < 0
            && series.isEmpty()
            && times.isEmpty()
            && totalsLine == 0
            && commas.isEmpty()
            && profile.marks.showsPoint(numeric)
            && !profile.labels.isTooFew()
            && features.stream()
                .allMatch(
                    feature -> feature.isNumeric() && columns.get(feature.column()).hasVaried()));
  }

  /**
   * A field that the user has named is kept. Earlier learners keep what they infer, and only get a
   * note.
   */
  private void leaveOutMetadata() {
    List<String> named =
        Stream.concat(draft.hashedColumns().stream(), draft.crossedColumns().stream()).toList();
    List<String> found =
        IntStream.range(0, columns.size())
            .filter(column -> listed.isEmpty() && !isTaken(column))
            .mapToObj(profile::name)
            .filter(name -> ChangeMetadata.isField(name) && !named.contains(name))
            .toList();
    if (found.isEmpty()) {
      return;
    }
    if (!draft.followsGuesses()) {
      draft.notes.add(
          "Debezium's metadata is learned from: "
              + Texts.quoteAll(found)
              + ". Leave it out with --ignore.");
      return;
    }
    for (String name : found) {
      ignored.add(header.column(name));
      times.remove(header.column(name));
    }
    draft.addNames(LearnerSettings.IGNORE, found);
    draft.notes.add(
        "Debezium's metadata is left out: "
            + Texts.quoteAll(found)
            + ". To learn from such a field, name it in --categories or --features.");
  }

  private Set<Integer> unfitForSeries() {
    return Stream.concat(ignored.stream(), times.keySet().stream()).collect(Collectors.toSet());
  }

  private void requireLabels() {
    ColumnStatistics labels = columns.get(roles.label());
    String holds = "the label, " + header.describe(roles.label()) + ", holds ";
    boolean mayLackLabels = header.isOfFields() && draft.has(LearnerSettings.LABEL_WAIT);
    if (profile.rows > 0 && labels.isEmpty() && !mayLackLabels) {
      throw draft.origin.refusal(holds + "nothing.");
    }
    if (!labels.isNumeric() && !draft.has(LearnerSettings.CLASSES)) {
      throw draft.origin.refusal(
          holds
              + "text. It must hold numbers, true and false, or yes and no. For named classes,"
              + " use --learner auto or give --classes."
              + (header.isOfFields() ? DECIMALS : ""));
    }
  }

  private void chooseTimes() {
    TimeColumn eventTimes = times.get(roles.time());
    if (eventTimes != null) {
      CalendarChoice.chooseFormat(eventTimes, header.describe(roles.time()), draft);
    }
    times
        .entrySet()
        .removeIf(
            time ->
                time.getKey() != roles.time()
                    && !CalendarChoice.takesAsTimes(
                        time.getValue(), header.describe(time.getKey()), draft));
    if (!draft.has(LearnerSettings.TIME_FORMAT)) {
      chooseOrder();
    }

    if (draft.has(LearnerSettings.TIME_COLUMN)) {
      draft.choose(LearnerSettings.TIME_COLUMN, profile.name(roles.time()));
    }
  }

  /**
   * The event times decide the order of day and month, or else the first column that shows one. A
   * column in the other order counts as text.
   */
  private void chooseOrder() {
    int order =
        Stream.concat(Stream.ofNullable(times.get(roles.time())), times.values().stream())
            .mapToInt(TimeColumn::order)
            .filter(one -> one != 0)
            .findFirst()
            .orElse(0);
    new TreeMap<>(times)
        .forEach(
            (column, time) -> {
              if (time.order() == order) {
                CalendarChoice.chooseOrder(time, header.describe(column), draft);
              } else if (time.order() == -order) {
                times.remove(column);
                draft.notes.add(
                    "The dates in "
                        + header.describe(column)
                        + " have day and month in another order than the file's other dates, and"
                        + " count as text.");
              }
            });
  }

  private boolean isTaken(int column) {
    return roles.contains(column) || ignored.contains(column);
  }

  /** Spells the columns to hash as the header does, and adds those that {@code auto} chooses. */
  private void chooseHashing() {
    for (Setting<List<String>> setting :
        List.of(LearnerSettings.CATEGORIES, LearnerSettings.TEXT)) {
      List<String> spelt = new ArrayList<>();
      for (String name : draft.names(setting)) {
        int column = header.require(draft.origin, name, "Correct --" + setting.key() + ".");
        if (isTaken(column)) {
          throw draft.given.refusal(
              setting,
              header.describe(column)
                  + " is ignored, or has another use. Copy it under another name to learn from"
                  + " it.");
        }
        spelt.add(profile.name(column));
      }
      draft.chooseNames(setting, spelt.stream());
    }
    HashingChoice.choose(
        openColumns(),
        profile.rows,
        profile.isSample ? HashingChoice.MOST_LISTED_OF_A_SAMPLE : HashingChoice.MOST_LISTED,
        draft);
    draft.names(LearnerSettings.IGNORE).forEach(name -> ignored.add(header.column(name)));
  }

  /** Returns the columns that may be features, and are not times. */
  private Map<String, ColumnStatistics> openColumns() {
    Map<String, ColumnStatistics> open = new LinkedHashMap<>();
    for (int column = 0; column < columns.size(); column++) {
      String name = profile.name(column);
      if (!name.isEmpty()
          && !isTaken(column)
          && !rare.contains(column)
          && !times.containsKey(column)
          && (listed.isEmpty() || listed.contains(name))) {
        open.put(name, columns.get(column));
      }
    }
    return open;
  }

  /**
   * If records have a few each of many fields, those are hashed as they come. A listed field would
   * cost every record that lacks it.
   */
  private void chooseRareFields() {
    if (!header.isOfFields()
        || !draft.followsGuesses()
        || !listed.isEmpty()
        || draft.has(LearnerSettings.DIMENSION)
        || !mayHashOthers()
        || draft.given.find(LearnerSettings.OTHER_COLUMNS).orElse(RowSettings.OtherColumns.LEARN)
            != RowSettings.OtherColumns.LEARN) {
      return;
    }
    Set<Integer> named =
        Stream.concat(draft.hashedColumns().stream(), draft.crossedColumns().stream())
            .map(header::column)
            .collect(Collectors.toSet());
    List<Integer> found =
        IntStream.range(0, columns.size())
            .filter(
                column ->
                    RARE * columns.get(column).filled() < profile.rows
                        && !isTaken(column)
                        && !named.contains(column)
                        && !times.containsKey(column))
            .boxed()
            .toList();
    if (found.size() >= HashingChoice.FEWEST_SPARSE) {
      rare.addAll(found);
      draft.choose(LearnerSettings.OTHER_COLUMNS, RowSettings.OtherColumns.LEARN);
      draft.notes.add(
          Texts.count(found.size())
              + " fields are each in few records, so they are hashed, and count as 0 where a record"
              + " lacks them. To list them all, give --other-columns ignore.");
    }
  }

  private boolean mayHashOthers() {
    return draft.isAutomatic()
        && !draft.get(LearnerSettings.EVALUATE)
        && HashingChoice.mayBeSparse(draft.settings());
  }

  private void warnOfBase64() {
    for (int column = 0; column < columns.size() && header.isOfFields(); column++) {
      if ((column == roles.label() || !roles.contains(column))
          && columns.get(column).holdsBase64()
          && !draft.given.names(LearnerSettings.IGNORE).contains(profile.name(column))) {
        draft.notes.add(
            "Warning: "
                + header.describe(column)
                + " looks like Base64, and is not read as a number."
                + DECIMALS);
      }
    }
  }

  /** Fields that were seen and left out must not be taken for new ones later. */
  private void ignoreLeftOut(List<Table.Feature> features, FeatureSelection selection) {
    if (listed.isEmpty()) {
      Set<Integer> used = features.stream().map(Table.Feature::column).collect(Collectors.toSet());
      draft.addNames(
          LearnerSettings.IGNORE,
          IntStream.range(0, columns.size())
              .filter(
                  column ->
                      !(isTaken(column)
                          || used.contains(column)
                          || rare.contains(column)
                          || selection.isUnseen(column)))
              .mapToObj(profile::name)
              .toList());
    }
  }

  /** Chooses what becomes of fields that come later. */
  private void chooseOtherColumns() {
    boolean hasMore = profile.source.hasMoreColumns;
    if (hasMore) {
      draft.notes.add(
          "The records have over "
              + Texts.count(RecordRowSource.MOST_COLUMNS)
              + " different fields. Only so many are listed; auto hashes the others.");
    }
    if (draft.has(LearnerSettings.OTHER_COLUMNS)) {
      return;
    }
    RowSettings.OtherColumns others = RowSettings.OtherColumns.IGNORE;
    if ((profile.isSample || hasMore) && listed.isEmpty()) {
      boolean hasRoom =
          draft.has(LearnerSettings.DIMENSION)
              ? draft.get(LearnerSettings.DIMENSION) > draft.names(LearnerSettings.FEATURES).size()
              : mayHashOthers();
      others = hasRoom ? RowSettings.OtherColumns.LEARN : RowSettings.OtherColumns.WARN;
    }
    draft.choose(LearnerSettings.OTHER_COLUMNS, others);
  }
}
