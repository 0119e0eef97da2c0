package deco.jobs;

import deco.core.BadInputException;
import deco.core.agent.AgentGroup;
import deco.core.agent.Outputs;
import deco.core.agent.WindowSchedule;
import deco.core.plan.Network;
import deco.core.state.Binary;
import deco.jobs.config.JobConfig;
import deco.jobs.state.StateDirectory;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.flink.api.common.JobID;
import org.apache.flink.client.deployment.ClusterClientFactory;
import org.apache.flink.client.deployment.ClusterDescriptor;
import org.apache.flink.client.deployment.DefaultClusterClientServiceLoader;
import org.apache.flink.client.program.ClusterClient;
import org.apache.flink.client.program.rest.RestClusterClient;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.runtime.client.JobStatusMessage;
import org.apache.flink.runtime.rest.messages.EmptyRequestBody;
import org.apache.flink.runtime.rest.messages.JobConfigHeaders;
import org.apache.flink.runtime.rest.messages.JobConfigInfo;
import org.apache.flink.runtime.rest.messages.JobMessageParameters;
import org.jspecify.annotations.Nullable;

/** Refuses a submission to a cluster that could only do harm or make no progress. */
final class ClusterChecks {
  /**
   * A job's parameter that names what it must have to itself: its state directory, or else its
   * transactions and consumer group.
   */
  private static final String OWNS = "deco.owns";

  /** Flink keeps a checkpoint in the JobManager's memory only if no subtask's state is larger. */
  private static final long MOST_BYTES_IN_MEMORY = 5 << 20;

  private static final long TIMEOUT_SECONDS = 60;

  private ClusterChecks() {}

  /**
   * Refuses a job whose agents cannot fit into a checkpoint without a directory, and warns of one
   * whose waiting samples may not.
   */
  static void requireRoomForCheckpoints(
      JobConfig config, Configuration configuration, Consumer<String> notes) {
    if (!config.takesCheckpoints()
        || (configuration.contains(CheckpointingOptions.CHECKPOINTS_DIRECTORY)
            && !"jobmanager".equals(configuration.get(CheckpointingOptions.CHECKPOINT_STORAGE)))) {
      return;
    }
    Network network = config.network();
    AgentGroup one =
        new AgentGroup(
            network,
            0,
            1,
            new Outputs(prediction -> {}, report -> {}, message -> {}),
            new WindowSchedule(0, 1));
    long bytes =
        Binary.toBytes(out -> one.save(0, out)).length
            + 2
                * network
                    .learnerFactory()
                    .messageBits(network.compressor(), network.denseDimension(), 0)
                / Byte.SIZE;
    int parallelism = configuration.get(CoreOptions.DEFAULT_PARALLELISM);
    long ofSubtask = bytes * ((network.size() + parallelism - 1) / parallelism);
    if (ofSubtask > MOST_BYTES_IN_MEMORY) {
      throw new BadInputException(
          "The agents of one subtask take "
              + (ofSubtask >> 20)
              + " MB, and without a directory Flink keeps at most 5 MB for a checkpoint, so none"
              + " would complete. Give --state DIR.");
    }
    notes.accept(
        "Warning: without --state, checkpoints are kept in memory, and fail whenever a subtask"
            + " holds more than 5 MB of agents and waiting records.");
  }

  /**
   * Refuses a job that is already running on the session cluster, and marks this one so that a
   * later submission finds it.
   */
  static void requireNoTwin(JobConfig config, Configuration configuration) throws Exception {
    StateDirectory state = config.state();
    String owned = state == null ? config.identity() : state.toString().replaceFirst("/+$", "");
    Map<String, String> parameters =
        new HashMap<>(
            configuration.getOptional(PipelineOptions.GLOBAL_JOB_PARAMETERS).orElse(Map.of()));
    parameters.put(OWNS, owned);
    configuration.set(PipelineOptions.GLOBAL_JOB_PARAMETERS, parameters);
    if (Set.of("remote", "kubernetes-session", "yarn-session")
        .contains(configuration.get(DeploymentOptions.TARGET, "local"))) {
      requireNoTwin(
          new DefaultClusterClientServiceLoader().getClusterClientFactory(configuration),
          configuration,
          owned);
    }
  }

  private static <I> void requireNoTwin(
      ClusterClientFactory<I> factory, Configuration configuration, String owned) throws Exception {
    try (ClusterDescriptor<I> cluster = factory.createClusterDescriptor(configuration);
        ClusterClient<I> client =
            cluster.retrieve(factory.getClusterId(configuration)).getClusterClient()) {
      for (JobStatusMessage job : client.listJobs().get(TIMEOUT_SECONDS, TimeUnit.SECONDS)) {
        if (!job.getJobState().isGloballyTerminalState()
            && job.getJobName().startsWith("deco ")
            && client instanceof RestClusterClient<I> rest
            && owned.equals(ownedBy(rest, job.getJobId()))) {
          throw new BadInputException(
              "This job is already running on the cluster, as "
                  + job.getJobId()
                  + ". Two would abort each other's output and delete each other's checkpoints."
                  + " Stop that one first, or give this one another --state.");
        }
      }
    }
  }

  /**
   * A job shows its parameters only once it has been initialized and, under the adaptive scheduler,
   * has slots. Until then it shows none, or Flink's defaults, which unlike deco's reuse no objects.
   */
  private static @Nullable String ownedBy(RestClusterClient<?> client, JobID job) throws Exception {
    JobMessageParameters path = new JobMessageParameters();
    path.jobPathParameter.resolve(job);
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(TIMEOUT_SECONDS);
    while (true) {
      JobConfigInfo.ExecutionConfigInfo execution =
          client
              .sendRequest(JobConfigHeaders.getInstance(), path, EmptyRequestBody.getInstance())
              .get(TIMEOUT_SECONDS, TimeUnit.SECONDS)
              .getExecutionConfigInfo();
      boolean isShown =
          execution != null
              && (execution.isObjectReuse()
                  || execution.getGlobalJobParameters().containsKey(OWNS));
      if (isShown || System.nanoTime() - deadline > 0) {
        return execution == null ? null : execution.getGlobalJobParameters().get(OWNS);
      }
      LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
    }
  }
}
