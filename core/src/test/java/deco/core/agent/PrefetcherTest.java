package deco.core.agent;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Fixtures;
import deco.core.Prediction;
import deco.core.Sample;
import deco.core.plan.Network;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PrefetcherTest {
  private static final int AGENTS = Prefetcher.FEWEST_AGENTS + 3;
  private static final int ROUNDS = 5;

  /** Samples that come in the reverse order of the agents lead to no prefetch. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "dimension=20",
        "dimension=16 graph=none",
        "dimension=1 loss=linear",
        "dimension=15 track=true",
        "dimension=3 learner=adaptive"
      })
  void changesNoPrediction(String settings) {
    Network network = Fixtures.network("gamma=0.5 agents=" + AGENTS + " " + settings);
    List<Sample> samples = Fixtures.samples(AGENTS, network.dimension(), ROUNDS * AGENTS, 1);
    Set<Prediction> inOrder = new HashSet<>();
    Simulator.run(network, samples, inOrder::add);

    Set<Prediction> reversed = new HashSet<>();
    Simulator.run(
        network,
        samples.stream().sorted(Comparator.comparingInt(Sample::agent).reversed()).toList(),
        reversed::add);

    assertThat(inOrder).hasSize(samples.size());
    assertThat(inOrder.equals(reversed)).isTrue();
  }
}
