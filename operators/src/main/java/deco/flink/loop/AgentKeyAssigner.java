package deco.flink.loop;

import deco.core.Input;
import deco.core.Sample;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;

/**
 * Gives each agent a key such that consecutive agents fall into consecutive key groups. Each
 * subtask then has one range of agents at any parallelism, and most neighbours share it. Saved
 * state is found by these keys, so the way they are chosen must never change.
 */
final class AgentKeyAssigner implements Serializable {
  private static final long serialVersionUID = 1;

  private final int keyGroups;
  private final Integer[] agentKeys;
  private final int[] groupKeys;

  /**
   * Tries the keys 0, 1, 2 and so on, and gives each to the next agent of the key group that it
   * hashes to.
   */
  AgentKeyAssigner(int agents, int keyGroups) {
    this.keyGroups = keyGroups;
    agentKeys = new Integer[agents];
    groupKeys = new int[keyGroups];
    Arrays.fill(groupKeys, -1);
    int[] next = IntStream.range(0, keyGroups).map(this::firstAgentOfGroup).toArray();
    for (int key = 0, missing = agents + keyGroups; missing > 0; key++) {
      int group = KeyGroupRangeAssignment.assignToKeyGroup(key, keyGroups);
      if (groupKeys[group] < 0) {
        groupKeys[group] = key;
        missing--;
      }
      if (next[group] < firstAgentOfGroup(group + 1)) {
        agentKeys[next[group]++] = key;
        missing--;
      }
    }
  }

  private int firstAgentOfGroup(int group) {
    return (int) (((long) group * agentKeys.length + keyGroups - 1) / keyGroups);
  }

  private int firstGroup(int subtask, int parallelism) {
    return subtask == parallelism
        ? keyGroups
        : KeyGroupRangeAssignment.computeKeyGroupRangeForOperatorIndex(
                keyGroups, parallelism, subtask)
            .getStartKeyGroup();
  }

  Integer keyOfAgent(int agent) {
    return agentKeys[agent];
  }

  /**
   * Returns the key of a sample's agent. Whatever has no agent goes with agent 0, to be refused.
   */
  Integer keyOf(Input input) {
    int agent = input instanceof Sample sample ? sample.agent() : 0;
    return agentKeys[agent >= 0 && agent < agentKeys.length ? agent : 0];
  }

  /** Returns a key that reaches a subtask, even one without agents. */
  int keyOfSubtask(int subtask, int parallelism) {
    return groupKeys[firstGroup(subtask, parallelism)];
  }

  /** Returns a subtask's first agent; the next subtask's is one past its last. */
  int firstAgent(int subtask, int parallelism) {
    return firstAgentOfGroup(firstGroup(subtask, parallelism));
  }

  int subtaskOf(int agent, int parallelism) {
    return KeyGroupRangeAssignment.computeOperatorIndexForKeyGroup(
        keyGroups, parallelism, (int) ((long) agent * keyGroups / agentKeys.length));
  }
}
