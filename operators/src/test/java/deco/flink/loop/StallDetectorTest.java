package deco.flink.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.junit.jupiter.api.Test;

class StallDetectorTest {
  private static final long START = 1_000_000;

  private LoopFixture loop;
  private StallDetector detector;

  private void start(InputMode mode) {
    loop = new LoopFixture(mode, 32_000);
    detector = new StallDetector(loop.task, loop.group);
    loop.offer(3, 0, 1, 3);
    check(0);
  }

  private boolean check(long millis) {
    return detector.check(START + millis, loop.admission, loop.channel.demand());
  }

  @Test
  void aStallOpensTheAgentsSplitsThenAllAndThenWarnsOnceAMinute() {
    start(InputMode.UNBOUNDED);
    assertThat(loop.channel.demand().starved().isEmpty()).isTrue();
    check(2999);
    assertThat(loop.channel.demand().starved().stream()).containsExactly(2);
    assertThat(loop.channel.demand().readsAllSplits()).isFalse();
    assertThat(detector.stalledAgent()).isEqualTo(-1);
    check(4999);
    assertThat(loop.channel.demand().readsAllSplits()).isTrue();
    assertThat(detector.stalledAgent()).isEqualTo(2);
    assertThat(loop.events).isEmpty();
    check(5000);
    check(64_999);
    assertThat(loop.events)
        .singleElement()
        .asString()
        .contains("Round 0 is waiting for samples of agent 2");
    check(65_000);
    assertThat(loop.events).hasSize(2);
    assertThat(((Counter) loop.metrics.get("waitingMillis")).getCount()).isEqualTo(65_000);
    assertThat(((Gauge<?>) loop.metrics.get("stalledMillis")).getValue()).isEqualTo(65_000L);
  }

  @Test
  void anAgentThatIsSlowButMovesOnIsNoStall() {
    start(InputMode.UNBOUNDED);
    loop.offer(1, 2);
    assertThat(check(6000)).isTrue();
    assertThat(loop.events).isEmpty();
    loop.offer(2, 2);
    assertThat(check(12_000)).isFalse();
  }

  @Test
  void atTheBufferLimitBoundedInputFailsAndUnboundedInputWarns() {
    start(InputMode.BOUNDED);
    loop.offer(500, 0);
    assertThatThrownBy(() -> check(5000)).hasMessageContainingAll("agent 2", "buffer-limit");
    start(InputMode.UNBOUNDED);
    loop.offer(500, 0);
    check(5000);
    assertThat(loop.events).singleElement().asString().contains("agent 2", "buffer-limit");
  }
}
