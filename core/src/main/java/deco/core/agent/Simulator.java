package deco.core.agent;

import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Prediction;
import deco.core.Rejection;
import deco.core.Sample;
import deco.core.metrics.Ledger;
import deco.core.metrics.Report;
import deco.core.network.Network;
import java.util.function.Consumer;

/** Runs a whole network in the calling thread. It gives what the Flink job gives, bit for bit. */
public final class Simulator {
  private final Network network;
  private final Ledger ledger;
  private final Cohort cohort;

  /** Makes a network that hands each prediction to the consumer. */
  public Simulator(Network network, Consumer<Prediction> predictions) {
    this.network = network;
    ledger = new Ledger(network);
    cohort =
        new Cohort(
            network,
            0,
            network.size(),
            new Outputs(
                predictions,
                ledger::enter,
                message -> {
                  throw new IllegalStateException("All agents are in the simulator");
                }));
  }

  /** Learns from all the samples, and returns the totals. */
  public static Ledger run(
      Network network, Iterable<Sample> samples, Consumer<Prediction> predictions) {
    Simulator simulator = new Simulator(network, predictions);
    samples.forEach(simulator::offer);
    return simulator.finish();
  }

  /** Takes the next record. A sample must have passed the network's check. */
  public void offer(Input input) {
    if (!(input instanceof Sample sample)) {
      ledger.enter(new Report.Refusal((Rejection) input));
      return;
    }
    // A file has no clock. So an arrival round takes the rows up to the first that does not fit in
    // it.
    if (!sample.isLabelled() || cohort.waitingSamples(sample.agent()) >= network.batch()) {
      settle();
    }
    cohort.offer(sample);
    if (!network.playsOnArrival()) {
      settle();
      if (cohort.waitingBytes() > network.bufferLimit() && cohort.starving().length > 0) {
        throw new BadInputException(Cohort.stalled(network, cohort.starving()));
      }
    }
  }

  private void settle() {
    while (cohort.hasWork()) {
      cohort.run(Integer.MAX_VALUE);
    }
  }

  /** Returns the totals so far. */
  public Ledger look() {
    cohort.numbers().forEach(agent -> ledger.enter(cohort.tally(agent, false)));
    return ledger;
  }

  /** Plays the rounds that the last samples need, and returns the totals and models. */
  public Ledger finish() {
    cohort.endInput(cohort.roundsNeeded());
    settle();
    cohort.numbers().forEach(agent -> ledger.enter(cohort.tally(agent, true)));
    ledger.close();
    return ledger;
  }
}
