package deco.core.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import deco.core.BadInputException;
import deco.core.input.AgentNames;
import deco.core.input.Value;
import deco.core.plan.LearnerSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GraphTest {
  @TempDir Path directory;

  private static Graph graph(String name, String agents) {
    return GraphSpec.parse(new Value(LearnerSettings.GRAPH, name))
        .build(AgentNames.parse(new Value(LearnerSettings.AGENTS, agents)), 0);
  }

  private Graph fromFile(String kind, String text, String agents) throws IOException {
    return graph(kind + ":" + Files.writeString(directory.resolve("graph"), text), agents);
  }

  @ParameterizedTest
  @CsvSource({
    "ring,2",
    "ring,3",
    "ring,9",
    "path,2",
    "path,8",
    "star,7",
    "complete,6",
    "torus:2x3,6",
    "torus:1x5,5",
    "torus:4x5,20",
    "erdos-renyi:0.2,30",
    "erdos-renyi:1,5",
    "'circulant:1,3,10',20"
  })
  void isAGossipMatrixWithTheSpectrumOfTheDenseOne(String name, int size) {
    Graph graph = graph(name, "" + size);
    DMatrixRMaj dense = new DMatrixRMaj(size, size);
    for (int n = 0; n < size; n++) {
      assertThat(graph.outwardWeight(n)).isLessThan(1);
      dense.set(n, n, 1 - graph.outwardWeight(n));
      for (int slot = 0; slot < graph.degree(n); slot++) {
        int other = graph.neighbour(n, slot);
        assertThat(graph.slot(n, other)).isEqualTo(slot);
        assertThat(graph.weight(n, slot))
            .isPositive()
            .isEqualTo(graph.weight(other, graph.slot(other, n)));
        dense.set(n, other, graph.weight(n, slot));
      }
    }
    var eigen = DecompositionFactory_DDRM.eig(size, false, true);
    eigen.decompose(dense);
    double[] sizes =
        IntStream.range(0, size)
            .mapToDouble(i -> Math.abs(eigen.getEigenvalue(i).real))
            .sorted()
            .toArray();
    assertThat(graph.spectrum().rho()).isCloseTo(sizes[size - 2], within(1e-10));
  }

  @Test
  void findsTheGapOfTenThousandAgents() throws IOException {
    String ring =
        IntStream.range(0, 10_000)
            .mapToObj(n -> n + " " + (n + 1) % 10_000)
            .collect(Collectors.joining("\n"));
    assertThat(fromFile("edges", ring, "10000").spectrum().gap())
        .isCloseTo(Graph.ring(10_000).spectrum().gap(), withinPercentage(1e-5));
    assertThat(graph("torus:100x100", "10000").spectrum().gap())
        .isCloseTo(0.4 * (1 - Math.cos(Math.PI / 50)), withinPercentage(1e-6));
    assertThat(graph("star", "10000").spectrum().gap()).isCloseTo(1e-4, withinPercentage(1e-6));
  }

  @Test
  void aNegativeEigenvalueCanSetTheGap() throws IOException {
    assertThat(fromFile("matrix", "0.1 0.9\n0.9 0.1", "2").spectrum().rho())
        .isCloseTo(0.8, within(1e-12));
  }

  @Test
  void readsEdgesByNameAsSpreadsheetsSaveThem() throws IOException {
    assertThat(
            fromFile("edges", "\uFEFF# sites\r\n\"a\";\"b c\"\r\n\r\nb c;d\r\nd;b c\r\n", "a,b c,d")
                .checksum())
        .isEqualTo(graph("path", "3").checksum());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "edges | a b | not connected. No path leads from agent 'a' to agent 'c'",
        "edges | a b/b x | line 2 has an unknown agent 'x'",
        "matrix | .5 .5 0/.25 .5 .25/0 .5 .5 | not symmetric. The agents 'a', 'b'",
        "matrix | .5 .5 0/.5 .4 .2/0 .2 .8 | do not sum to 1 for agent 'b'",
        "matrix | .5 .5 0/.5 0 .5/0 .5 .5 | must be positive, and is not for agent 'b'",
        "matrix | .5 .5 0/.5 .5 0/0 0 1 | to agent 'c'",
        "matrix | .5 .5 0/.5 -1 0/0 0 1 | line 2, column 2",
        "matrix | 1 0/0 1 | 2 rows, but there are 3 agents"
      })
  void aRefusalNamesWhoIsAtFault(String kind, String lines, String message) {
    assertThatThrownBy(() -> fromFile(kind, lines.replace('/', '\n'), "a,b,c"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
