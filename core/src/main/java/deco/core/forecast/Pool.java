package deco.core.forecast;

import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What one kind of {@link Mixture} gets from the other series, and where it adds its own sums.
 *
 * @param alone the prior of the agent's own series, at the first knot; null if it is not compared
 * @param sums takes a knot's sums in the layout of {@link Prior}, and the knot
 */
record Pool(Prior prior, @Nullable Prior alone, ObjIntConsumer<double[]> sums) {
  /** Returns a pool that takes nothing in. */
  static Pool reading(Prior prior) {
    return new Pool(prior, null, (added, knot) -> {});
  }
}
