package deco.core.linear;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Rescales what an {@link AdaptiveLearner} has learned. */
public final class AdaptiveState {
  /**
   * How many arrays of a {@link LearnedState} belong to one score. G, V and R come first, and the
   * weights last.
   */
  static final int ARRAYS = 6;

  private AdaptiveState() {}

  /** Returns a state with its sums multiplied and its weights as they are. */
  public static LearnedState withSumsTimes(LearnedState state, double factor) {
    return times(state, array -> array != ARRAYS - 1, factor);
  }

  static LearnedState withWinningsTimes(LearnedState state, double factor) {
    return times(state, array -> array == SparseSums.R, factor);
  }

  static SparseRows withWinningsTimes(SparseRows rows, double factor) {
    return times(rows, array -> array == SparseSums.R, factor);
  }

  private static LearnedState times(LearnedState state, IntPredicate isChosen, double factor) {
    return new LearnedState(
        times(state.sums(), isChosen, factor),
        state.scaling(),
        state.sparse().stream().map(rows -> times(rows, isChosen, factor)).toList());
  }

  private static SparseRows times(SparseRows rows, IntPredicate isChosen, double factor) {
    return new SparseRows(rows.keys(), times(rows.sums(), isChosen, factor), rows.scaling());
  }

  private static List<double[]> times(List<double[]> arrays, IntPredicate isChosen, double factor) {
    return IntStream.range(0, arrays.size())
        .mapToObj(
            i ->
                isChosen.test(i % ARRAYS)
                    ? Arrays.stream(arrays.get(i)).map(value -> factor * value).toArray()
                    : arrays.get(i))
        .toList();
  }
}
