package deco.core.paper;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A graph that lists each agent's neighbours and their weights. */
final class SparseGraph implements Graph {
  private static final long serialVersionUID = 1;
  private static final int QUICK_STEPS = 32;

  private final int[][] neighbours;
  private final double[][] weights;
  private @Nullable Spectrum spectrum;

  SparseGraph(int[][] neighbours, double[][] weights) {
    this.neighbours = neighbours;
    this.weights = weights;
  }

  /** Returns this graph, told its spectrum so that it need not be computed. */
  SparseGraph withSpectrum(Spectrum known) {
    spectrum = known;
    return this;
  }

  /** Returns the agents that no path joins to agent 0. */
  int[] unreachable() {
    BitSet missing = new BitSet();
    missing.set(1, size());
    ArrayDeque<Integer> open = new ArrayDeque<>(List.of(0));
    while (!open.isEmpty()) {
      for (int next : neighbours[open.remove()]) {
        if (missing.get(next)) {
          missing.clear(next);
          open.add(next);
        }
      }
    }
    return missing.stream().toArray();
  }

  @Override
  public int size() {
    return neighbours.length;
  }

  @Override
  public int degree(int agent) {
    return neighbours[agent].length;
  }

  @Override
  public int neighbour(int agent, int slot) {
    return neighbours[agent][slot];
  }

  @Override
  public int slot(int agent, int other) {
    return Arrays.binarySearch(neighbours[agent], other);
  }

  @Override
  public double weight(int agent, int slot) {
    return weights[agent][slot];
  }

  @Override
  public Spectrum spectrum() {
    if (spectrum == null) {
      spectrum = Lanczos.extremes(this, 4 * size() + QUICK_STEPS);
    }
    return spectrum;
  }

  @Override
  public double largestEigenvalue() {
    return Lanczos.extremes(this, QUICK_STEPS).largest();
  }

  @Override
  public long checksum() {
    return (long) Arrays.deepHashCode(neighbours) << 32
        | Integer.toUnsignedLong(Arrays.deepHashCode(weights));
  }
}
