package deco.jobs;

import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.core.state.VersionedInput;
import deco.flink.metrics.EventCounter;
import deco.flink.wire.SavedState;
import deco.io.infer.FileSettings;
import deco.jobs.config.JobConfig;
import java.time.Duration;
import java.time.Instant;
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
 * Refuses to resume with job settings that Kafka's source and sink would accept and then mishandle,
 * such as another input topic. Records pass through unchanged. It is chained to the agent operator,
 * so no agent starts if it refuses.
 *
 * <p>It keeps union state, which has a second use: Flink then declines a checkpoint in which only
 * some of the sink's writers have finished. From such a checkpoint the connector could not tell
 * which subtask owns which transaction.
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

  /** How long the broker keeps a transaction open, in milliseconds. */
  private final long transactionTimeout;

  /** When the previous snapshot was taken, and so when the open transactions began. */
  private transient long transactionsBegan;

  /** When the transactions that a crash left uncommitted began, or 0. */
  private transient long restoredBegan;

  private transient @Nullable EventCounter warnings;

  ResumeGuard(JobConfig config, String topicId, Duration transactionTimeout) {
    this.transactionTimeout = transactionTimeout.toMillis();
    this.topicId = topicId;
    input =
        config.inputTopic() == null
            ? "a file"
            : "the topic "
                + config.inputTopic().name()
                + (config.isBounded() ? ", bounded" : ", not bounded")
                + (config.settings().has(FileSettings.HISTORY) ? ", after a history" : "");
    usesTransactions = config.usesTransactions();
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    saved = context.getOperatorStateStore().getUnionListState(SavedState.list("job"));
    for (byte[] bytes : saved.get()) {
      VersionedInput in = SavedState.unpack(bytes);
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
      boolean mayBeUncommitted = in.readBoolean();
      long began = in.version() >= 2 ? in.readLong() : 0;
      restoredBegan =
          mayBeUncommitted && getRuntimeContext().getTaskInfo().getIndexOfThisSubtask() == 0
              ? began
              : 0;
      if (mayBeUncommitted && !usesTransactions) {
        throw refusal(
            "delivery was exactly-once, and output may be waiting for its commit. Resume with that,"
                + " stop cleanly, and then change it.");
      }
    }
  }

  @Override
  public void open() {
    warnings = EventCounter.register(getMetricGroup().addGroup("deco"), "lateResumes");
    transactionsBegan = getProcessingTimeService().getCurrentProcessingTime();
    warnIfTooLate();
  }

  /**
   * The restored transactions are settled only now, since the sink may have had to wait for the
   * broker.
   */
  @Override
  public void notifyCheckpointComplete(long checkpoint) {
    warnIfTooLate();
    restoredBegan = 0;
  }

  private void warnIfTooLate() {
    long age = getProcessingTimeService().getCurrentProcessingTime() - restoredBegan;
    if (restoredBegan > 0 && age > transactionTimeout) {
      requireNonNull(warnings)
          .warn(
              "The job resumes after a crash, and later than the transaction timeout of "
                  + Texts.duration(transactionTimeout)
                  + ". The output of its last checkpoint, written from "
                  + Instant.ofEpochMilli(restoredBegan)
                  + " on, may be missing. Those samples were learned.");
      restoredBegan = 0;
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
          out.writeLong(transactionsBegan);
        });
    transactionsBegan = context.getCheckpointTimestamp();
  }

  @Override
  public void processElement(StreamRecord<T> record) {
    output.collect(record);
  }
}
