package deco.core.learner;

import deco.core.Sample;
import deco.core.gossip.SparseSums;
import deco.core.model.CompositeModel;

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

  /** The bets and the slots of the row that was last scored, by entry. */
  private BetParts parts = new BetParts(1);

  private int[] slots = new int[1];

  SparseBets(Bets bets, SparseSums sums) {
    this.bets = bets;
    this.sums = sums;
  }

  SparseSums sums() {
    return sums;
  }

  /** Returns a slot's weight, rounded as in an exported model. */
  private double bet(int slot, int entry) {
    if (slot < 0) {
      bets.betOnSparse(0, 0, 0, parts, entry);
    } else {
      bets.betOnSparse(
          sums.sum(slot, SparseSums.G),
          sums.sum(slot, SparseSums.V),
          sums.sum(slot, SparseSums.R),
          parts,
          entry);
    }
    return (float) parts.weights()[entry];
  }

  double weight(int slot) {
    return bet(slot, 0);
  }

  /** Returns the score of a row's entries from {@code first} on. */
  double score(Sample sample, int first) {
    int[] indices = sample.indices();
    double[] values = sample.values();
    if (slots.length < values.length) {
      slots = new int[values.length];
      parts = new BetParts(values.length);
    }
    double score = 0;
    for (int entry = first; entry < values.length; entry++) {
      int slot = sums.find(indices == null ? entry : indices[entry]);
      slots[entry] = slot;
      double weight = bet(slot, entry);
      score += slot < 0 ? 0 : weight * CompositeModel.standard(values[entry], sums.exponent(slot));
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
        double value = CompositeModel.standard(values[entry], sums.exponent(slot));
        double gradient = slope * value;
        sums.add(slot, -gradient, gradient * gradient, -gradient * parts.weights()[entry]);
        norm += value * value;
        rareNorm += value * value * parts.rarity()[entry];
        steady += value * parts.steady()[entry];
        rare += value * parts.rare()[entry];
      }
    }
    return new Share(norm, rareNorm, steady, rare);
  }
}
