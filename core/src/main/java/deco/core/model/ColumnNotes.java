package deco.core.model;

import deco.core.input.ColumnType;
import deco.core.input.Texts;
import deco.core.linear.FeatureSpace;
import deco.core.plan.RowColumns;
import deco.core.plan.RowSettings;
import deco.core.plan.Schema;
import deco.core.rows.Column;
import deco.core.rows.Columns;
import deco.core.rows.Row;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Says where a row's columns are not those that a model has learned from. Threads may share it. */
final class ColumnNotes {
  private final Columns columns;
  private final FeatureSpace space;
  private final RowColumns layout;

  /** The time column if the model forecasts, and else null. It gets a note of its own. */
  private final @Nullable String time;

  private final List<String> learned;

  /** The columns that name a series, and are factors of a cross. */
  private final List<String> crossed;

  /** Takes a schema for scoring. */
  ColumnNotes(Schema schema, Columns columns) {
    this.columns = columns;
    space = schema.features();
    layout = schema.fields().columns();
    time = schema.fields().timeField();
    crossed =
        layout.naming().stream()
            .filter(
                column ->
                    space.hashed().crosses().stream().anyMatch(factors -> factors.contains(column)))
            .toList();
    learned = space.learnedColumns().stream().filter(column -> !column.equals(time)).toList();
  }

  void addTo(List<String> notes, Row row) {
    if (!row.fields().isEmpty()) {
      addOfFields(notes, row.fields());
    } else if (layout.label() != null && !row.featureNames().isEmpty()) {
      // A model that was learned from samples has seen features left out, and takes them as zero.
      Set<String> given = new HashSet<>();
      row.featureNames().forEach(name -> Collections.addAll(given, name, name.split("=", 2)[0]));
      addLacking(notes, given, "zero");
    }
    row.unknownCategories()
        .forEach(
            (column, value) ->
                notes.add(
                    "In "
                        + Texts.quote(column)
                        + ", the model has never seen "
                        + Texts.quote(value)
                        + ". Such a value counts for nothing."));
  }

  private void addOfFields(List<String> notes, Collection<String> fields) {
    Set<String> given = new HashSet<>();
    List<String> unknown = new ArrayList<>();
    for (String field : fields) {
      Column column = columns.ofField(field);
      given.add(column.name());
      if (column.type() == ColumnType.UNLISTED && !space.isOpen()) {
        unknown.add(field);
      }
    }
    boolean lacksSome = addLacking(notes, given, "missing");
    crossed.stream()
        .filter(column -> !given.contains(column))
        .forEach(
            column ->
                notes.add(
                    "The row lacks "
                        + Texts.quote(column)
                        + ", so its crosses count for nothing."));
    // A model that hashes new fields may have learned these, so they are suspect only in place of
    // another.
    if (!unknown.isEmpty() && (lacksSome || layout.others() != RowSettings.OtherColumns.LEARN)) {
      notes.add("The model has no column " + Texts.quoteAll(unknown) + ".");
    }
  }

  private boolean addLacking(List<String> notes, Set<String> given, String value) {
    List<String> lacking = learned.stream().filter(column -> !given.contains(column)).toList();
    if (!lacking.isEmpty()) {
      notes.add(
          "The row lacks "
              + Texts.quoteAll(lacking)
              + ", which the model has learned from and takes as "
              + value
              + ".");
    }
    return !lacking.isEmpty();
  }
}
