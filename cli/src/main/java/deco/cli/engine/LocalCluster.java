package deco.cli.engine;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.configuration.WebOptions;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.runtime.scheduler.ExecutionGraphInfo;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraph;

/**
 * A Flink cluster inside this process. It listens only on loopback unless configured otherwise.
 * MiniCluster gives a job's exception history only to its subclasses.
 */
public final class LocalCluster extends MiniCluster {
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  /** Starts a cluster for jobs of up to the given parallelism. */
  public LocalCluster(Configuration configuration, int slots) throws Exception {
    super(
        new MiniClusterConfiguration.Builder()
            .setConfiguration(configuration)
            .setNumTaskManagers(1)
            .setNumSlotsPerTaskManager(slots)
            .build());
    start();
  }

  /**
   * Returns the configuration of a cluster, and of its jobs, that keeps its files in a directory.
   */
  public static Configuration configuration(Path scratch) {
    Configuration configuration = new Configuration();
    for (ConfigOption<String> host :
        List.of(
            RestOptions.BIND_ADDRESS,
            RestOptions.ADDRESS,
            JobManagerOptions.BIND_HOST,
            JobManagerOptions.ADDRESS,
            TaskManagerOptions.BIND_HOST,
            TaskManagerOptions.HOST)) {
      configuration.set(host, Ports.LOOPBACK);
    }
    return configuration
        .set(RestOptions.BIND_PORT, "0")
        .set(WebOptions.SUBMIT_ENABLE, false)
        // Only RocksDB draws on this, as it needs it.
        .set(TaskManagerOptions.MANAGED_MEMORY_SIZE, MemorySize.ofMebiBytes(512))
        .set(WebOptions.TMP_DIR, scratch.toString())
        .set(CoreOptions.TMP_DIRS, scratch.toString())
        .set(
            CheckpointingOptions.CHECKPOINTS_DIRECTORY,
            scratch.resolve("checkpoints").toUri().toString())
        .set(RestartStrategyOptions.RESTART_STRATEGY, "none");
  }

  /** Submits the job that was built in an environment. */
  public LocalJob submit(StreamExecutionEnvironment environment) {
    StreamGraph streams = environment.getStreamGraph();
    streams.setJobName("deco");
    JobGraph graph = streams.getJobGraph();
    RestoreCheck.require(graph, (Configuration) environment.getConfiguration());
    return new LocalJob(this, graph);
  }

  /** Returns false once it has shut down, or has lost its only TaskManager to a fatal error. */
  boolean hasTaskManager() {
    return isRunning()
        && requestClusterOverview()
            .thenApply(overview -> overview.getNumTaskManagersConnected() > 0)
            .exceptionally(busy -> true)
            .join();
  }

  CompletableFuture<ExecutionGraphInfo> describe(JobID job) {
    return getDispatcherGatewayFuture()
        .thenCompose(dispatcher -> dispatcher.requestExecutionGraphInfo(job, TIMEOUT));
  }

  @Override
  public void close() {
    closeAsync().join();
  }
}
