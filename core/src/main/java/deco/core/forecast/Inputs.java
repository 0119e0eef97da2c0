package deco.core.forecast;

import deco.core.Sample;
import deco.core.input.CalendarFeatures;
import deco.core.linear.DenseFeatures;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The features that the forecaster learns from. It leaves out those of the calendar, since it has
 * seasons of its own.
 *
 * @param positions where each is in a sample, in ascending order
 * @param categories for each, the number of its category or {@link DenseFeatures#NUMBER}
 */
record Inputs(List<Integer> positions, List<Integer> categories) implements Serializable {
  static Inputs of(DenseFeatures features, List<String> names, @Nullable String timeColumn) {
    List<Integer> positions =
        IntStream.range(0, features.count())
            .filter(
                at ->
                    at >= names.size()
                        || CalendarFeatures.columnOf(names.get(at))
                            .filter(column -> column.equals(timeColumn))
                            .isEmpty())
            .boxed()
            .toList();
    return new Inputs(positions, positions.stream().map(features.categories()::get).toList());
  }

  int count() {
    return positions.size();
  }

  boolean isNumber(int input) {
    return categories.get(input) == DenseFeatures.NUMBER;
  }

  /**
   * Returns a row's values. They are NaN where it lacks a number, or has no value of a category.
   */
  double[] of(Sample row) {
    double[] values = new double[count()];
    int[] indices = row.indices();
    BitSet given = new BitSet();
    for (int i = 0; i < values.length; i++) {
      int entry =
          indices == null ? positions.get(i) : Arrays.binarySearch(indices, positions.get(i));
      values[i] = entry < 0 ? 0 : row.values()[entry];
      if (!isNumber(i) && values[i] != 0) {
        given.set(categories.get(i));
      }
    }
    for (int i = 0; i < values.length; i++) {
      values[i] = isNumber(i) || given.get(categories.get(i)) ? values[i] : Double.NaN;
    }
    return values;
  }
}
