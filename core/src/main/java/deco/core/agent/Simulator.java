package deco.core.agent;

import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Prediction;
import deco.core.Rejection;
import deco.core.Sample;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Report;
import deco.core.network.Network;
import java.util.function.Consumer;

/** Runs a whole network in the calling thread. It gives what the Flink job gives, bit for bit. */
public final class Simulator {
  private final Network network;
  private final MetricsAggregator aggregator;
  private final AgentGroup group;
  private final RuntimeConfig runtime;

  /** Makes a network that hands each prediction to the consumer. */
  public Simulator(Network network, RuntimeConfig runtime, Consumer<Prediction> predictions) {
    this.runtime = runtime;
    this.network = network;
    aggregator = new MetricsAggregator(network);
    group =
        new AgentGroup(
            network,
            0,
            network.size(),
            new Outputs(
                predictions,
                aggregator::add,
                message -> {
                  throw new IllegalStateException("All agents are in the simulator");
                }));
  }

  /** Learns from all the samples, and returns the totals. */
  public static MetricsAggregator run(
      Network network, Iterable<Sample> samples, Consumer<Prediction> predictions) {
    Simulator simulator = new Simulator(network, RuntimeConfig.DEFAULT, predictions);
    samples.forEach(simulator::offer);
    return simulator.finish();
  }

  /** Takes the next record. A sample must have passed the network's check. */
  public void offer(Input input) {
    if (!(input instanceof Sample sample)) {
      aggregator.add(new Report.Refusal((Rejection) input));
      return;
    }
    // A file has no arrival times. So an arrival round takes rows until one agent's batch would
    // overflow.
    if (!sample.isLabelled() || group.waitingSamples(sample.agent()) >= network.batch()) {
      settle();
    }
    group.offer(sample);
    if (!network.playsOnArrival()) {
      settle();
      if (group.waitingBytes() > runtime.bufferLimit() && group.starving().length > 0) {
        throw new BadInputException(AgentGroup.stalled(network, runtime, group.starving()));
      }
    }
  }

  private void settle() {
    while (group.hasWork()) {
      group.run(Integer.MAX_VALUE);
    }
  }

  /** Returns the totals so far. */
  public MetricsAggregator currentTotals() {
    group.numbers().forEach(agent -> aggregator.add(group.report(agent, false)));
    return aggregator;
  }

  /** Plays the rounds that the last samples need, and returns the totals and models. */
  public MetricsAggregator finish() {
    group.endInput(group.roundsNeeded());
    settle();
    group.numbers().forEach(agent -> aggregator.add(group.report(agent, true)));
    aggregator.close();
    return aggregator;
  }
}
