package deco.core.linear;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The features that are gossiped in every round, as a series' experts need to know them.
 *
 * @param categories for each feature that stands for one value of a category, and so is 0 or 1, the
 *     number of that category; {@link #NUMBER} for any other feature
 * @param layout a hash of what all features are, which changes if their meaning does
 */
public record DenseFeatures(List<Integer> categories, int layout) implements Serializable {
  public static final int NUMBER = -1;

  public static final DenseFeatures NONE = new DenseFeatures(List.of(), 0);

  public static DenseFeatures of(FeatureSpace space, int dimension) {
    Map<String, Integer> numbers = new HashMap<>();
    List<Integer> categories = new ArrayList<>();
    for (int feature = 0; feature < space.dense(); feature++) {
      String name = feature < space.names().size() ? space.names().get(feature) : "";
      int sign = name.indexOf('=');
      categories.add(
          sign < 0
              ? NUMBER
              : numbers.computeIfAbsent(name.substring(0, sign), first -> numbers.size()));
    }
    return new DenseFeatures(
        List.copyOf(categories), Objects.hash(dimension, space.dense(), space.names()));
  }

  public int count() {
    return categories.size();
  }

  /** Returns how many are not categories. */
  public int numbers() {
    return (int) categories.stream().filter(category -> category == NUMBER).count();
  }

  public DenseFeatures none() {
    return new DenseFeatures(List.of(), layout);
  }
}
