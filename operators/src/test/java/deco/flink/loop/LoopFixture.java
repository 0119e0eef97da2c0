package deco.flink.loop;

import deco.core.Sample;
import deco.core.agent.AgentGroup;
import deco.core.agent.Outputs;
import deco.core.agent.StateTransfer;
import deco.core.agent.WindowSchedule;
import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.core.plan.RuntimeConfig;
import deco.flink.metrics.EventCounter;
import deco.flink.metrics.JobEvent;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.JobID;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.Metric;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.SimpleCounter;
import org.apache.flink.metrics.groups.UnregisteredMetricsGroup;
import org.apache.flink.runtime.executiongraph.ExecutionAttemptID;
import org.apache.flink.runtime.metrics.scope.ScopeFormat;

/** One subtask's parts without a Flink job, with its metrics and events at hand. */
final class LoopFixture extends UnregisteredMetricsGroup {
  final Map<String, Metric> metrics = new HashMap<>();
  final List<JobEvent> events = new ArrayList<>();
  final LoopConfig config;
  final FeedbackChannel channel;
  final Subtask task;
  final AgentGroup group;
  final AdmissionController admission;
  private final Map<String, String> variables;

  /** Makes subtask 0 of 2, but gives it all of a ring of four agents. */
  LoopFixture(InputMode mode, long bufferLimit) {
    variables =
        Map.of(
            ScopeFormat.SCOPE_JOB_ID,
            new JobID().toString(),
            ScopeFormat.SCOPE_TASKMANAGER_ID,
            "tm",
            ScopeFormat.SCOPE_TASK_ATTEMPT_ID,
            ExecutionAttemptID.randomId().toString(),
            ScopeFormat.SCOPE_TASK_SUBTASK_INDEX,
            "0");
    Network network =
        Network.of(
            Settings.of(
                Map.of("agents", "4", "dimension", "2", "gamma", "0.5"), LearnerSettings.ALL));
    config =
        new LoopConfig(
            "test",
            network,
            new RuntimeConfig(Duration.ofSeconds(10), bufferLimit),
            new AgentKeyAssigner(4, 128),
            mode,
            StateTransfer.NONE);
    channel = FeedbackChannel.join("test", this, FeedbackChannel.Role.OPERATOR, 2);
    group =
        new AgentGroup(
            network,
            0,
            4,
            new Outputs(prediction -> {}, report -> {}, message -> {}),
            new WindowSchedule(0, 1));
    task = new Subtask(config, 0, 2, channel, this, report -> {});
    admission = new AdmissionController(task, group, new Outbox(task));
  }

  /** Gives each of the agents some samples of 80 bytes, and plays the rounds that they allow. */
  void offer(int count, int... agents) {
    for (int agent : agents) {
      for (int i = 0; i < count; i++) {
        group.offer(Sample.dense(agent, new double[] {1, 2}, 3));
        admission.onSample(agent);
      }
    }
    group.run(Integer.MAX_VALUE);
    admission.onProgress();
  }

  @Override
  public Map<String, String> getAllVariables() {
    return variables;
  }

  @Override
  public MetricGroup addGroup(String key, String value) {
    return this;
  }

  @Override
  public Counter counter(String name) {
    return counter(name, new SimpleCounter());
  }

  @Override
  public <C extends Counter> C counter(String name, C counter) {
    metrics.put(name, counter);
    if (counter instanceof EventCounter source) {
      source.subscribe(events::add);
    }
    return counter;
  }

  @Override
  public <T, G extends Gauge<T>> G gauge(String name, G gauge) {
    metrics.put(name, gauge);
    return gauge;
  }
}
