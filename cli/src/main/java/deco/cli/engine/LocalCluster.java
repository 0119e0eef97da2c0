package deco.cli.engine;

import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.clusterframework.ApplicationStatus;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;

/** One job on a Flink cluster of its own inside this process. */
public final class LocalCluster implements AutoCloseable {
  private final MiniCluster cluster;
  private final JobID job;
  private final CompletableFuture<JobResult> ended;

  /** Starts the cluster, with a slot for each subtask, and submits the environment's job. */
  public LocalCluster(Configuration configuration, StreamExecutionEnvironment environment)
      throws Exception {
    StreamGraph streams = environment.getStreamGraph();
    streams.setJobName("deco");
    JobGraph graph = streams.getJobGraph();
    cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(configuration)
                .setCommonBindAddress(null)
                .setNumTaskManagers(1)
                .setNumSlotsPerTaskManager(graph.getMaximumParallelism())
                .build());
    cluster.start();
    job = graph.getJobID();
    ended = cluster.submitJob(graph).thenCompose(submitted -> cluster.requestJobResult(job));
  }

  public CompletableFuture<JobResult> ended() {
    return ended;
  }

  /** Waits for the job to end, and throws its failure if it had one. */
  public JobExecutionResult result() throws Exception {
    return ended.get().toJobExecutionResult(getClass().getClassLoader());
  }

  CompletableFuture<String> stopWithSavepoint(String directory) {
    return cluster.stopWithSavepoint(job, directory, false, SavepointFormatType.CANONICAL);
  }

  /** Cancels the job, and returns whether it had ended in another way. */
  boolean cancel() {
    return cluster
            .cancelJob(job)
            .handle((done, failure) -> ended.join())
            .join()
            .getApplicationStatus()
        != ApplicationStatus.CANCELED;
  }

  @Override
  public void close() {
    cluster.closeAsync().join();
  }
}
