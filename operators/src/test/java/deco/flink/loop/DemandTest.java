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
        new Demand(agents(0), agents(), false, false)
            .plus(new Demand(agents(), agents(5), false, false));
    assertThat(demand.holds(agents(0, 1))).isTrue();
    assertThat(demand.holds(agents(0, 5))).isFalse();
    assertThat(demand.holds(agents(1))).isFalse();
  }

  @Test
  void aLongStallOpensEverySplitUntilTheLimit() {
    assertThat(new Demand(agents(0), agents(5), true, false).holds(agents(0))).isFalse();
    assertThat(new Demand(agents(0), agents(5), true, true).holds(agents(0))).isTrue();
    assertThat(new Demand(agents(0), agents(5), true, true).holds(agents(5))).isFalse();
  }
}
