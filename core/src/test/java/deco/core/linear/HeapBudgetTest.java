package deco.core.linear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import deco.core.BadInputException;
import deco.core.input.Settings;
import deco.core.paper.Graph;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HeapBudgetTest {
  private static final int FEATURES = 10_000;

  private final Graph graph =
      Network.of(Settings.of(Map.of("agents", "1", "dimension", "2"), LearnerSettings.ALL)).graph();

  private SparseSums filled(HeapBudget budget) {
    SparseSums sums = new SparseSums(graph, 0, FEATURES, budget, Retention.ALL);
    IntStream.range(0, FEATURES).forEach(sums::slot);
    return sums;
  }

  /**
   * Returns the budget of some agents, where a third of the heap has room for one table and not for
   * two.
   */
  private static HeapBudget budget(int agents, int agentsInJvm) {
    HeapBudget budget = new HeapBudget(3 << 20, agentsInJvm);
    IntStream.range(0, agents).forEach(agent -> budget.addAgent());
    return budget;
  }

  @Test
  void tablesCountTogetherOnlyIfTheyShareABudget() {
    HeapBudget budget = budget(2, 2);
    SparseSums first = filled(budget);

    assertThatThrownBy(() -> filled(budget))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("more than 1 MB");
    assertThat(filled(budget(2, 2)).size()).isEqualTo(first.size());
  }

  @Test
  void someAgentsLeaveRoomForTheOthersInTheirJvm() {
    assertThatThrownBy(() -> filled(budget(1, 2)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("a third of the heap");
  }
}
