package deco.core.linear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import deco.core.input.Settings;
import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import deco.core.paper.Graph;
import deco.core.paper.Message;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.core.state.Binary;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Tables that drop coordinates, on a ring of three. */
class EvictionTest {
  private static final int LIMIT = 512;
  private static final int DIMENSION = 1 << 20;
  private static final int LISTED = 3;

  private final Graph graph =
      Network.of(Settings.of(Map.of("agents", "3", "dimension", "2"), LearnerSettings.ALL)).graph();
  private final List<SparseSums> agents = IntStream.range(0, 3).mapToObj(this::table).toList();

  private SparseSums table(int agent) {
    HeapBudget budget = new HeapBudget(1L << 30, 1);
    budget.addAgent();
    return new SparseSums(graph, agent, DIMENSION, budget, new Retention(LIMIT, LISTED));
  }

  private void see(int agent, int coordinate) {
    agents.get(agent).add(agents.get(agent).slot(coordinate), 1, 1, 0);
  }

  private void gossip() throws IOException {
    List<Message> messages = new ArrayList<>();
    for (SparseSums sums : agents) {
      BitWriter out = new BitWriter();
      sums.send(out);
      // Stored, so that its bits are read and not what they decode to.
      byte[] stored = Binary.toBytes(new Message(messages.size(), 0, out)::write);
      messages.add(Message.read(new DataInputStream(new ByteArrayInputStream(stored))));
    }
    for (int agent = 0; agent < 3; agent++) {
      for (Message message : messages) {
        if (message.sender() != agent) {
          BitReader in = message.open(new BitReader());
          agents.get(agent).receive(graph.slot(agent, message.sender()), in);
          in.expectEnd();
        }
      }
      agents.get(agent).mix(0.8);
    }
  }

  @Test
  void whatCameOnceGivesWayAndWhatRecursKeepsItsSums() throws IOException {
    see(0, 1);
    for (int round = 0; round < 3000; round++) {
      see(round % 3, 1000 + round);
      see(0, round % 20 == 0 ? 7 : 8);
      gossip();
    }
    for (SparseSums sums : agents) {
      assertThat(sums.size()).isLessThan(LIMIT / 4);
      assertThat(sums.find(1000)).isNegative();
      assertThat(sums.find(1)).as("a listed feature").isNotNegative();
    }
    assertThat(agents.stream().mapToDouble(sums -> sums.sum(sums.find(7), SparseSums.G)).sum())
        .isCloseTo(150, within(1e-6));
  }

  @Test
  void theLimitHoldsAndWhatIsSentIsReadRightAlthoughAgentsDropAtDifferentTimes()
      throws IOException {
    Random random = new Random(1);
    int most = 0;
    for (int round = 0; round < 4000; round++) {
      for (int agent = 0; agent < 3; agent++) {
        see(agent, LISTED + random.nextInt(20 + round / 4));
        // Changes too small to send make the agents' clocks differ.
        agents
            .get(agent)
            .add(agents.get(agent).slot(10_000 + random.nextInt(1 + 100 * agent)), 1e-9, 0, 0);
      }
      gossip();
      most = Math.max(most, agents.get(0).size());
      for (int agent = 0; agent < 3; agent++) {
        assertCopiesAreRightOrUnknown(agent);
      }
    }
    assertThat(most).isBetween(LIMIT * 3 / 4, LIMIT + 16);
  }

  /** An agent's copy of a neighbour's tracker is that tracker, or zero if it has been dropped. */
  private void assertCopiesAreRightOrUnknown(int agent) {
    SparseSums sums = agents.get(agent);
    SparseSums neighbour = agents.get((agent + 1) % 3);
    int offset = SparseSums.SUMS * (graph.slot(agent, (agent + 1) % 3) + 1);
    int[] wrong =
        IntStream.range(0, sums.size())
            .filter(
                slot -> {
                  float copy = sums.trackers[sums.own(slot) + offset];
                  int there = neighbour.find(sums.coordinate(slot));
                  return copy != 0
                      && (there < 0 || copy != neighbour.trackers[neighbour.own(there)]);
                })
            .toArray();
    assertThat(wrong).isEmpty();
  }
}
