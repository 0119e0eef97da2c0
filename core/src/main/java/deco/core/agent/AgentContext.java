package deco.core.agent;

import deco.core.engine.Engine;
import deco.core.linear.Task;
import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import deco.core.plan.Network;
import java.util.function.IntFunction;

/**
 * The scratch space, the outputs and the schedule of time rounds that the agents of one thread
 * share.
 */
record AgentContext(
    Task task,
    IntFunction<Engine> engines,
    BitWriter writer,
    BitReader reader,
    Outputs outputs,
    WindowSchedule schedule) {
  static AgentContext of(Network network, Outputs outputs, WindowSchedule schedule) {
    return new AgentContext(
        network.predictor().task(),
        network.pipeline().engine().engines(network.engineSetup()),
        new BitWriter(),
        new BitReader(),
        outputs,
        schedule);
  }
}
