package deco.flink.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlacementTest {
  @ParameterizedTest
  @CsvSource({"1,4", "2,3", "20,1", "20,3", "20,128", "1000,7"})
  void eachSubtaskOwnsTheKeysOfOneRangeOfAgents(int agents, int parallelism) {
    Placement placement = new Placement(agents, 128);
    assertThat(placement.firstAgent(0, parallelism)).isZero();
    assertThat(placement.firstAgent(parallelism, parallelism)).isEqualTo(agents);
    assertThat(IntStream.range(0, agents).mapToObj(placement::keyOfAgent)).doesNotHaveDuplicates();
    for (int subtask = 0; subtask < parallelism; subtask++) {
      assertThat(
              KeyGroupRangeAssignment.assignKeyToParallelOperator(
                  placement.keyOfSubtask(subtask, parallelism), 128, parallelism))
          .isEqualTo(subtask);
      for (int agent = placement.firstAgent(subtask, parallelism);
          agent < placement.firstAgent(subtask + 1, parallelism);
          agent++) {
        assertThat(
                KeyGroupRangeAssignment.assignKeyToParallelOperator(
                    placement.keyOfAgent(agent), 128, parallelism))
            .isEqualTo(placement.subtaskOf(agent, parallelism))
            .isEqualTo(subtask);
      }
    }
  }
}
