package deco.core.paper;

import deco.core.BadInputException;
import deco.core.input.AgentNames;
import deco.core.input.Encodings;
import deco.core.input.Texts;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads a user's list of edges or gossip matrix, and checks it against the paper's conditions. */
final class GraphFile {
  private static final double TOLERANCE = 1e-6;

  private record Line(int number, List<String> fields) {}

  private final Path file;
  private final AgentNames agentNames;

  GraphFile(Path file, AgentNames agentNames) {
    this.file = file;
    this.agentNames = agentNames;
  }

  /** Reads two agents a line. */
  Graph edges() {
    SparseGraph.Edges edges = new SparseGraph.Edges(agentNames.size());
    for (Line line : lines()) {
      if (line.fields().size() != 2) {
        throw refusal(
            "line "
                + line.number()
                + " has "
                + line.fields().size()
                + " fields. Write two agents a line, and start other lines with #");
      }
      edges.add(agent(line, 0), agent(line, 1));
    }
    return connected(edges.graph());
  }

  private int agent(Line line, int field) {
    int agent = agentNames.find(line.fields().get(field));
    if (agent < 0) {
      throw refusal(
          "line " + line.number() + " has an " + agentNames.unknown(line.fields().get(field)));
    }
    return agent;
  }

  /** Reads one row of W a line. */
  Graph matrix() {
    int size = agentNames.size();
    List<Line> lines = lines();
    if (lines.size() != size) {
      throw refusal(
          "it has "
              + lines.size()
              + " rows, but there are "
              + size
              + " agents. Set agents to fit, and start other lines with #");
    }
    int[][] neighbours = new int[size][];
    double[][] weights = new double[size][];
    IntStream.Builder badSums = IntStream.builder();
    IntStream.Builder badDiagonals = IntStream.builder();
    for (int n = 0; n < size; n++) {
      int agent = n;
      double[] row = row(lines.get(n));
      neighbours[n] = IntStream.range(0, size).filter(j -> j != agent && row[j] > 0).toArray();
      weights[n] = Arrays.stream(neighbours[n]).mapToDouble(j -> row[j]).toArray();
      if (Math.abs(Arrays.stream(row).sum() - 1) > TOLERANCE) {
        badSums.add(n);
      }
      if (row[n] == 0 || Arrays.stream(weights[n]).sum() >= 1) {
        badDiagonals.add(n);
      }
    }
    requireNone(
        badSums.build().toArray(), "it is not doubly stochastic. The weights do not sum to 1 for ");
    requireNone(badDiagonals.build().toArray(), "its diagonal must be positive, and is not for ");
    symmetrize(neighbours, weights);
    return connected(new SparseGraph(neighbours, weights));
  }

  /** Refuses a matrix that is not symmetric, and removes what rounding left of a difference. */
  private void symmetrize(int[][] neighbours, double[][] weights) {
    for (int n = 0; n < neighbours.length; n++) {
      for (int slot = 0; slot < neighbours[n].length; slot++) {
        int other = neighbours[n][slot];
        int back = Arrays.binarySearch(neighbours[other], n);
        if (back < 0 || Math.abs(weights[n][slot] - weights[other][back]) > TOLERANCE) {
          throw refusal(
              "it is not symmetric. The "
                  + agentNames.describe(n, other)
                  + " give each other different weights");
        }
        weights[other][back] = weights[n][slot];
      }
    }
  }

  private double[] row(Line line) {
    if (line.fields().size() != agentNames.size()) {
      throw refusal(
          "line "
              + line.number()
              + " has "
              + line.fields().size()
              + " weights, but there are "
              + agentNames.size()
              + " agents");
    }
    return IntStream.range(0, agentNames.size())
        .mapToDouble(column -> weight(line, column))
        .toArray();
  }

  private double weight(Line line, int column) {
    String text = line.fields().get(column);
    String problem =
        "line "
            + line.number()
            + ", column "
            + (column + 1)
            + " has "
            + Texts.quote(text)
            + " where a weight from 0 to 1 belongs";
    try {
      double weight = Double.parseDouble(text.replace(',', '.'));
      if (weight >= 0 && weight <= 1) {
        return weight;
      }
    } catch (NumberFormatException e) {
      throw refusal(problem);
    }
    throw refusal(problem);
  }

  private Graph connected(SparseGraph graph) {
    requireNone(
        graph.unreachable(),
        "it is not connected. No path leads from " + agentNames.describe(0) + " to ");
    return graph;
  }

  private void requireNone(int[] agents, String problem) {
    if (agents.length > 0) {
      throw refusal(problem + agentNames.describe(agents));
    }
  }

  private List<Line> lines() {
    List<Line> lines = new ArrayList<>();
    int number = 0;
    for (String raw : Encodings.read(file).lines().toList()) {
      number++;
      String text = raw.replaceFirst("(^|\\s)#.*", "").strip();
      String separator = Stream.of(";", "\t", ",").filter(text::contains).findFirst().orElse(" +");
      List<String> fields =
          Arrays.stream(text.split(separator))
              .map(field -> field.replace('"', ' ').strip())
              .filter(field -> !field.isEmpty())
              .toList();
      if (!fields.isEmpty()) {
        lines.add(new Line(number, fields));
      }
    }
    return lines;
  }

  private BadInputException refusal(String why) {
    return new BadInputException("Cannot use the graph in " + Texts.quote(file) + ": " + why + ".");
  }
}
