package deco.flink.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;

class DirectChannelTest {
  private static Packet.Gossip gossip(int key) {
    return new Packet.Gossip(key, List.of());
  }

  @Test
  void gossipSentAfterASnapshotDoesNotReachASubtaskThatHasYetToTakeIt() {
    List<Packet.Gossip> ofA = new ArrayList<>();
    List<Packet.Gossip> ofB = new ArrayList<>();
    try (DirectChannel a = DirectChannel.open(ofA::add);
        DirectChannel b = DirectChannel.open(ofB::add)) {
      assertThat(a.trySend(b, gossip(1))).isTrue();
      a.onSnapshot(7);
      assertThat(a.trySend(b, gossip(2))).isFalse();
      assertThat(b.trySend(a, gossip(3))).isTrue();
      // Checkpoint 7 was given up before it reached b.
      b.onSnapshot(8);
      assertThat(a.trySend(b, gossip(4))).isTrue();
      assertThat(b.trySend(a, gossip(5))).isFalse();
    }
    assertThat(ofA).containsExactly(gossip(3));
    assertThat(ofB).containsExactly(gossip(1), gossip(4));
  }

  @Test
  void aSubtaskThatHasEndedIsNotFoundAndFailsNoSender() {
    DirectChannel ended =
        DirectChannel.open(
            gossip -> {
              throw new RejectedExecutionException();
            });
    assertThat(DirectChannel.find(ended.id())).isSameAs(ended);
    ended.close();
    assertThat(DirectChannel.find(ended.id())).isNull();
    try (DirectChannel sender = DirectChannel.open(gossip -> {})) {
      assertThat(sender.trySend(ended, gossip(1))).isFalse();
    }
  }
}
