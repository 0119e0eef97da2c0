package deco.core.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import deco.core.Fixtures;
import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.linear.LinearModel;
import deco.core.metrics.Progress;
import deco.core.plan.Network;
import deco.core.plan.RuntimeConfig;
import deco.core.plan.TheoremConditions;
import deco.core.state.Binary;
import deco.core.state.VersionedInput;
import java.io.DataInput;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TheoryTest {
  @Test
  void constantsMatchAnIndependentImplementation() {
    List<String[]> rows = Fixtures.referenceTable("theory.tsv").toList();
    assertThat(rows).hasSize(12);
    for (String[] row : rows) {
      Network network =
          Fixtures.network(
              "gamma=theory graph="
                  + row[0]
                  + " agents="
                  + row[1]
                  + " compressor="
                  + row[2]
                  + " dimension="
                  + row[3]);
      Theory theory = network.theory();
      double[] found = {
        1 - theory.gap(),
        theory.alpha(),
        network.gamma(),
        theory.leastRate(Potential.KT, network.gamma()),
        theory.leastRate(Potential.SE, network.gamma())
      };
      for (int i = 0; i < found.length; i++) {
        assertThat(found[i])
            .as(String.join(" ", row))
            .isCloseTo(Double.parseDouble(row[4 + i]), withinPercentage(1e-6));
      }
    }
  }

  @Test
  void theBoundIsThatOfCorollaryOne() {
    Theory theory = new Theory(4, 1, 0);
    double network = 3 * 2.25 / 2 * 2 * 10;
    assertThat(theory.regretBound(Potential.SE, 1, 100, 2))
        .isCloseTo(
            2 * Math.sqrt(101 * Math.log(1 + 101 * 101 * 4))
                + 1
                - 1 / Math.sqrt(101)
                + network * 12 * Math.exp(1.5),
            within(1e-9));
    assertThat(theory.regretBound(Potential.KT, 1, 100, 2))
        .isCloseTo(
            2 * Math.sqrt(202 * Math.log(1 + 2 * Math.exp(2) * Math.PI * 10100 * 4))
                + 1
                - 1 / (Math.E * Math.sqrt(100 * Math.PI))
                + network * 48 * (3 + 4 / Math.log(2)),
            within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"identity", "quantize:2", "quantize:5", "top-k:1", "random-k:3", "low-rank:1"})
  void theLyapunovQuantityContractsAtTheTheoremsGamma(String compressor) throws IOException {
    for (String graph : List.of("ring", "star", "complete")) {
      Network network =
          Fixtures.network(
              "agents=6 dimension=9 gamma=theory graph=" + graph + " compressor=" + compressor);
      CodecWorkspace workspace = new CodecWorkspace(network.compressor(), 9);
      Random random = new Random(4);
      SharedVector[] copies =
          Stream.generate(() -> new SharedVector(workspace)).limit(6).toArray(SharedVector[]::new);
      Arrays.stream(copies)
          .forEach(copy -> Vectors.add(copy.state(), 1, Fixtures.gaussian(random, 9, 1)));
      int draws = compressor.startsWith("random") ? 100 : 1;
      for (int substep = 0; substep < 20; substep++) {
        double before = lyapunov(network, copies);
        double expected = 0;
        SharedVector[] next = copies;
        for (int draw = 0; draw < draws; draw++) {
          next = substep(network, workspace, copies, random);
          expected += lyapunov(network, next) / draws;
        }
        assertThat(expected)
            .isLessThanOrEqualTo(
                (1 - network.gamma() * network.theory().gap() / 2) * before + 1e-14);
        copies = next;
      }
    }
  }

  private static SharedVector[] substep(
      Network network, CodecWorkspace workspace, SharedVector[] before, Random random)
      throws IOException {
    SharedVector[] after = new SharedVector[before.length];
    for (int n = 0; n < after.length; n++) {
      after[n] = new SharedVector(workspace);
      after[n].read(VersionedInput.current(Binary.toBytes(before[n]::write)));
    }
    SharedVector.substep(after, network.graph(), random.nextLong(), network.gamma());
    return after;
  }

  private static double lyapunov(Network network, SharedVector[] copies) throws IOException {
    double[] mean = Vectors.mean(Arrays.stream(copies).map(SharedVector::state).toList());
    double disagreement = 0;
    double residual = 0;
    for (SharedVector copy : copies) {
      DataInput saved = VersionedInput.current(Binary.toBytes(copy::write));
      disagreement += Math.pow(Vectors.distance(copy.state(), mean), 2);
      residual +=
          Math.pow(Vectors.distance(Binary.readDoubles(saved), Binary.readDoubles(saved)), 2);
    }
    return Math.sqrt(disagreement) + network.theory().chi() * Math.sqrt(residual);
  }

  /** Each adversary sees an agent's model, by way of predictions, before it picks the gradient. */
  @ParameterizedTest
  @CsvSource({"se,against", "kt,against", "se,lure", "kt,lure", "se,split", "kt,split"})
  void regretOnAdversarialLinearLossesIsWithinTheBound(String potential, String adversary) {
    int rounds = 60;
    Network network =
        Fixtures.network(
            "agents=4 dimension=2 loss=linear compressor=quantize:6 gamma=theory schedule=theory"
                + " evaluate=true potential="
                + potential);
    assertThat(TheoremConditions.unmetConditions(network)).isEmpty();
    double[] last = new double[1];
    Simulator simulator =
        new Simulator(
            network, RuntimeConfig.DEFAULT, prediction -> last[0] = prediction.prediction());
    double[] sum = new double[2];
    for (int round = 0; round < rounds; round++) {
      for (int agent = 0; agent < 4; agent++) {
        simulator.offer(Sample.dense(agent, new double[] {1, 0}, Double.NaN));
        double[] gradient =
            switch (adversary) {
              case "against" -> new double[] {last[0] >= 0 ? 0.8 : -0.8, 0.6};
              case "lure" -> new double[] {round < rounds / 2 ? -1 : 1, 0};
              default -> new double[] {agent < 2 ? 1 : -1, 0};
            };
        Vectors.add(sum, 0.25, gradient);
        simulator.offer(Sample.dense(agent, gradient, 0));
      }
    }
    Progress end = simulator.finish().now();
    for (double norm : new double[] {0, 1, 1e3, 1e9}) {
      double regret = end.networkLoss() + norm * Vectors.norm(sum);
      assertThat(regret)
          .isLessThanOrEqualTo(TheoremConditions.regretBound(network, rounds, norm).orElseThrow());
    }
    // Far tighter than the bound: with this much gossip, the network loses at most its endowment.
    assertThat(end.networkLoss()).isLessThanOrEqualTo(1.001);
  }

  @Test
  void unmetConditionsAreNamed() {
    assertThat(TheoremConditions.unmetConditions(Fixtures.network("dimension=20 gamma=0.5")))
        .containsExactly(
            "gamma is 0.5, above the theorem's 0.023083",
            "the schedule must be linear:C with C at least 3982.39");
  }

  @ParameterizedTest
  @ValueSource(strings = {"absolute", "quantile:0.8", "huber:0.02", "logistic", "hinge"})
  void theComparatorIsNoWorseThanAnyModelOfAFineGrid(String name) {
    Loss.Scalar loss = (Loss.Scalar) Fixtures.network("dimension=2 gamma=1 loss=" + name).loss();
    Random random = new Random(5);
    List<Sample> rows =
        Fixtures.samples(2, 2, 60, 5).stream()
            .map(
                row ->
                    loss.classifies()
                        ? Sample.dense(
                            row.agent(),
                            row.values(),
                            Math.signum(row.label() + random.nextGaussian()))
                        : row)
            .toList();
    double best = Double.POSITIVE_INFINITY;
    for (double a = -3; a <= 3; a += 0.02) {
      for (double b = -3; b <= 3; b += 0.02) {
        LinearModel model = new LinearModel.UnitBall(new double[] {a, b});
        best =
            Math.min(
                best,
                rows.stream()
                    .mapToDouble(row -> loss.value(Fixtures.score(model, row), row.label()) / 2)
                    .sum());
      }
    }
    assertThat(BestFixedModel.best(loss, 2, 2, 1, rows).loss())
        .isBetween(0.95 * best, best * (1 + 1e-6));
  }
}
