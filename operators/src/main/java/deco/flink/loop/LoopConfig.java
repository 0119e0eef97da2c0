package deco.flink.loop;

import deco.core.agent.StateTransfer;
import deco.core.plan.Network;
import deco.core.plan.RuntimeConfig;
import java.io.Serializable;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.runtime.execution.Environment;

/**
 * What every subtask of the agent operator is configured with.
 *
 * @param name tells this loop from others in the same job
 */
record LoopConfig(
    String name,
    Network network,
    RuntimeConfig runtime,
    AgentKeyAssigner keyAssigner,
    InputMode inputMode,
    StateTransfer transfer)
    implements Serializable {
  /**
   * Returns the configuration of a running subtask, whose TaskManager may run another in each of
   * its slots.
   */
  LoopConfig running(Network resumed, Environment task) {
    int slots = task.getTaskManagerInfo().getConfiguration().get(TaskManagerOptions.NUM_TASK_SLOTS);
    int ofSubtask = (resumed.size() - 1) / task.getTaskInfo().getNumberOfParallelSubtasks() + 1;
    int inJvm = (int) Math.min(resumed.size(), (long) slots * ofSubtask);
    return new LoopConfig(
        name, resumed.sharingHeapAmong(inJvm), runtime, keyAssigner, inputMode, transfer);
  }
}
