package deco.core.model;

import deco.core.paper.Vectors;
import java.util.Arrays;
import java.util.List;

/**
 * What one feature does to the predictions, in the label's units.
 *
 * @param step how far the feature was raised, or NaN if it is a value of a category. That is
 *     compared with the category's usual mix of values.
 * @param output of many classes, the one whose probability changes most; otherwise 0
 * @param effect the mean change of the prediction
 * @param size the mean size of that change, which is larger if its sign differs between rows
 */
public record Driver(int position, double step, int output, double effect, double size) {
  /** Sums up the changes of some rows' answers. */
  static Driver of(int position, double step, List<double[]> changes) {
    double[] mean = Vectors.mean(changes);
    int output = Vectors.largest(Arrays.stream(mean).map(Math::abs).toArray());
    return new Driver(
        position,
        step,
        output,
        mean[output],
        changes.stream().mapToDouble(change -> Math.abs(change[output])).average().orElseThrow());
  }
}
