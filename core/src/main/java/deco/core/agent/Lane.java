package deco.core.agent;

import deco.core.plan.Network;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Consecutive agents that share scratch space. Several lanes can advance at once, since what their
 * agents put out meanwhile is held back.
 */
final class Lane {
  private final Agent.Context context;
  private final List<Agent> due = new ArrayList<>();
  private final List<Runnable> held = new ArrayList<>();
  private boolean holds;

  Lane(Network network, Outputs outputs, WindowSchedule schedule) {
    context =
        Agent.Context.of(
            network,
            new Outputs(
                holding(outputs.predictions()),
                holding(outputs.reports()),
                holding(outputs.messages())),
            schedule);
  }

  private <T> Consumer<T> holding(Consumer<T> output) {
    return value -> {
      if (holds) {
        held.add(() -> output.accept(value));
      } else {
        output.accept(value);
      }
    };
  }

  Agent.Context context() {
    return context;
  }

  void add(Agent agent) {
    due.add(agent);
  }

  /** Makes one transition of each agent that was added. Any one thread may call it. */
  void advance() {
    holds = true;
    due.forEach(Agent::advance);
    due.clear();
    holds = false;
  }

  /** Passes on what has been held back. */
  void release() {
    held.forEach(Runnable::run);
    held.clear();
  }
}
