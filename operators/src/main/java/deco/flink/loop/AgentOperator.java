package deco.flink.loop;

import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Prediction;
import deco.core.network.Network;
import java.util.Arrays;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.runtime.io.PullingAsyncDataInput.EndOfDataStatus;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedMultiInput;
import org.apache.flink.streaming.api.operators.TwoInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/**
 * The keyed operator that runs the agents: samples come on the first input, and packets from the
 * loop on the second. It adds to {@link Subtask} only what Flink needs.
 */
final class AgentOperator extends AbstractStreamOperator<Prediction>
    implements TwoInputStreamOperator<Input, Packet, Prediction>, BoundedMultiInput {
  private static final long serialVersionUID = 1;
  private static final long TICK_MILLIS = 50;

  private final String loop;
  private final Network network;
  private final Placement placement;
  private final Supply supply;

  private transient @Nullable AgentStore store;
  private transient @Nullable Junction junction;
  private transient @Nullable Subtask subtask;
  private transient boolean isTicking;

  AgentOperator(String loop, Network network, Placement placement, Supply supply) {
    this.loop = loop;
    this.network = network;
    this.placement = placement;
    this.supply = supply;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    try {
      Topology.requireAlignedCheckpoints(getContainingTask().getJobConfiguration());
      store = new AgentStore(context, this, placement, network);
      junction = Junction.join(loop, getMetricGroup(), Junction.Role.OPERATOR);
      StreamRecord<Prediction> record = new StreamRecord<>(null);
      subtask =
          new Subtask(
              store.network(),
              placement,
              supply,
              junction,
              getRuntimeContext(),
              prediction -> output.collect(record.replace(prediction)),
              report -> output.collect(Topology.REPORTS, new StreamRecord<>(report)));
      store.restore(subtask.cohort());
    } catch (BadInputException e) {
      throw new SuppressRestartsException(e);
    }
  }

  private Subtask subtask() {
    return requireNonNull(subtask);
  }

  @Override
  public void open() {
    subtask().start();
    keepTicking();
  }

  @Override
  public void processElement1(StreamRecord<Input> record) {
    subtask().take(record.getValue());
    keepTicking();
  }

  @Override
  public void processElement2(StreamRecord<Packet> record) {
    subtask().receive(record.getValue());
    keepTicking();
  }

  /** The clock runs only while something happens or is overdue, so an idle job uses no CPU. */
  @SuppressWarnings("FutureReturnValueIgnored") // Flink fails the task if a timer throws.
  private void keepTicking() {
    if (!isTicking) {
      isTicking = true;
      getProcessingTimeService()
          .registerTimer(
              getProcessingTimeService().getCurrentProcessingTime() + TICK_MILLIS,
              scheduled -> {
                isTicking = false;
                if (subtask().tick(getProcessingTimeService().getCurrentProcessingTime())) {
                  keepTicking();
                }
              });
    }
  }

  @Override
  public void endInput(int input) {
    if (input == 1) {
      subtask().endSamples();
    }
  }

  @Override
  public void finish() {
    subtask().finish();
  }

  /** Flink tells no operator of a stop before its barrier has gone on, but the inputs show it. */
  @Override
  public void prepareSnapshotPreBarrier(long checkpoint) {
    if (Arrays.stream(getContainingTask().getEnvironment().getAllInputGates())
        .anyMatch(gate -> gate.hasReceivedEndOfData() == EndOfDataStatus.STOPPED)) {
      subtask().publish();
    }
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    requireNonNull(store).save(subtask().cohort());
  }

  @Override
  public void close() throws Exception {
    if (junction != null) {
      junction.leave();
    }
    super.close();
  }
}
