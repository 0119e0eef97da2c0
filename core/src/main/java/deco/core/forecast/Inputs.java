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
 */
final class Inputs implements Serializable {
  /** The further terms of a number in a regression. */
  static final int CURVES = 3;

  private static final long serialVersionUID = 1;

  /** The squares of larger values would not add up in a float. */
  private static final double MOST_VALUE = 1e15;

  private final int dimension;

  /** Where each is in a sample, in ascending order. */
  private final int[] positions;

  /** For each, the number of its category or {@link DenseFeatures#NUMBER}. */
  private final int[] categories;

  /** Those that are numbers. */
  private final int[] numbers;

  Inputs(DenseFeatures features, List<String> names, @Nullable String timeColumn) {
    dimension = features.count();
    positions =
        IntStream.range(0, dimension)
            .filter(
                at ->
                    at >= names.size()
                        || CalendarFeatures.columnOf(names.get(at))
                            .filter(column -> column.equals(timeColumn))
                            .isEmpty())
            .toArray();
    categories = Arrays.stream(positions).map(features.categories()::get).toArray();
    numbers = IntStream.range(0, count()).filter(this::isNumber).toArray();
  }

  int count() {
    return positions.length;
  }

  boolean isNumber(int input) {
    return categories[input] == DenseFeatures.NUMBER;
  }

  /** Returns how many terms a regression has: the inputs, and then the numbers' curves. */
  int terms() {
    return count() + CURVES * numbers.length;
  }

  /** Returns the input that a later term is a curve of. */
  int ofCurve(int term) {
    return numbers[(term - count()) / CURVES];
  }

  /**
   * Returns a row's values. They are NaN where it lacks a number, or has no value of a category.
   */
  float[] of(Sample row) {
    float[] values = new float[count()];
    int[] indices = row.indices();
    BitSet given = new BitSet();
    for (int i = 0; i < values.length; i++) {
      int entry = indices == null ? positions[i] : Arrays.binarySearch(indices, positions[i]);
      values[i] = entry < 0 ? 0 : Floats.clip(row.values()[entry], MOST_VALUE);
      if (!isNumber(i) && values[i] != 0) {
        given.set(categories[i]);
      }
    }
    for (int i = 0; i < values.length; i++) {
      values[i] = isNumber(i) || given.get(categories[i]) ? values[i] : Float.NaN;
    }
    return values;
  }

  /** Returns a kept row as a sample of agent 0, without the features that it does not keep. */
  Sample sample(KeptRow row) {
    double[] values = new double[dimension];
    Arrays.fill(values, Double.NaN);
    for (int i = 0; i < positions.length; i++) {
      values[positions[i]] = row.values()[i];
    }
    return Sample.dense(0, values, row.label())
        .withTime(row.time())
        .withUtcOffset(row.utcOffset())
        .withWeight(row.weight());
  }
}
