package deco.flink.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import org.junit.jupiter.api.Test;

class AdmissionControllerTest {
  /** Each agent's share is half of 8,000 bytes: 50 samples. */
  private final LoopFixture loop = new LoopFixture(InputMode.UNBOUNDED, 32_000);

  @Test
  void anAgentIsFullAboveItsShareAndUntilItIsDownToHalf() {
    loop.offer(50, 0);
    assertThat(loop.channel.demand().full().isEmpty()).isTrue();
    loop.offer(2, 0);
    assertThat(loop.channel.demand().full().stream()).containsExactly(0);
    loop.offer(20, 1, 2, 3);
    assertThat(loop.channel.demand().full().stream()).containsExactly(0);
    loop.offer(10, 1, 2, 3);
    assertThat(loop.channel.demand().full().isEmpty()).isTrue();
  }

  @Test
  void otherSubtasksHearOnlyOfChanges() {
    loop.offer(60, 0);
    assertThat(((Packet.Wants) loop.channel.poll()).demand().full().stream()).containsExactly(0);
    loop.offer(60, 0);
    assertThat(loop.channel.poll()).isNull();
  }

  @Test
  void theReaderGetsTheDemandsOfAllSubtasks() {
    loop.offer(60, 0);
    loop.admission.update(
        1, new Demand(BitSet.valueOf(new long[] {8}), new BitSet(), true, false, Long.MIN_VALUE));
    assertThat(loop.channel.demand().full().stream()).containsExactly(0, 3);
    assertThat(loop.channel.demand().readsAllSplits()).isTrue();
  }

  @Test
  void theBufferIsExhaustedOnlyPastItsLimit() {
    loop.offer(400, 0);
    assertThat(loop.channel.demand().exhausted()).isFalse();
    loop.offer(2, 0);
    assertThat(loop.channel.demand().exhausted()).isTrue();
  }
}
