package deco.core.linear;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Matches the positions of a feature space with those of an earlier one, by name. The positions
 * without names, which are hashed or just numbered, are matched in order if there are as many as
 * before, or if no feature has a name. A dense feature is matched only with a dense one.
 */
public final class FeatureMapping implements Serializable {
  private static final long serialVersionUID = 1;

  /** A feature space: its first positions have names, and its first are dense. */
  public record Layout(List<String> names, int dimension, int dense) {}

  /** For each earlier position with a name, the later one, or −1. */
  private final int[] named;

  private final int unnamed;
  private final int firstUnnamed;
  private final int earlierDense;
  private final int dense;

  public FeatureMapping(Layout earlier, Layout later) {
    Map<String, Integer> positions = new HashMap<>();
    later.names.forEach(name -> positions.put(name, positions.size()));
    named = earlier.names.stream().mapToInt(name -> positions.getOrDefault(name, -1)).toArray();
    firstUnnamed = later.names.size();
    int before = earlier.dimension - named.length;
    int after = later.dimension - firstUnnamed;
    unnamed = before == after || named.length + firstUnnamed == 0 ? Math.min(before, after) : 0;
    earlierDense = earlier.dense;
    dense = later.dense;
  }

  /** Returns where an earlier feature now is, or −1. */
  public int later(int position) {
    int later =
        position < named.length
            ? named[position]
            : position - named.length < unnamed ? firstUnnamed + position - named.length : -1;
    return (position < earlierDense) == (later < dense) ? later : -1;
  }

  /** Returns where an earlier sparse feature now is, or −1. */
  public int laterSparse(int position) {
    return position < earlierDense ? -1 : later(position);
  }

  /** Returns the later positions whose names are new. */
  public IntStream addedNames() {
    BitSet matched = new BitSet();
    Arrays.stream(named).filter(position -> position >= 0).forEach(matched::set);
    return IntStream.range(0, firstUnnamed).filter(position -> !matched.get(position));
  }

  /** Returns how many positions have an earlier one. */
  public long matched() {
    return IntStream.range(0, named.length + unnamed)
        .filter(position -> later(position) >= 0)
        .count();
  }

  /**
   * Copies the values of the matched dense positions, and any last entry beyond them, which is the
   * label's or the intercept's. Returns {@code to}.
   */
  public double[] copy(double[] from, double[] to) {
    for (int position = 0; position < earlierDense; position++) {
      if (later(position) >= 0) {
        to[later(position)] = from[position];
      }
    }
    if (to.length > dense) {
      to[dense] = from[from.length - 1];
    }
    return to;
  }
}
