package deco.core.paper;

import deco.core.BadInputException;
import deco.core.input.Limits;
import deco.core.input.Texts;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Collects edges, and makes the graph with Metropolis weights 1/(1 + max(deg i, deg j)). */
final class Edges {
  private final IntStream.Builder[] lists;
  private long count;

  Edges(int size) {
    lists = new IntStream.Builder[size];
    Arrays.setAll(lists, agent -> IntStream.builder());
  }

  /** Adds an edge. One that is already there, or that joins an agent to itself, changes nothing. */
  void add(int a, int b) {
    if (++count > Limits.EDGES) {
      throw new BadInputException(
          "The graph has more than " + Texts.count(Limits.EDGES) + " edges. Choose a sparser one.");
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
                .mapToDouble(j -> 1.0 / (1 + Math.max(neighbours[n].length, neighbours[j].length)))
                .toArray());
    return new SparseGraph(neighbours, weights);
  }
}
