package deco.core.ensemble;

import deco.core.linear.DenseFeatures;
import java.util.Arrays;

/**
 * Gives a row the coordinates by which it is compared: one for each number, and then one for each
 * category, which tells its value. All are multiples of {@link #GRAIN} that fit in 16 bits.
 */
final class Coordinates {
  static final float GRAIN = 1f / 4096;

  /** Each feature's coordinate. */
  private final int[] places;

  /** How many features each coordinate has. */
  private final int[] sizes;

  private final int numbers;

  Coordinates(DenseFeatures features) {
    numbers = features.numbers();
    places = new int[features.count()];
    for (int feature = 0, number = 0; feature < places.length; feature++) {
      int category = features.categories().get(feature);
      places[feature] = category == DenseFeatures.NUMBER ? number++ : numbers + category;
    }
    sizes = new int[Arrays.stream(places).max().orElse(-1) + 1];
    Arrays.stream(places).forEach(place -> sizes[place]++);
  }

  int count() {
    return sizes.length;
  }

  /** Returns how many coordinates, at the start, are numbers. */
  int numbers() {
    return numbers;
  }

  /** Writes a row's coordinates, and how much each counts, given how much each feature does. */
  void locate(float[] features, float[] relevance, float[] point, float[] weights) {
    Arrays.fill(point, 0);
    Arrays.fill(weights, 0);
    for (int feature = 0; feature < places.length; feature++) {
      int place = places[feature];
      float weight = feature < relevance.length ? relevance[feature] : 1;
      if (place < numbers) {
        point[place] = Math.round(features[feature] / GRAIN) * GRAIN;
        weights[place] = weight;
      } else {
        // Another value counts as the mean of this row's value and an average one.
        weights[place] += weight / 2 / sizes[place];
        if (features[feature] > 0) {
          point[place] = (short) (feature + 1) * GRAIN;
          weights[place] += weight / 2;
        }
      }
    }
  }
}
