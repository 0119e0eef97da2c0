package deco.core.learner;

import static java.util.Objects.requireNonNull;

import deco.core.Sample;
import deco.core.betting.SparseRows;
import deco.core.gossip.SparseSums;
import deco.core.model.CompositeModel;
import deco.core.model.FeatureScaler;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The weights of the sparse features. Each is worked out from its sums when a row needs it, by the
 * rule and with the stakes of the dense features' {@link Bets}.
 */
final class SparseBets {
  /**
   * What a row's sparse features add to ‖z‖², plain and weighted by rarity, and to the scores of
   * the steady and the rare bet.
   */
  record Share(double norm, double rareNorm, double steady, double rare) {
    static final Share NONE = new Share(0, 0, 0, 0);
  }

  private final Bets bets;
  private final SparseSums sums;
  private final FeatureScaler scaler;

  /** The bets and the slots of the row that was last scored, by entry. */
  private BetParts parts = new BetParts(1);

  private int[] slots = new int[1];

  /** The same for the rows of the other sites' offsets, each −1 if there is none. */
  private int[] rows = new int[1];

  /** The kept effects of the features that have been in every row so far, by position. */
  private final Map<Integer, Double> inEveryRow = new TreeMap<>();

  SparseBets(Bets bets, SparseSums sums, FeatureScaler scaler) {
    this.scaler = scaler;
    this.bets = bets;
    this.sums = sums;
  }

  SparseSums sums() {
    return sums;
  }

  /** Returns a feature's weight, rounded as in an exported model. */
  private double bet(int position, int entry) {
    int slot = sums.find(position);
    PeerOffsets.OfScore offsets = bets.offsets();
    int row = offsets == null ? -1 : offsets.find(position);
    slots[entry] = slot;
    rows[entry] = row;
    double g = slot < 0 ? 0 : sums.sum(slot, SparseSums.G);
    double v = slot < 0 ? 0 : sums.sum(slot, SparseSums.V);
    double r = slot < 0 ? 0 : sums.sum(slot, SparseSums.R);
    if (offsets != null) {
      g += offsets.sum(row, SparseSums.G);
      v += offsets.sum(row, SparseSums.V);
      r += offsets.sum(row, SparseSums.R);
    }
    bets.stakes().bet(g, v, r, parts, entry);
    return (float) parts.weights()[entry];
  }

  /** Takes the kept effects of the offsets that the bets have adopted. */
  void adopt(PeerOffsets.OfScore offsets) {
    inEveryRow.clear();
    offsets.keptInEveryRow.forEach(kept -> inEveryRow.put(kept.position(), kept.effect()));
  }

  /** Returns the bet on a feature, or its kept effect in standard units. */
  private double weight(int position, int entry) {
    double bet = bet(position, entry);
    PeerOffsets.OfScore offsets = bets.offsets();
    if (offsets == null) {
      return bet;
    }
    double effect = slots[entry] < 0 ? offsets.effectOfUnseen(rows[entry]) : Double.NaN;
    double kept =
        (inEveryRow.isEmpty() ? effect : inEveryRow.getOrDefault(position, effect))
            / scaler.labelScale();
    return PeerEffects.isUsable(kept) ? (float) kept : bet;
  }

  /**
   * Returns what the intercept gains, so that the kept effects of features that are in every row
   * leave the scores of such rows as they are.
   */
  double shift() {
    return inEveryRow.isEmpty()
        ? 0
        : inEveryRow.keySet().stream()
            .mapToDouble(position -> bet(position, 0) - weight(position, 0))
            .sum();
  }

  /**
   * Returns the exponent of the scale of an entry that has a slot or a row. The sites' scale comes
   * first.
   */
  private int exponent(int slot, int row) {
    return row < 0 ? sums.exponent(slot) : requireNonNull(bets.offsets()).exponent(row);
  }

  /**
   * Returns the weights that are not zero, with the exponents of their scales, in no order. Each
   * key is a position.
   */
  SparseRows weights() {
    PeerOffsets.OfScore offsets = bets.offsets();
    int[] positions =
        IntStream.concat(
                IntStream.range(0, sums.size()).map(sums::coordinate),
                offsets == null
                    ? IntStream.empty()
                    : offsets.sparsePositions().filter(position -> sums.find(position) < 0))
            .toArray();
    double[][] columns = new double[3][positions.length];
    int size = 0;
    for (int position : positions) {
      columns[0][size] = position;
      columns[1][size] = weight(position, 0);
      columns[2][size] = exponent(slots[0], rows[0]);
      size += columns[1][size] == 0 ? 0 : 1;
    }
    return new SparseRows(
        Arrays.copyOf(columns[0], size),
        List.of(Arrays.copyOf(columns[1], size)),
        List.of(Arrays.copyOf(columns[2], size)));
  }

  /** Returns the score of a row's entries from {@code first} on. */
  double score(Sample sample, int first) {
    int[] indices = sample.indices();
    double[] values = sample.values();
    if (slots.length < values.length) {
      slots = new int[values.length];
      rows = new int[values.length];
      parts = new BetParts(values.length);
    }
    double score = shift();
    for (int entry = first; entry < values.length; entry++) {
      double weight = weight(indices == null ? entry : indices[entry], entry);
      score +=
          slots[entry] < 0 && rows[entry] < 0
              ? 0
              : weight
                  * CompositeModel.standard(values[entry], exponent(slots[entry], rows[entry]));
    }
    return score;
  }

  /** Adds the gradient of the row that was last scored. */
  Share settle(Sample sample, int first, double slope) {
    int[] indices = sample.indices();
    double[] values = sample.values();
    double norm = 0;
    double rareNorm = 0;
    double steady = 0;
    double rare = 0;
    for (int entry = first; entry < values.length; entry++) {
      if (Math.abs(values[entry]) > 0) {
        int slot =
            slots[entry] >= 0 ? slots[entry] : sums.slot(indices == null ? entry : indices[entry]);
        sums.observe(slot, values[entry]);
        double value = CompositeModel.standard(values[entry], exponent(slot, rows[entry]));
        double gradient = slope * value;
        sums.add(slot, -gradient, gradient * gradient, -gradient * parts.weights()[entry]);
        norm += value * value;
        rareNorm += value * value * parts.rarity()[entry];
        steady += value * parts.steady()[entry];
        rare += value * parts.rare()[entry];
      }
    }
    PeerOffsets.OfScore offsets = bets.offsets();
    if (offsets != null) {
      followEveryRow(offsets, sample, first);
    }
    return new Share(norm, rareNorm, steady, rare);
  }

  /**
   * Keeps in {@link #inEveryRow} what is 1 in the row that was last scored. A new site's offsets
   * cannot name such features yet, so they are taken from the agent's first row.
   */
  private void followEveryRow(PeerOffsets.OfScore offsets, Sample sample, int first) {
    int[] indices = sample.indices();
    double[] values = sample.values();
    for (int entry = first; !bets.hasRows() && entry < values.length; entry++) {
      double effect = offsets.effectOfUnseen(rows[entry]);
      if (!Double.isNaN(effect)) {
        inEveryRow.put(indices == null ? entry : indices[entry], effect);
      }
    }
    inEveryRow
        .keySet()
        .removeIf(
            position -> {
              int entry = indices == null ? position : Arrays.binarySearch(indices, position);
              return entry < 0
                  || entry >= values.length
                  || CompositeModel.standard(values[entry], offsets.exponent(rows[entry])) != 1;
            });
  }
}
