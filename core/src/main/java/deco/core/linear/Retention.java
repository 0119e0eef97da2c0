package deco.core.linear;

import java.io.Serializable;

/**
 * How many coordinates an agent keeps for each score under sparse gossip.
 *
 * @param limit the most that it keeps; 0 if it keeps all, as the released learners do
 * @param listed how many of the first coordinates have a name to themselves, and are always kept
 */
public record Retention(int limit, int listed) implements Serializable {
  public static final Retention ALL = new Retention(0, 0);

  boolean evicts() {
    return limit != 0;
  }

  Eviction evictionFor(SparseTable table) {
    return evicts() ? new AgingEviction(table, this) : Eviction.NONE;
  }
}
