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
    assertThat(demand.holds(agents(0, 1), 0)).isTrue();
    assertThat(demand.holds(agents(0, 5), 0)).isFalse();
    assertThat(demand.holds(agents(1), 0)).isFalse();
  }

  @Test
  void aLongStallOpensEverySplitUntilTheLimit() {
    assertThat(new Demand(agents(0), agents(5), true, false, Long.MIN_VALUE).holds(agents(0), 0))
        .isFalse();
    assertThat(new Demand(agents(0), agents(5), true, true, Long.MIN_VALUE).holds(agents(0), 0))
        .isTrue();
    assertThat(new Demand(agents(0), agents(5), true, true, Long.MIN_VALUE).holds(agents(5), 0))
        .isFalse();
  }

  @Test
  void aSplitThatHoldsATimeRoundBackIsReadThoughItsAgentIsFull() {
    Demand demand = Demand.NONE.plus(new Demand(agents(0), agents(), false, false, 99));
    assertThat(demand.holds(agents(0), 98)).isFalse();
    assertThat(demand.holds(agents(0), 99)).isTrue();
  }
}
