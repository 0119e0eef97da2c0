package deco.flink.loop;

import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Prediction;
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
 * loop on the second. It adds to {@link AgentDriver} only what Flink needs.
 */
final class AgentOperator extends AbstractStreamOperator<Prediction>
    implements TwoInputStreamOperator<Input, Packet, Prediction>, BoundedMultiInput {
  private static final long serialVersionUID = 1;
  private static final long TICK_MILLIS = 50;

  private final LoopConfig loop;

  private transient @Nullable AgentStore store;
  private transient @Nullable FeedbackChannel channel;
  private transient @Nullable AgentDriver driver;
  private transient boolean isTicking;

  AgentOperator(LoopConfig loop) {
    this.loop = loop;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    try {
      GossipTopology.requireAlignedCheckpoints(getContainingTask().getJobConfiguration());
      store = new AgentStore(context, this, loop.keyAssigner(), loop.network());
      channel = FeedbackChannel.join(loop.name(), getMetricGroup(), FeedbackChannel.Role.OPERATOR);
      StreamRecord<Prediction> record = new StreamRecord<>(null);
      driver =
          new AgentDriver(
              loop.withNetwork(store.network()),
              channel,
              getRuntimeContext().getTaskInfo().getIndexOfThisSubtask(),
              getRuntimeContext().getTaskInfo().getNumberOfParallelSubtasks(),
              getMetricGroup().addGroup("deco"),
              prediction -> output.collect(record.replace(prediction)),
              report -> output.collect(GossipTopology.REPORTS, new StreamRecord<>(report)));
      store.restore(driver.group());
    } catch (BadInputException e) {
      throw new SuppressRestartsException(e);
    }
  }

  private AgentDriver driver() {
    return requireNonNull(driver);
  }

  @Override
  public void open() {
    driver().start();
    keepTicking();
  }

  @Override
  public void processElement1(StreamRecord<Input> record) {
    driver().take(record.getValue());
    keepTicking();
  }

  @Override
  public void processElement2(StreamRecord<Packet> record) {
    driver().receive(record.getValue());
    keepTicking();
  }

  /** The timer runs only while something happens or is overdue, so an idle job uses no CPU. */
  @SuppressWarnings("FutureReturnValueIgnored") // Flink fails the task if a timer throws.
  private void keepTicking() {
    if (!isTicking) {
      isTicking = true;
      getProcessingTimeService()
          .registerTimer(
              getProcessingTimeService().getCurrentProcessingTime() + TICK_MILLIS,
              scheduled -> {
                isTicking = false;
                if (driver().tick(getProcessingTimeService().getCurrentProcessingTime())) {
                  keepTicking();
                }
              });
    }
  }

  @Override
  public void endInput(int input) {
    if (input == 1) {
      driver().endSamples();
    }
  }

  @Override
  public void finish() {
    driver().finish();
  }

  /**
   * Publishes the models before a stop's savepoint. Flink tells operators of a stop only after the
   * barrier, so this asks the input gates.
   */
  @Override
  public void prepareSnapshotPreBarrier(long checkpoint) {
    if (Arrays.stream(getContainingTask().getEnvironment().getAllInputGates())
        .anyMatch(gate -> gate.hasReceivedEndOfData() == EndOfDataStatus.STOPPED)) {
      driver().publish();
    }
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    requireNonNull(store).save(driver().group());
  }

  @Override
  public void close() throws Exception {
    if (channel != null) {
      channel.leave();
    }
    super.close();
  }
}
