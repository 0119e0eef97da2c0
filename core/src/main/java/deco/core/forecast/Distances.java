package deco.core.forecast;

import java.util.Arrays;
import org.hipparchus.util.FastMath;

/**
 * The distances ahead at which weights and errors are learned: 1, 4, 16 and 64. Each is a
 * <i>knot</i>. A forecast between two knots interpolates, so it is smooth in the distance.
 */
final class Distances {
  static final int KNOTS = 4;

  private static final int[] STEPS = {1, 4, 16, 64};

  private Distances() {}

  static int of(int knot) {
    return STEPS[knot];
  }

  /** Returns where a distance lies among the knots. It is beyond the last for a far one. */
  static double place(long distance) {
    if (distance == 1) {
      return 0;
    }
    int knot = Arrays.binarySearch(STEPS, (int) Math.min(distance, Integer.MAX_VALUE));
    return knot >= 0 ? knot : FastMath.log((double) distance) / FastMath.log(STEPS[1]);
  }

  /** Returns a knot's share in a place. */
  static double share(int knot, double place) {
    return Math.max(0, 1 - Math.abs(Math.min(place, KNOTS - 1) - knot));
  }

  /** Returns a factor to the power of a knot. */
  static double power(double factor, int knot) {
    double power = 1;
    for (int i = 0; i < knot; i++) {
      power *= factor;
    }
    return power;
  }
}
