package deco.core.paper;

import java.util.Random;

/**
 * Finds the extreme eigenvalues of I − W by the Lanczos iteration, in memory linear in the agents.
 * The basis is not kept orthogonal: losing that only repeats eigenvalues, and leaves the extremes.
 */
final class Lanczos {
  private static final double BREAKDOWN = 1e-13;
  private static final double TOLERANCE = 1e-10;

  private Lanczos() {}

  static Graph.Spectrum extremes(Graph graph, int mostSteps) {
    int size = graph.size();
    if (size == 1) {
      return new Graph.Spectrum(1, 1);
    }
    double[] diagonal = new double[mostSteps];
    double[] beside = new double[mostSteps + 1];
    double[] previous = new double[size];
    double[] current = new Random(0).doubles(size).toArray();
    normalize(current);
    Graph.Spectrum last = new Graph.Spectrum(0, 0);
    for (int steps = 1, check = 16; ; steps++) {
      double dot = 0;
      for (int n = 0; n < size; n++) {
        double sum = -beside[steps - 1] * previous[n];
        for (int slot = 0; slot < graph.degree(n); slot++) {
          sum += graph.weight(n, slot) * (current[n] - current[graph.neighbour(n, slot)]);
        }
        previous[n] = sum;
        dot += sum * current[n];
      }
      double[] next = previous;
      for (int n = 0; n < size; n++) {
        next[n] -= dot * current[n];
      }
      diagonal[steps - 1] = dot;
      beside[steps] = normalize(next);
      previous = current;
      current = next;
      boolean ended = beside[steps] < BREAKDOWN || steps == mostSteps;
      if (ended || steps == check) {
        Graph.Spectrum found =
            new Graph.Spectrum(
                eigenvalue(diagonal, beside, steps, 0),
                eigenvalue(diagonal, beside, steps, steps - 1));
        if (ended || Math.abs(found.gap() - last.gap()) < TOLERANCE * found.gap() + 1e-16) {
          return found;
        }
        last = found;
        check += check / 2;
      }
    }
  }

  /** Takes out the mean, scales to length 1, and returns the length between the two. */
  private static double normalize(double[] vector) {
    double sum = 0;
    for (double value : vector) {
      sum += value;
    }
    double squares = 0;
    for (int i = 0; i < vector.length; i++) {
      vector[i] -= sum / vector.length;
      squares += vector[i] * vector[i];
    }
    double length = Math.sqrt(squares);
    for (int i = 0; i < vector.length; i++) {
      vector[i] /= length;
    }
    return length;
  }

  /** Bisects for one eigenvalue of a tridiagonal matrix, counting those below by Sturm's rule. */
  private static double eigenvalue(double[] diagonal, double[] beside, int size, int rank) {
    double low = 0;
    double high = 2;
    for (int halving = 0; halving < 80; halving++) {
      double middle = (low + high) / 2;
      int below = 0;
      double pivot = 1;
      for (int i = 0; i < size; i++) {
        pivot = diagonal[i] - middle - beside[i] * beside[i] / pivot;
        pivot = pivot == 0 ? -Double.MIN_NORMAL : pivot;
        below += pivot < 0 ? 1 : 0;
      }
      if (below > rank) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return high;
  }
}
