package deco.core.forecast;

import org.jspecify.annotations.Nullable;

/**
 * What one kind of {@link Mixture} gets from the other series, and where it adds its own sums.
 *
 * @param alone the prior of the agent's own series, at the first knot; null if it is not compared
 */
record Pool(Prior prior, @Nullable Prior alone, Sums sums) {
  private static final Sums NONE = new Sums() {};

  /** Takes in what a series has seen. */
  interface Sums {
    default void add(int knot, Prior.Test test) {}

    /** Takes a slot of {@link HolidayEffects}, and its two sums. */
    default void addHoliday(int slot, double weight, double effect) {}
  }

  /** Returns a pool that takes nothing in. */
  static Pool reading(Prior prior) {
    return new Pool(prior, null, NONE);
  }

  Pool readOnly() {
    return reading(prior);
  }
}
