package deco.core.rows;

import deco.core.linear.VectorBuilder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * How the input wrote the row at hand, which its sample no longer shows. Notes for the user are
 * made from it. It holds until the {@link Row} is cleared.
 */
public final class RowOutline {
  private final List<String> features = new ArrayList<>();
  private final VectorBuilder vector;
  private Collection<String> fields = List.of();

  RowOutline(VectorBuilder vector) {
    this.vector = vector;
  }

  void clear() {
    features.clear();
    fields = List.of();
  }

  /** Takes the names of all columns or fields that the input has for this row, used or not. */
  public void setFields(Collection<String> names) {
    fields = names;
  }

  void onUnlistedCategory(BiConsumer<String, String> listener) {
    vector.onUnlistedCategory(listener);
  }

  void addFeature(String name) {
    features.add(name);
  }

  /** Returns the columns of a table or a record, as it spells them. A sample has none. */
  public Collection<String> fields() {
    return fields;
  }

  /** Returns the names of a sample's features. */
  public List<String> features() {
    return features;
  }

  /** Returns each column whose category has no position, with that category. */
  public Map<String, String> unknownCategories() {
    return vector.unknownCategories();
  }
}
