package deco.flink.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.BitSet;
import org.junit.jupiter.api.Test;

class DemandTest {
  private static BitSet agents(int... numbers) {
    BitSet set = new BitSet();
    Arrays.stream(numbers).forEach(set::set);
    return set;
  }

  @Test
  void aSplitIsHeldOnlyIfItFeedsAFullAgentAndNoStarvedOne() {
    Demand demand =
        new Demand(agents(0), agents(), false, false, Long.MIN_VALUE)
            .plus(new Demand(agents(), agents(5), false, false, Long.MIN_VALUE));
    assertThat(demand.holds(agents(0, 1), 0, false)).isTrue();
    assertThat(demand.holds(agents(0, 5), 0, false)).isFalse();
    assertThat(demand.holds(agents(1), 0, false)).isFalse();
  }

  @Test
  void aLongStallOpensEverySplitUntilTheLimit() {
    assertThat(
            new Demand(agents(0), agents(5), true, false, Long.MIN_VALUE)
                .holds(agents(0), 0, false))
        .isFalse();
    assertThat(
            new Demand(agents(0), agents(5), true, true, Long.MIN_VALUE).holds(agents(0), 0, false))
        .isTrue();
    assertThat(
            new Demand(agents(0), agents(5), true, true, Long.MIN_VALUE).holds(agents(5), 0, false))
        .isFalse();
  }

  @Test
  void aSplitThatHoldsATimeRoundBackIsReadThoughItsAgentIsFull() {
    Demand demand = Demand.NONE.plus(new Demand(agents(0), agents(), false, false, 99));
    assertThat(demand.holds(agents(0), 98, false)).isFalse();
    assertThat(demand.holds(agents(0), 99, false)).isTrue();
  }

  @Test
  void onlyASplitThatHoldsTheNextWindowBackMayPassTheLimit() {
    BitSet agents = BitSet.valueOf(new long[] {1});
    Demand atLimit = new Demand(agents, agents, true, true, 100);
    assertThat(atLimit.holds(agents, 99, true)).isFalse();
    assertThat(atLimit.holds(agents, 99, false)).isTrue();
    assertThat(atLimit.holds(agents, 100, true)).isTrue();
  }
}
