package deco.jobs;

import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.flink.wire.SavedState;
import java.io.DataInput;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.runtime.checkpoint.CheckpointOptions;
import org.apache.flink.runtime.checkpoint.SavepointType;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.runtime.state.CheckpointStreamFactory;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.OperatorSnapshotFutures;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/**
 * Refuses to resume under job settings that Kafka's source and sink would take in silence, and then
 * get wrong. It passes its records on as they are. It is chained to the agents, so that none of
 * them starts if it refuses.
 *
 * <p>Its state is union state. That also makes Flink decline a checkpoint in which only some of the
 * sink's writers have finished, and from which the connector could not tell who owns which
 * transaction.
 */
final class ResumeGuard<T> extends AbstractStreamOperator<T>
    implements OneInputStreamOperator<T, T> {
  private static final long serialVersionUID = 1;

  /** The saved splits name their topic and their end. */
  private final String input;

  /** Their offsets mean nothing in a topic that was deleted and made again. */
  private final String topicId;

  private final boolean usesTransactions;
  private transient @Nullable ListState<byte[]> saved;
  private transient boolean isStopping;

  ResumeGuard(Run run, String topicId) {
    this.topicId = topicId;
    input =
        run.inputTopic() == null
            ? "a file"
            : "the topic "
                + run.inputTopic().name()
                + (run.isBounded() ? ", bounded" : ", not bounded");
    usesTransactions = run.usesTransactions();
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    saved = context.getOperatorStateStore().getUnionListState(SavedState.list("job"));
    for (byte[] bytes : saved.get()) {
      DataInput in = SavedState.unpack(bytes);
      String earlier = in.readUTF();
      if (!earlier.equals(input)) {
        throw refusal(
            "the input was "
                + earlier
                + ", and is now "
                + input
                + ". Resume with the earlier settings, or start with new state.");
      }
      if (!topicId.isEmpty() && !in.readUTF().equals(topicId)) {
        throw refusal(
            "the input topic has the name of the one that was being read, but it was made anew or"
                + " is on another cluster, so the saved offsets would skip records. Start with new"
                + " state.");
      }
      if (in.readBoolean() && !usesTransactions) {
        throw refusal(
            "delivery was exactly-once, and output may be waiting for its commit. Resume with that,"
                + " stop cleanly, and then change it.");
      }
    }
  }

  private static SuppressRestartsException refusal(String why) {
    return new SuppressRestartsException(
        new BadInputException("The saved state does not fit the settings: " + why));
  }

  @Override
  public OperatorSnapshotFutures snapshotState(
      long checkpoint, long time, CheckpointOptions options, CheckpointStreamFactory storage)
      throws Exception {
    isStopping =
        options.getCheckpointType() instanceof SavepointType savepoint && savepoint.isSynchronous();
    return super.snapshotState(checkpoint, time, options, storage);
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    SavedState.replace(
        requireNonNull(saved),
        out -> {
          out.writeUTF(input);
          if (!topicId.isEmpty()) {
            out.writeUTF(topicId);
          }
          out.writeBoolean(usesTransactions && !isStopping);
        });
  }

  @Override
  public void processElement(StreamRecord<T> record) {
    output.collect(record);
  }
}
