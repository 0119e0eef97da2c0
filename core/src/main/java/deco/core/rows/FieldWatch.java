package deco.core.rows;

import deco.core.Sample;
import deco.core.input.ClassNames;
import deco.core.input.ColumnType;
import deco.core.input.Texts;
import deco.core.plan.RowColumns;
import deco.core.plan.RowSettings;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Tells the user how a topic's rows change while a job runs: new fields and categories, a field
 * whose values never repeat, and a label that has gone. It changes no sample, and takes bounded
 * memory. For one thread.
 */
public final class FieldWatch {
  private static final int MOST_NOTES = 50;
  private static final int MOST_FIELDS = 20_000;
  private static final int LONGEST_NAME = 200;

  /** So many rows in a row must have a new field in place of the label. */
  private static final int ROWS_OF_RENAMING = 20;

  private static final int ROWS_WITHOUT_LABEL = 1000;

  /** A field counts as an id if under 1% of so many values in a row are repeats. */
  private static final int VALUES_OF_ID = 10_000;

  private static final int MOST_COUNTED_FIELDS = 32;

  /** By chance, about 0.5% of {@link #VALUES_OF_ID} different values share one of these bits. */
  private static final int BITS = 1 << 20;

  /** A field's latest values, as hashes. */
  private static final class Values {
    final BitSet seen = new BitSet();
    int count;
    boolean isId;
  }

  private final Row row;
  private final RowColumns layout;
  private final Consumer<String> warnings;
  private final Set<String> seen = new HashSet<>();
  private final Set<String> withNewCategory = new HashSet<>();
  private final Map<String, Values> values = new HashMap<>();

  /** The new fields that no row has had beside a label, or with text that can be none. */
  private final Set<String> mayBeLabel = new LinkedHashSet<>();

  private final Map<String, String> categories = new HashMap<>();
  private Collection<String> lastFields = List.of();
  private int notes;
  private boolean hasHadRow;
  private boolean hasHadLabel;
  private long rowsWithoutLabel;
  private long nextWarning = ROWS_WITHOUT_LABEL;
  private int rowsOfRenaming;
  private String lostLabel = "";

  /** Watches a row that is filled from records. */
  public FieldWatch(Row row, Consumer<String> warnings) {
    this.row = row;
    this.warnings = warnings;
    layout = row.schema().fields().columns();
    row.onUnlistedCategory(categories::put);
  }

  /**
   * Returns why the latest rows have no label, if its field seems renamed; or else an empty string.
   */
  public String lostLabel() {
    return lostLabel;
  }

  /** Call it for a record that is refused. */
  public void onRefusal() {
    categories.clear();
  }

  /** Call it once the row has given its sample. */
  public void onSample(Sample sample) {
    Collection<String> fields = row.fields();
    if (isAnother(fields) && seen.size() < MOST_FIELDS && !seen.containsAll(fields)) {
      fields.stream()
          .filter(field -> field.length() <= LONGEST_NAME && seen.add(field))
          .forEach(this::onFirstUse);
    }
    hasHadRow = true;
    categories.forEach(this::onCategory);
    categories.clear();
    if (sample.isLabelled()) {
      mayBeLabel.removeIf(fields::contains);
      if (!lostLabel.isEmpty()) {
        // The label is back, so the other field belongs to rows that are only to be predicted.
        mayBeLabel.clear();
      }
      hasHadLabel = true;
      rowsWithoutLabel = 0;
      rowsOfRenaming = 0;
      lostLabel = "";
    } else if (!row.schema().fields().waitsForLabels() && !fields.contains(layout.label())) {
      onRowWithoutLabel(fields);
    }
  }

  @SuppressWarnings("ReferenceEquality") // Flat records of one kind share their set of fields.
  private boolean isAnother(Collection<String> fields) {
    boolean isAnother = fields != lastFields;
    lastFields = fields;
    return isAnother;
  }

  private void onFirstUse(String field) {
    Column column = row.columns().ofField(field);
    // A job that began on an empty topic knows the fields only from its first row.
    if (column.type() != ColumnType.UNLISTED
        || (!hasHadRow && row.schema().features().isOpen())
        || (layout.skipsMetadata() && ChangeMetadata.isField(field))) {
      return;
    }
    if (mayBeLabel.size() < MOST_NOTES) {
      mayBeLabel.add(field);
    }
    if (layout.others() == RowSettings.OtherColumns.LEARN) {
      note(
          "The field "
              + Texts.quote(field)
              + " is new, and is learned from. To leave it out, start a job with --ignore and"
              + " --start-from.");
    }
  }

  private void onCategory(String field, String category) {
    ClassNames classes = row.schema().fields().classes();
    if (classes == null || !classes.contains(category)) {
      mayBeLabel.remove(field);
    }
    Column column = row.columns().ofField(field);
    if (column.role() != Column.Role.NONE) {
      return;
    }
    if (column.type() == ColumnType.CATEGORY && withNewCategory.add(field)) {
      boolean isLearned = !row.unknownCategories().containsKey(field);
      note(
          "The field "
              + Texts.quote(field)
              + " has the new category "
              + Texts.quote(category)
              + ". Its new categories are "
              + (isLearned
                  ? "hashed and learned."
                  : "not learned from, since the features have no room for them."));
    }
    if (values.size() < MOST_COUNTED_FIELDS || values.containsKey(field)) {
      count(field, values.computeIfAbsent(field, unused -> new Values()), category);
    }
  }

  private void count(String field, Values latest, String value) {
    if (latest.isId) {
      return;
    }
    latest.seen.set(Texts.bucket(value, BITS));
    if (++latest.count < VALUES_OF_ID) {
      return;
    }
    latest.isId = latest.seen.cardinality() >= 0.99 * VALUES_OF_ID;
    latest.seen.clear();
    latest.count = 0;
    if (latest.isId) {
      warnings.accept(
          "The field "
              + Texts.quote(field)
              + " has had a new value in nearly all of "
              + Texts.count(VALUES_OF_ID)
              + " rows, as an id has. Nothing can be learned from a value that never comes again."
              + " To leave it out, start a job with --ignore and --start-from.");
    }
  }

  private void onRowWithoutLabel(Collection<String> fields) {
    List<String> others = mayBeLabel.stream().filter(fields::contains).toList();
    String label = Texts.quote(String.valueOf(layout.label()));
    rowsOfRenaming = others.isEmpty() ? 0 : rowsOfRenaming + 1;
    if (rowsOfRenaming >= ROWS_OF_RENAMING && lostLabel.isEmpty()) {
      lostLabel =
          "The latest records lack the label "
              + label
              + ", so they are predicted but not learned. It may have been renamed to "
              + Texts.quoteAll(others)
              + ".";
      // A label that has never come gets the warning below.
      if (hasHadLabel) {
        warnings.accept(lostLabel);
      }
    }
    // Requests for predictions come in runs, so each further warning takes a much longer one.
    if (++rowsWithoutLabel >= nextWarning && (lostLabel.isEmpty() || !hasHadLabel)) {
      nextWarning *= 10;
      warnings.accept(
          (hasHadLabel ? "The last " : "None of ")
              + Texts.count(rowsWithoutLabel)
              + (hasHadLabel ? " records lack the label " : " records has the label ")
              + label
              + ", so they are only predicted. The last has "
              + Texts.quoteAll(fields)
              + ".");
    }
  }

  private void note(String text) {
    if (++notes <= MOST_NOTES) {
      warnings.accept(
          notes < MOST_NOTES ? text : text + " Further new fields and categories get no note.");
    }
  }
}
