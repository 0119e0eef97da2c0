package deco.core.paper;

import deco.core.input.AgentNames;
import deco.core.input.Limits;
import deco.core.input.Texts;
import deco.core.input.Value;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The setting {@code graph}: a graph's shape, which becomes a graph once the agents are known. */
public final class GraphSpec {
  private static final Pattern SIDES = Pattern.compile("(\\d{1,6})[xX](\\d{1,6})");
  private static final int MOST_DRAWS = 20;
  private static final String NONE = "none";

  private final BiFunction<AgentNames, Long, Graph> builder;
  private final String canonicalName;

  private GraphSpec(String canonicalName, BiFunction<AgentNames, Long, Graph> builder) {
    this.canonicalName = canonicalName;
    this.builder = builder;
  }

  public static GraphSpec parse(Value value) {
    return switch (value.kind()) {
      case "torus" -> torus(value);
      case "circulant" -> circulant(value);
      case "erdos-renyi" -> {
        double probability = value.parameter().positive(1);
        yield new GraphSpec(
            value.text(), (agents, seed) -> random(value, probability, agents.size(), seed));
      }
      case "edges" -> fromFile(value, GraphFile::edges);
      case "matrix" -> fromFile(value, GraphFile::matrix);
      default ->
          switch (value.text()) {
            case "ring" -> bySize(value, GraphSpec::ring);
            case "path" -> bySize(value, GraphSpec::path);
            case "star" -> bySize(value, size -> joining(size, agent -> 0));
            case NONE -> bySize(value, GraphSpec::isolated);
            case "complete" -> bySize(value, Graph.Complete::new);
            default -> throw value.unknown();
          };
    };
  }

  private static GraphSpec bySize(Value value, IntFunction<Graph> builder) {
    return new GraphSpec(value.text(), (agents, seed) -> builder.apply(agents.size()));
  }

  private static GraphSpec fromFile(Value value, Function<GraphFile, Graph> reader) {
    Path file = Path.of(value.argument());
    return new GraphSpec(value.kind(), (agents, seed) -> reader.apply(new GraphFile(file, agents)));
  }

  /** Returns the graph in which no agent has a neighbour. */
  public static Graph isolated(int agents) {
    return new SparseGraph.Edges(agents).graph();
  }

  public boolean hasGossip() {
    return !canonicalName.equals(NONE);
  }

  public Graph build(AgentNames agents, long seed) {
    return builder.apply(agents, seed);
  }

  /** Returns the setting's text without the path of a file, which may move between runs. */
  public String canonicalName() {
    return canonicalName;
  }

  private static SparseGraph joining(int size, IntUnaryOperator partner) {
    SparseGraph.Edges edges = new SparseGraph.Edges(size);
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
        : ring.withSpectrum(new Graph.Spectrum(wave(1.0 / size), wave((double) half / size)));
  }

  private static Graph path(int size) {
    SparseGraph path = joining(size, agent -> Math.max(0, agent - 1));
    return size < 3
        ? path
        : path.withSpectrum(new Graph.Spectrum(wave(0.5 / size), wave(0.5 - 0.5 / size)));
  }

  /** Returns the eigenvalue of a wave along a chain of weights 1/3, by its cycles per agent. */
  private static double wave(double frequency) {
    double sine = StrictMath.sin(Math.PI * frequency);
    return 4 * sine * sine / 3;
  }

  /** Joins each agent to those at some distances around the ring. */
  private static GraphSpec circulant(Value value) {
    List<Integer> distances =
        Arrays.stream(value.argument().split(",", -1))
            .map(
                text -> new Value(value.setting(), value.text(), text.strip()).count(Limits.AGENTS))
            .toList();
    return bySize(
        value,
        size -> {
          SparseGraph.Edges edges = new SparseGraph.Edges(size);
          distances.forEach(
              distance ->
                  IntStream.range(0, size)
                      .forEach(agent -> edges.add(agent, (agent + distance) % size)));
          SparseGraph graph = edges.graph();
          if (graph.unreachable().length > 0) {
            throw value.refusal("it is not connected for " + size + " agents. Add the distance 1.");
          }
          return graph;
        });
  }

  private static GraphSpec torus(Value value) {
    Matcher sides = SIDES.matcher(value.argument());
    if (!sides.matches()) {
      throw value.refusal("expected rows and columns, as in torus:4x5.");
    }
    int columns = Integer.parseInt(sides.group(2));
    long places = Long.parseLong(sides.group(1)) * columns;
    return bySize(value, size -> torus(value, places, columns, size));
  }

  private static Graph torus(Value value, long places, int columns, int size) {
    if (places != size) {
      throw value.refusal(
          "it has "
              + places
              + " places, but there are "
              + size
              + " agents. Change one to fit the other.");
    }
    SparseGraph.Edges edges = new SparseGraph.Edges(size);
    for (int agent = 0; agent < size; agent++) {
      edges.add(agent, agent - agent % columns + (agent + 1) % columns);
      edges.add(agent, (agent + columns) % size);
    }
    return edges.graph();
  }

  /** Draws until the graph is connected. Each draw skips from one edge straight to the next. */
  private static Graph random(Value value, double probability, int size, long seed) {
    double logMiss = StrictMath.log1p(-probability);
    Random random = new Random(seed);
    for (int draw = 0; draw < MOST_DRAWS; draw++) {
      SparseGraph.Edges edges = new SparseGraph.Edges(size);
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
