package deco.core.paper;

import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * A graph that is connected or has no edges at all, with its gossip matrix W: symmetric, doubly
 * stochastic, with a positive diagonal. An agent's neighbours are in ascending order, and a slot is
 * a place in that order.
 */
public sealed interface Graph extends Serializable permits CompleteGraph, SparseGraph {

  static Graph ring(int size) {
    return GraphSpec.ring(size);
  }

  static Graph complete(int size) {
    return new CompleteGraph(size);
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
}
