package deco.flink.loop;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Prediction;
import deco.core.Sample;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AgentDriverTest {
  private static final int ROUNDS = 20;

  /** One of two subtasks, with two of the ring's four agents and all of their samples. */
  private static final class Half {
    final LoopFixture loop = new LoopFixture(InputMode.UNBOUNDED, 1_000_000);
    final List<Prediction> predictions = new ArrayList<>();
    final AgentDriver driver;

    Half(int index) {
      driver =
          new AgentDriver(
              new Subtask(loop.config, index, 2, loop.channel, loop, report -> {}),
              null,
              detailed -> predictions.add(detailed.prediction()));
      for (int i = 0; i < 2 * ROUNDS; i++) {
        driver.take(Sample.dense(2 * index + i % 2, new double[] {1, i}, 3));
      }
    }

    List<Packet> takePosted() {
      return Stream.generate(loop.channel::poll).takeWhile(Objects::nonNull).toList();
    }
  }

  @Test
  void underBackpressureGossipIsKeptAndItsRoundWaitsForTheOperatorToReadAgain() {
    Half slow = new Half(0);
    Half other = new Half(1);
    slow.takePosted().forEach(other.driver::receive);
    List<Prediction> before = List.copyOf(slow.predictions);

    other.takePosted().forEach(packet -> slow.driver.receiveForLater((Packet.Gossip) packet));
    assertThat(slow.predictions).isEqualTo(before);
    List<Packet> posted = slow.takePosted();
    assertThat(posted).singleElement().isInstanceOf(Packet.Resume.class);

    slow.driver.receive(posted.get(0));
    assertThat(slow.predictions).hasSizeGreaterThan(before.size());
    for (int round = 0; round < ROUNDS; round++) {
      for (Half sender : List.of(slow, other)) {
        Half receiver = sender == slow ? other : slow;
        sender
            .takePosted()
            .forEach(
                packet ->
                    (packet instanceof Packet.Resume ? sender : receiver).driver.receive(packet));
      }
    }
    assertThat(slow.predictions).hasSize(2 * ROUNDS);
    assertThat(other.predictions).hasSize(2 * ROUNDS);
  }
}
