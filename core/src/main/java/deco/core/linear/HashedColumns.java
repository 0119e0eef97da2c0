package deco.core.linear;

import java.io.Serializable;
import java.util.List;
import java.util.Set;

/**
 * The columns whose features are hashed, and how all features are gossiped.
 *
 * @param categories the columns whose every value is a category, even a number
 * @param text the columns that count by their words
 * @param crosses the columns whose features are multiplied, for each product
 */
public record HashedColumns(
    Set<String> categories, Set<String> text, List<List<String>> crosses, boolean isSparse)
    implements Serializable {

  /** Returns whether a column's values are read as text. */
  public boolean contains(String column) {
    return categories.contains(column) || text.contains(column);
  }

  boolean isCrossed(String column) {
    for (int cross = 0; cross < crosses.size(); cross++) {
      if (crosses.get(cross).contains(column)) {
        return true;
      }
    }
    return false;
  }
}
