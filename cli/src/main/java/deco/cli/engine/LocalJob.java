package deco.cli.engine;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.StreamSupport;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.checkpoint.CheckpointStatsSnapshot;
import org.apache.flink.runtime.checkpoint.FailedCheckpointStats;
import org.apache.flink.runtime.clusterframework.ApplicationStatus;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.messages.Acknowledge;
import org.apache.flink.runtime.scheduler.ExecutionGraphInfo;

/** A job on a {@link LocalCluster}. Closing it cancels it. */
public final class LocalJob implements AutoCloseable {
  private final LocalCluster cluster;
  private final JobID job;
  private final CompletableFuture<JobResult> ended;

  LocalJob(LocalCluster cluster, JobGraph graph) {
    this.cluster = cluster;
    job = graph.getJobID();
    // A job that is not yet known could be neither stopped nor cancelled.
    cluster.submitJob(graph).join();
    ended = cluster.requestJobResult(job);
  }

  public CompletableFuture<JobResult> ended() {
    return ended;
  }

  /**
   * A failure that the job restarted after.
   *
   * @param checkpointFailure why the last checkpoint before it failed, if it did
   */
  record Restart(long time, Throwable cause, Optional<String> checkpointFailure) {}

  /** Returns the latest restarts, oldest first. */
  List<Restart> restarts() {
    if (!cluster.isRunning()) {
      return List.of();
    }
    return cluster
        .describe(job)
        .thenApply(LocalJob::restarts)
        .exceptionally(busy -> List.of())
        .join();
  }

  private static List<Restart> restarts(ExecutionGraphInfo info) {
    CheckpointStatsSnapshot statistics =
        info.getArchivedExecutionGraph().getCheckpointStatsSnapshot();
    Optional<String> checkpointFailure =
        Optional.ofNullable(statistics)
            .map(known -> known.getHistory().getLatestFailedCheckpoint())
            .map(FailedCheckpointStats::getFailureMessage);
    List<Restart> restarts =
        StreamSupport.stream(info.getExceptionHistory().spliterator(), false)
            .map(
                entry ->
                    new Restart(
                        entry.getTimestamp(),
                        entry.getException(),
                        entry.getFailingTaskName() == null ? checkpointFailure : Optional.empty()))
            .toList();
    // The failure that ends a job is the command's own error.
    JobStatus status = info.getArchivedExecutionGraph().getState();
    return status == JobStatus.FAILING || status == JobStatus.FAILED
        ? restarts.subList(0, Math.max(0, restarts.size() - 1))
        : restarts;
  }

  boolean canRun() {
    return cluster.hasTaskManager();
  }

  /** Waits for the job to end, and throws its failure if it had one. */
  public JobExecutionResult result() throws Exception {
    return ended.get().toJobExecutionResult(getClass().getClassLoader());
  }

  /** The savepoint is in Flink's canonical format, so that any state backend can resume from it. */
  CompletableFuture<String> stopWithSavepoint(String directory) {
    return cluster.stopWithSavepoint(job, directory, false, SavepointFormatType.CANONICAL);
  }

  /** Cancels the job, and returns false if it had ended in another way. */
  boolean cancel() {
    return cluster
            .cancelJob(job)
            .exceptionally(alreadyEnded -> Acknowledge.get())
            .thenCompose(asked -> ended)
            .join()
            .getApplicationStatus()
        == ApplicationStatus.CANCELED;
  }

  @Override
  public void close() {
    if (!ended.isDone()) {
      cancel();
    }
  }
}
