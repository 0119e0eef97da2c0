package deco.core.linear;

import deco.core.Sample;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The weights of the sparse features. Each is worked out from its sums when a row needs it, by the
 * rule and with the stakes of the dense features' {@link Bets}.
 */
final class SparseBets {
  /** A whole model's weights are made so many at a time, which bounds the scratch space. */
  private static final int CHUNK = 256;

  private final Bets bets;
  private final SparseSums sums;
  private final SparseRow row;

  SparseBets(Bets bets, SparseSums sums, SparseRow row) {
    this.bets = bets;
    this.sums = sums;
    this.row = row;
  }

  SparseSums sums() {
    return sums;
  }

  private void place(int @Nullable [] indices, int from, int to) {
    row.gather(sums, indices, from, to);
    bets.source().adjustSums(row);
    row.bet(bets.stakes());
    bets.source().adjustWeights(row);
  }

  /** Returns what the intercept gains, so that adjusting constant features changes no score. */
  double shift() {
    int[] constant = bets.source().constantFeatures();
    if (constant.length == 0) {
      return 0;
    }
    place(constant, 0, constant.length);
    return IntStream.range(0, constant.length)
        .mapToDouble(entry -> (float) row.parts().weights()[entry] - row.weights()[entry])
        .sum();
  }

  /**
   * Returns the weights that are not zero, with the exponents of their scales, in no order. Each
   * key is a position.
   */
  SparseRows weights() {
    int[] positions =
        IntStream.concat(
                IntStream.range(0, sums.size()).map(sums::coordinate),
                bets.source().sparseFeatures().filter(position -> sums.find(position) < 0))
            .toArray();
    double[][] columns = new double[3][positions.length];
    int size = 0;
    for (int from = 0; from < positions.length; from += CHUNK) {
      place(positions, from, Math.min(positions.length, from + CHUNK));
      for (int entry = 0; entry < row.size(); entry++) {
        columns[0][size] = row.positions()[entry];
        columns[1][size] = row.weights()[entry];
        columns[2][size] = row.exponent(entry);
        size += columns[1][size] == 0 ? 0 : 1;
      }
    }
    return new SparseRows(
        Arrays.copyOf(columns[0], size),
        List.of(Arrays.copyOf(columns[1], size)),
        List.of(Arrays.copyOf(columns[2], size)));
  }

  /** Returns the score of a row's entries from {@code first} on. */
  double score(Sample sample, int first) {
    double[] values = sample.values();
    double score = shift();
    place(sample.indices(), first, values.length);
    for (int entry = 0; entry < row.size(); entry++) {
      score += row.weights()[entry] * row.standardize(entry, values[first + entry]);
    }
    return score;
  }

  /** Adds the gradient of the row that was last scored. Call it before {@link Bets#settle}. */
  void settle(Sample sample, int first, double slope) {
    StandardRow nonZeros = row.nonZeros();
    double[] values = sample.values();
    int[] slots = row.slots();
    nonZeros.clear();
    for (int entry = 0; entry < row.size(); entry++) {
      double value = values[first + entry];
      if (Math.abs(value) > 0) {
        nonZeros.add(entry, row.observe(sums, entry, value));
      }
    }
    double[][] changes = row.sums();
    for (double[] column : changes) {
      Arrays.fill(column, 0, row.size(), 0);
    }
    bets.ofSparse().restart(0, 0);
    bets.ofSparse().settle(nonZeros, slope, row.parts(), changes);
    for (int entry = 0; entry < row.size(); entry++) {
      if (Math.abs(values[first + entry]) > 0) {
        sums.add(
            slots[entry],
            changes[SparseSums.G][entry],
            changes[SparseSums.V][entry],
            changes[SparseSums.R][entry]);
      }
    }
    bets.source().observe(row, !bets.hasRows());
  }
}
