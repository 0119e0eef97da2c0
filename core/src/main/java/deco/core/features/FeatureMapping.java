package deco.core.features;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Says where each position of one feature space was in an earlier one. */
public final class FeatureMapping implements Serializable {
  private static final long serialVersionUID = 1;

  /** For each position, the earlier one, or −1. */
  private final int[] earlier;

  /**
   * Matches features by name. The positions without names, which are hashed or just numbered, are
   * matched in order if there are as many as before, or if no feature has a name.
   */
  public FeatureMapping(
      List<String> earlierNames, int earlierDimension, List<String> names, int dimension) {
    Map<String, Integer> positions = new HashMap<>();
    earlierNames.forEach(name -> positions.put(name, positions.size()));
    int earlierUnnamed = earlierDimension - earlierNames.size();
    boolean keepsUnnamed =
        earlierUnnamed == dimension - names.size() || (names.isEmpty() && earlierNames.isEmpty());
    earlier =
        IntStream.range(0, dimension)
            .map(
                position ->
                    position < names.size()
                        ? positions.getOrDefault(names.get(position), -1)
                        : keepsUnnamed && position - names.size() < earlierUnnamed
                            ? earlierNames.size() + position - names.size()
                            : -1)
            .toArray();
  }

  /** Returns how many positions have an earlier one. */
  public long matched() {
    return Arrays.stream(earlier).filter(position -> position >= 0).count();
  }

  /**
   * Copies the values of the matched positions, and any last entry beyond them, which is the
   * label's or the intercept's. Returns {@code to}.
   */
  public double[] copy(double[] from, double[] to) {
    for (int position = 0; position < earlier.length; position++) {
      to[position] = earlier[position] < 0 ? to[position] : from[earlier[position]];
    }
    if (to.length > earlier.length) {
      to[earlier.length] = from[from.length - 1];
    }
    return to;
  }
}
