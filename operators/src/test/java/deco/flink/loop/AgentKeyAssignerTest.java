package deco.flink.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AgentKeyAssignerTest {
  @ParameterizedTest
  @CsvSource({"1,4", "2,3", "20,1", "20,3", "20,128", "1000,7"})
  void eachSubtaskOwnsTheKeysOfOneRangeOfAgents(int agents, int parallelism) {
    AgentKeyAssigner keyAssigner = new AgentKeyAssigner(agents, 128);
    assertThat(keyAssigner.firstAgent(0, parallelism)).isZero();
    assertThat(keyAssigner.firstAgent(parallelism, parallelism)).isEqualTo(agents);
    assertThat(IntStream.range(0, agents).mapToObj(keyAssigner::keyOfAgent))
        .doesNotHaveDuplicates();
    for (int subtask = 0; subtask < parallelism; subtask++) {
      assertThat(
              KeyGroupRangeAssignment.assignKeyToParallelOperator(
                  keyAssigner.keyOfSubtask(subtask, parallelism), 128, parallelism))
          .isEqualTo(subtask);
      for (int agent = keyAssigner.firstAgent(subtask, parallelism);
          agent < keyAssigner.firstAgent(subtask + 1, parallelism);
          agent++) {
        assertThat(
                KeyGroupRangeAssignment.assignKeyToParallelOperator(
                    keyAssigner.keyOfAgent(agent), 128, parallelism))
            .isEqualTo(keyAssigner.subtaskOf(agent, parallelism))
            .isEqualTo(subtask);
      }
    }
  }
}
