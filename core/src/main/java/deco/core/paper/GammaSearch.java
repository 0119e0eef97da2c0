package deco.core.paper;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Chooses the step size γ without data. It drives the gossip with seeded white noise for a grid of
 * γ, and takes the one with the least steady disagreement among those that stay stable a step
 * further up.
 *
 * <p>The trial is always small. Stability depends on the graph through γ times the largest
 * eigenvalue of I − W, and on the dimension through the share of it that a message covers. So a
 * large graph is replaced by a ring or a complete graph, a large dimension by a small one, and γ is
 * scaled back by those two ratios.
 */
public final class GammaSearch {
  private static final int MOST_AGENTS = 24;
  private static final int MOST_DIMENSION = 36;
  private static final int ROUNDS = 600;
  private static final double GRID_STEP = 1.25;

  /** A trial whose disagreement grows by this factor from one third to the next is unstable. */
  private static final double GROWTH = 4;

  private final Graph graph;
  private final Compressor compressor;
  private final int dimension;
  private final long seed;

  /** What each trial adds in each round, agent after agent. */
  private final double[] noise;

  private GammaSearch(Graph graph, Compressor compressor, int dimension, long seed) {
    this.graph = graph;
    this.compressor = compressor;
    this.dimension = dimension;
    this.seed = seed;
    noise = new double[ROUNDS * graph.size() * dimension];
    Random random = new Random(seed);
    Arrays.setAll(noise, i -> random.nextDouble() - 0.5);
  }

  public static double choose(Graph graph, Compressor compressor, int dimension, long seed) {
    if (graph.size() == 1 || compressor.alpha(dimension) == 0) {
      return 1;
    }
    double largest = graph.largestEigenvalue();
    Graph small = graph.size() <= MOST_AGENTS ? graph : standIn(graph, largest);
    int length = Math.min(dimension, MOST_DIMENSION);
    Compressor alike = compressor.covering(compressor.coverage(dimension), length);
    double scale =
        small.largestEigenvalue()
            / largest
            * Math.min(1, compressor.coverage(dimension) / alike.coverage(length));
    double best = new GammaSearch(small, alike, length, seed).search(Math.max(1, 1 / scale));
    // Three digits are as good as more, and a user can type them.
    return new BigDecimal(Math.min(1, best * scale)).round(new MathContext(3)).doubleValue();
  }

  /**
   * Returns a small graph with a like spectrum. A dense graph's eigenvalues lie near the largest,
   * and a sparse one's spread out.
   */
  private static Graph standIn(Graph graph, double largest) {
    double mean =
        IntStream.range(0, graph.size()).mapToDouble(graph::outwardWeight).sum() / graph.size();
    return mean > 0.7 * largest ? Graph.complete(12) : Graph.ring(20);
  }

  /** Walks down the grid until disagreement has clearly passed its minimum. */
  private double search(double most) {
    double top = Math.min(most, 2);
    double best = 0;
    double least = Double.POSITIVE_INFINITY;
    boolean stableAbove = Double.isFinite(disagreement(top * GRID_STEP));
    for (double gamma = top; gamma > 1e-4; gamma /= GRID_STEP) {
      double found = disagreement(gamma);
      if (stableAbove && found < least) {
        best = gamma;
        least = found;
      } else if (best > gamma * GRID_STEP * 1.01) {
        break;
      }
      stableAbove = Double.isFinite(found);
    }
    return Math.max(best, 1e-4);
  }

  /** Returns the mean square disagreement late in a trial, or infinity if it is unstable. */
  private double disagreement(double gamma) {
    int size = graph.size();
    CodecWorkspace workspace = new CodecWorkspace(compressor, dimension);
    SharedVector[] copies = new SharedVector[size];
    Arrays.setAll(copies, agent -> new SharedVector(workspace));
    int drawn = 0;
    double[] thirds = new double[3];
    for (int round = 0; round < ROUNDS; round++) {
      for (SharedVector copy : copies) {
        for (int i = 0; i < dimension; i++) {
          copy.state()[i] += noise[drawn++];
        }
      }
      SharedVector.substep(copies, graph, MessageSeed.mix(seed, round), gamma);
      double spread = spread(copies);
      // Without any gossip the spread would be at most round/12.
      if (spread > 10 + round / 6.0) {
        return Double.POSITIVE_INFINITY;
      }
      thirds[3 * round / ROUNDS] += spread;
    }
    return thirds[2] > GROWTH * thirds[1] ? Double.POSITIVE_INFINITY : thirds[1] + thirds[2];
  }

  private double spread(SharedVector[] copies) {
    double[] mean = new double[dimension];
    for (SharedVector copy : copies) {
      Vectors.add(mean, 1.0 / copies.length, copy.state());
    }
    double sum = 0;
    for (SharedVector copy : copies) {
      double distance = Vectors.distance(copy.state(), mean);
      sum += distance * distance;
    }
    return sum / copies.length / dimension;
  }
}
