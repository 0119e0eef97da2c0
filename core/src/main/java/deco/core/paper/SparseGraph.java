package deco.core.paper;

import deco.core.BadInputException;
import deco.core.input.Limits;
import deco.core.input.Texts;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A graph that lists each agent's neighbours and their weights. */
final class SparseGraph implements Graph {
  private static final long serialVersionUID = 1;
  private static final int QUICK_STEPS = 32;

  private final int[][] neighbours;
  private final double[][] weights;
  private Graph.@Nullable Spectrum spectrum;

  SparseGraph(int[][] neighbours, double[][] weights) {
    this.neighbours = neighbours;
    this.weights = weights;
  }

  /** Returns this graph, told its spectrum so that it need not be computed. */
  SparseGraph withSpectrum(Graph.Spectrum known) {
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
  public Graph.Spectrum spectrum() {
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

  /** Collects edges, and makes the graph with Metropolis weights 1/(1 + max(deg i, deg j)). */
  static final class Edges {
    private final IntStream.Builder[] lists;
    private long count;

    Edges(int size) {
      lists = new IntStream.Builder[size];
      Arrays.setAll(lists, agent -> IntStream.builder());
    }

    /**
     * Adds an edge. One that is already there, or that joins an agent to itself, changes nothing.
     */
    void add(int a, int b) {
      if (++count > Limits.EDGES) {
        throw new BadInputException(
            "The graph has more than "
                + Texts.count(Limits.EDGES)
                + " edges. Choose a sparser one.");
      }
      if (a != b) {
        lists[a].add(b);
        lists[b].add(a);
      }
    }

    SparseGraph graph() {
      int[][] neighbours = new int[lists.length][];
      Arrays.setAll(neighbours, n -> lists[n].build().sorted().distinct().toArray());
      double[][] weights = new double[lists.length][];
      Arrays.setAll(
          weights,
          n ->
              Arrays.stream(neighbours[n])
                  .mapToDouble(
                      j -> 1.0 / (1 + Math.max(neighbours[n].length, neighbours[j].length)))
                  .toArray());
      return new SparseGraph(neighbours, weights);
    }
  }
}
