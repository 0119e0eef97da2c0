package deco.core.rows;

import deco.core.input.Cells;
import deco.core.input.ColumnType;
import deco.core.input.Texts;
import deco.core.linear.FeatureSpace;
import deco.core.plan.RowColumns;
import deco.core.plan.Schema;
import deco.core.rows.Column.Role;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the {@link Column} that a schema has for a name. Safe to share between threads. */
public final class Columns {
  /** The columns of so many fields are remembered, if their names are no longer than this. */
  private static final int MOST_REMEMBERED = 20_000;

  private static final int LONGEST_REMEMBERED = 200;

  private final Schema schema;
  private final FeatureSpace space;
  private final RowColumns layout;
  private final Map<String, Role> roles = new HashMap<>();
  private final Map<String, Column> fields = new ConcurrentHashMap<>();

  /** The known columns by the form in which their spellings are equal, once one is needed. */
  private volatile @Nullable Map<String, String> spellings;

  public Columns(Schema schema) {
    this.schema = schema;
    space = schema.features();
    layout = schema.fields().columns();
    assign("id", Role.ID);
    assign(schema.fields().weightField(), Role.WEIGHT);
    assign(schema.fields().timeField(), Role.TIME);
    layout.series().forEach(name -> assign(name, Role.SERIES));
    assign(layout.agent(), Role.AGENT);
    assign(layout.label(), layout.isScoring() ? Role.NONE : Role.LABEL);
  }

  private void assign(@Nullable String name, Role role) {
    if (name != null) {
      roles.put(name, role);
    }
  }

  Schema schema() {
    return schema;
  }

  /** Returns a table's column that is learned from, and was found to hold numbers or text. */
  public Column ofTable(String name, boolean isNumeric, String place) {
    ColumnType type = space.type(name);
    if (type != ColumnType.IGNORED && (isNumeric || !type.isText())) {
      type = isNumeric ? ColumnType.NUMBER : ColumnType.CATEGORY;
    }
    return column(name, type, Role.NONE, () -> place);
  }

  /** Returns the column of one of a sample's named features, which must be spelt exactly. */
  Column ofFeature(String name) {
    return column(name, space.type(name), Role.NONE, () -> "the feature " + Texts.quote(name));
  }

  /** Returns the column of a record's field: the one with its name, or else one spelt alike. */
  public Column ofField(String field) {
    Column column = fields.get(field);
    if (column == null) {
      column = resolve(field);
      if (fields.size() < MOST_REMEMBERED && field.length() <= LONGEST_REMEMBERED) {
        fields.put(field, column);
      }
    }
    return column;
  }

  /**
   * Of two fields that are spelt alike, the one that the settings name counts. The other gets null.
   */
  @Nullable Column ofField(String field, Set<String> all) {
    Column column = ofField(field);
    return column.name().equals(field) || !all.contains(column.name()) ? column : null;
  }

  private Column resolve(String field) {
    String name = isKnown(field) ? field : spellings().getOrDefault(Cells.canonical(field), field);
    ColumnType type = space.type(name);
    Supplier<String> place = () -> "the field " + Texts.quote(field);
    if (!isKnown(name) && !layout.isScoring() && name.startsWith(layout.label() + ".")) {
      return column(name, ColumnType.IGNORED, Role.WITHIN_LABEL, place);
    }
    if (type == ColumnType.UNLISTED && (isKnown(name) || name.isEmpty() || isWithinIgnored(name))) {
      type = ColumnType.IGNORED;
    }
    return column(name, type, roles.getOrDefault(name, Role.NONE), place);
  }

  private Column column(String name, ColumnType type, Role role, Supplier<String> place) {
    return new Column(name, type, role, space.listedPosition(name), place);
  }

  private boolean isKnown(String name) {
    return roles.containsKey(name) || space.type(name) != ColumnType.UNLISTED;
  }

  private boolean isWithinIgnored(String name) {
    for (int dot = name.indexOf('.'); dot > 0; dot = name.indexOf('.', dot + 1)) {
      if (space.type(name.substring(0, dot)) == ColumnType.IGNORED) {
        return true;
      }
    }
    return false;
  }

  private Map<String, String> spellings() {
    Map<String, String> known = spellings;
    if (known != null) {
      return known;
    }
    Map<String, String> found = new HashMap<>();
    Stream.concat(roles.keySet().stream().sorted(), space.columns())
        .forEach(name -> found.putIfAbsent(Cells.canonical(name), name));
    spellings = found;
    return found;
  }
}
