package deco.core.graph;

import deco.core.settings.Value;
import deco.core.text.Texts;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Builds the graph that the setting names. */
final class Topologies {
  private static final Pattern SIDES = Pattern.compile("(\\d{1,6})[xX](\\d{1,6})");
  private static final int MOST_DRAWS = 20;

  private Topologies() {}

  static Graph parse(Value value, Roster roster, long seed) {
    int size = roster.size();
    return switch (value.kind()) {
      case "torus" -> torus(value, size);
      case "erdos-renyi" -> random(value, size, seed);
      case "edges" -> new GraphFile(Path.of(value.argument()), roster).edges();
      case "matrix" -> new GraphFile(Path.of(value.argument()), roster).matrix();
      default ->
          switch (value.text()) {
            case "ring" -> ring(size);
            case "path" -> path(size);
            case "star" -> joining(size, agent -> 0);
            case "complete" -> new CompleteGraph(size);
            default -> throw value.unknown();
          };
    };
  }

  private static SparseGraph joining(int size, IntUnaryOperator partner) {
    Edges edges = new Edges(size);
    for (int agent = 0; agent < size; agent++) {
      edges.add(agent, partner.applyAsInt(agent));
    }
    return edges.graph();
  }

  static Graph ring(int size) {
    SparseGraph ring = joining(size, agent -> (agent + 1) % size);
    int half = size / 2;
    return size < 3
        ? ring
        : ring.withSpectrum(new Spectrum(wave(1.0 / size), wave((double) half / size)));
  }

  private static Graph path(int size) {
    SparseGraph path = joining(size, agent -> Math.max(0, agent - 1));
    return size < 3
        ? path
        : path.withSpectrum(new Spectrum(wave(0.5 / size), wave(0.5 - 0.5 / size)));
  }

  /** Returns the eigenvalue of a wave along a chain of weights 1/3, by its cycles per agent. */
  private static double wave(double frequency) {
    double sine = StrictMath.sin(Math.PI * frequency);
    return 4 * sine * sine / 3;
  }

  private static Graph torus(Value value, int size) {
    Matcher sides = SIDES.matcher(value.argument());
    if (!sides.matches()) {
      throw value.refusal("expected rows and columns, as in torus:4x5.");
    }
    int columns = Integer.parseInt(sides.group(2));
    long places = Long.parseLong(sides.group(1)) * columns;
    if (places != size) {
      throw value.refusal(
          "it has "
              + places
              + " places, but there are "
              + size
              + " agents. Change one to fit the other.");
    }
    Edges edges = new Edges(size);
    for (int agent = 0; agent < size; agent++) {
      edges.add(agent, agent - agent % columns + (agent + 1) % columns);
      edges.add(agent, (agent + columns) % size);
    }
    return edges.graph();
  }

  /** Draws until the graph is connected. Each draw skips from one edge straight to the next. */
  private static Graph random(Value value, int size, long seed) {
    double logMiss = StrictMath.log1p(-value.parameter().positive(1));
    Random random = new Random(seed);
    for (int draw = 0; draw < MOST_DRAWS; draw++) {
      Edges edges = new Edges(size);
      for (int a = 1; a < size; a++) {
        for (double b = skip(random, logMiss); b < a; b += 1 + skip(random, logMiss)) {
          edges.add(a, (int) b);
        }
      }
      SparseGraph graph = edges.graph();
      if (graph.unreachable().length == 0) {
        return graph;
      }
    }
    throw value.refusal(
        "none of "
            + MOST_DRAWS
            + " draws was connected. For "
            + size
            + " agents, try P = "
            + Texts.number(Math.min(1, 2 * Math.log(size) / size))
            + " or more.");
  }

  private static double skip(Random random, double logMiss) {
    return Math.floor(StrictMath.log(1 - random.nextDouble()) / logMiss);
  }
}
