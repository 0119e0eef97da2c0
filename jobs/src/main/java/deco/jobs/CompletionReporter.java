package deco.jobs;

import static java.util.Objects.requireNonNull;

import deco.flink.metrics.EventCounter;
import deco.jobs.config.JobConfig;
import deco.jobs.config.OutputKind;
import deco.jobs.kafka.JobTopics;
import deco.jobs.state.DiskSpace;
import deco.jobs.state.RunFingerprint;
import deco.jobs.state.StateDirectory;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.accumulators.ListAccumulator;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.api.common.state.CheckpointListener;
import org.apache.flink.api.java.tuple.Tuple2;
import org.jspecify.annotations.Nullable;

/**
 * Hands the summary and the report to the job's client as accumulators, and records each completed
 * checkpoint in the state directory. Records pass through unchanged.
 */
public final class CompletionReporter
    extends RichMapFunction<Tuple2<Byte, byte[]>, Tuple2<Byte, byte[]>>
    implements CheckpointListener {
  private static final long serialVersionUID = 1;

  private final @Nullable StateDirectory state;
  private final RunFingerprint fingerprint;
  private final @Nullable JobTopics topics;
  private transient boolean hasNotedTopics;

  private transient @Nullable List<org.apache.flink.core.fs.Path> earlier;
  private transient @Nullable EventCounter warnings;
  private transient boolean hasWarned;

  CompletionReporter(JobConfig config) {
    state = config.state();
    fingerprint = config.fingerprint();
    topics = state == null ? null : JobTopics.of(config);
  }

  /** Returns the summary or the report of a job that has ended. */
  public static Optional<byte[]> result(JobExecutionResult ended, OutputKind kind) {
    List<byte[]> values = ended.getAccumulatorResult(kind.name());
    return values == null ? Optional.empty() : values.stream().findFirst();
  }

  @Override
  public void open(OpenContext context) {
    warnings =
        EventCounter.register(
            getRuntimeContext().getMetricGroup().addGroup("deco"), "diskWarnings");
    earlier = state == null ? List.of() : state.checkpoints();
  }

  @Override
  public Tuple2<Byte, byte[]> map(Tuple2<Byte, byte[]> record) {
    OutputKind kind = OutputKind.kindOf(record);
    if (kind == OutputKind.SUMMARY || kind == OutputKind.REPORT) {
      ListAccumulator<byte[]> accumulator = new ListAccumulator<>();
      accumulator.add(record.f1);
      getRuntimeContext().addAccumulator(kind.name(), accumulator);
    }
    return record;
  }

  @Override
  public void notifyCheckpointComplete(long checkpoint) throws IOException {
    hasWarned = false;
    if (state != null && !hasNotedTopics) {
      requireNonNull(topics).save(state);
      hasNotedTopics = true;
    }
    if (state != null
        && state.markCompleted(
            getRuntimeContext().getJobInfo().getJobId(),
            checkpoint,
            fingerprint,
            requireNonNull(earlier))) {
      earlier = List.of();
    }
  }

  @Override
  public void notifyCheckpointAborted(long checkpoint) {
    if (state != null && !hasWarned) {
      state
          .localPath()
          .flatMap(DiskSpace::problem)
          .ifPresent(
              problem -> {
                hasWarned = true;
                requireNonNull(warnings)
                    .warn(
                        "Checkpoints fail, since "
                            + problem
                            + ". No output is committed until there is room.");
              });
    }
  }
}
