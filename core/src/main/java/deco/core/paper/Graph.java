package deco.core.paper;

import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * A graph that is connected or has no edges at all, with its gossip matrix W: symmetric, doubly
 * stochastic, with a positive diagonal. An agent's neighbours are in ascending order, and a slot is
 * a place in that order.
 */
public sealed interface Graph extends Serializable permits Graph.Complete, SparseGraph {

  static Graph ring(int size) {
    return GraphSpec.ring(size);
  }

  static Graph complete(int size) {
    return new Complete(size);
  }

  int size();

  int degree(int agent);

  int neighbour(int agent, int slot);

  /** Returns the slot of {@code other} among the agent's neighbours; negative if it has none. */
  int slot(int agent, int other);

  double weight(int agent, int slot);

  /** Returns the extreme eigenvalues. For a large graph of a user's this takes seconds. */
  Spectrum spectrum();

  /** Returns the largest eigenvalue of I − W to a few digits, quickly. */
  double largestEigenvalue();

  /** Returns a checksum of the edges and their weights. */
  long checksum();

  /** Returns 1 − W_nn, the weight that an agent gives to all its neighbours. */
  default double outwardWeight(int agent) {
    double sum = 0;
    for (int slot = 0; slot < degree(agent); slot++) {
      sum += weight(agent, slot);
    }
    return sum;
  }

  default long edges() {
    return IntStream.range(0, size()).mapToLong(this::degree).sum() / 2;
  }

  /** Everyone talks to everyone with weight 1/N. No edge is stored. */
  record Complete(int size) implements Graph {
    @Override
    public int degree(int agent) {
      return size - 1;
    }

    @Override
    public int neighbour(int agent, int slot) {
      return slot < agent ? slot : slot + 1;
    }

    @Override
    public int slot(int agent, int other) {
      if (other == agent) {
        return -1;
      }
      return other < agent ? other : other - 1;
    }

    @Override
    public double weight(int agent, int slot) {
      return 1.0 / size;
    }

    @Override
    public double outwardWeight(int agent) {
      return (size - 1.0) / size;
    }

    @Override
    public Spectrum spectrum() {
      return new Spectrum(1, 1);
    }

    @Override
    public double largestEigenvalue() {
      return 1;
    }

    @Override
    public long checksum() {
      return size;
    }
  }

  /** The least and the largest eigenvalue of I − W on the vectors whose mean is zero. */
  record Spectrum(double least, double largest) implements Serializable {
    /** Returns the spectral gap μ = 1 − ρ. */
    public double gap() {
      return Math.min(1, Math.min(least, 2 - largest));
    }

    /** Returns ρ, the factor by which W contracts disagreement. */
    public double rho() {
      return 1 - gap();
    }
  }
}
