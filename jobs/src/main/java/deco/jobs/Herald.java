package deco.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.jobs.results.Artifact;
import deco.jobs.results.Results;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.accumulators.ListAccumulator;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.api.common.state.CheckpointListener;
import org.apache.flink.api.java.tuple.Tuple2;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells the world outside the job how it goes: progress and a first refusal to loggers, the summary
 * to the client, and each completed checkpoint to the state directory.
 */
public final class Herald extends RichMapFunction<Tuple2<Byte, byte[]>, Tuple2<Byte, byte[]>>
    implements CheckpointListener {
  /** The logger that gets each line of metrics. */
  public static final String PROGRESS_LOGGER = "deco.progress";

  private static final long serialVersionUID = 1;
  private static final Logger PROGRESS = LoggerFactory.getLogger(PROGRESS_LOGGER);

  private static final Logger LOG = LoggerFactory.getLogger(Herald.class);

  private final @Nullable StateDirectory state;
  private final RunStamp stamp;
  private final String rejections;

  /**
   * A file's first refused row is told at its end. A topic may have no end, so there it is told at
   * once.
   */
  private boolean warnsOfRefusal;

  Herald(Run run) {
    state = Job.stateOf(run.settings());
    stamp = RunStamp.of(run);
    rejections = run.placeOfRejections();
    warnsOfRefusal = run.inputTopic() != null;
  }

  /** Returns the summary or the report of a job that has ended. */
  public static Optional<byte[]> result(JobExecutionResult ended, Artifact kind) {
    List<byte[]> values = ended.getAccumulatorResult(kind.name());
    return values == null ? Optional.empty() : values.stream().findFirst();
  }

  @Override
  public Tuple2<Byte, byte[]> map(Tuple2<Byte, byte[]> record) {
    Artifact kind = Artifact.kindOf(record);
    if (kind == Artifact.METRICS || kind == Artifact.PROGRESS) {
      PROGRESS.debug("{}", new String(record.f1, UTF_8));
    } else if (kind == Artifact.REJECTED && warnsOfRefusal) {
      warnsOfRefusal = false;
      LOG.warn(
          "Refused {}. This and any other refused records go to {}.",
          Results.describeRejection(record.f1),
          rejections);
    } else if (kind == Artifact.SUMMARY || kind == Artifact.REPORT) {
      ListAccumulator<byte[]> accumulator = new ListAccumulator<>();
      accumulator.add(record.f1);
      getRuntimeContext().addAccumulator(kind.name(), accumulator);
    }
    return record;
  }

  @Override
  public void notifyCheckpointComplete(long checkpoint) throws IOException {
    if (state != null) {
      state.markCompleted(getRuntimeContext().getJobInfo().getJobId(), checkpoint, stamp);
    }
  }
}
