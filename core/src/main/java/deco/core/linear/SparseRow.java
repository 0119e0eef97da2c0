package deco.core.linear;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Scratch space for one score of a row's sparse features: their sums and bets, gathered into
 * vectors by entry, as the dense features have them by position.
 */
public final class SparseRow {
  static final int[] NO_FEATURES = new int[0];

  /** Stands for the exponent that the agent's own sums have. */
  private static final int OWN_SCALE = Integer.MIN_VALUE;

  private final StandardRow nonZeros = new StandardRow();
  private int size;
  private int[] positions = NO_FEATURES;
  private int[] slots = NO_FEATURES;
  private int[] exponents = NO_FEATURES;
  private int[] ownExponents = NO_FEATURES;
  private double[] standard = new double[0];
  private double[] weights = new double[0];
  private double[][] sums = new double[SparseSums.SUMS][0];
  private Bets.Parts parts = new Bets.Parts(0);

  /** Takes the agent's sums of a range of features. Without indices, an entry is its position. */
  void gather(SparseSums own, int @Nullable [] indices, int from, int to) {
    size = to - from;
    if (positions.length < size) {
      positions = new int[size];
      slots = new int[size];
      exponents = new int[size];
      ownExponents = new int[size];
      standard = new double[size];
      weights = new double[size];
      sums = new double[SparseSums.SUMS][size];
      parts = new Bets.Parts(size);
    }
    for (int entry = 0; entry < size; entry++) {
      positions[entry] = indices == null ? from + entry : indices[from + entry];
      slots[entry] = own.find(positions[entry]);
    }
    own.gather(slots, size, sums, ownExponents);
    Arrays.fill(exponents, 0, size, OWN_SCALE);
  }

  /** Makes the bets, and weights that are rounded as in an exported model. */
  void bet(Stakes stakes) {
    stakes.bet(sums, size, parts);
    for (int entry = 0; entry < size; entry++) {
      weights[entry] = (float) parts.weights()[entry];
    }
  }

  int exponent(int entry) {
    return exponents[entry] == OWN_SCALE ? ownExponents[entry] : exponents[entry];
  }

  /**
   * Takes an entry's value, which is not zero, into the agent's scale, and returns it in the
   * standard units that follow.
   */
  double observe(SparseSums own, int entry, double value) {
    if (slots[entry] < 0) {
      slots[entry] = own.slot(positions[entry]);
    }
    own.observe(slots[entry], value);
    ownExponents[entry] = own.exponent(slots[entry]);
    return standardize(entry, value);
  }

  /** Brings an entry's value to standard units, and returns it. */
  double standardize(int entry, double value) {
    standard[entry] = CompositeModel.standard(value, exponent(entry));
    return standard[entry];
  }

  /** Returns each entry's slot in the agent's sums, or −1. */
  public int[] slots() {
    return slots;
  }

  /** Returns how many entries there are. The arrays may be longer. */
  public int size() {
    return size;
  }

  public int[] positions() {
    return positions;
  }

  /** Returns the exponents of the scales. One that is written replaces the agent's own. */
  public int[] exponents() {
    return exponents;
  }

  /** Returns the values in standard units. */
  public double[] standard() {
    return standard;
  }

  /** Returns G, V and R. */
  public double[][] sums() {
    return sums;
  }

  /** Returns the weights to predict with. */
  public double[] weights() {
    return weights;
  }

  /** Returns room for the values that are not zero, by entry. */
  StandardRow nonZeros() {
    return nonZeros;
  }

  Bets.Parts parts() {
    return parts;
  }
}
