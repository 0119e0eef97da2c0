package deco.cli.engine;

import deco.cli.terminal.Terminal;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.plan.Network;
import deco.flink.loop.GossipTopology;
import deco.flink.metrics.JobEvent;
import deco.jobs.Job;
import deco.jobs.config.JobConfig;
import deco.jobs.state.StateDirectory;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/** Runs a job on a Flink cluster inside this process, until it ends or is told to stop. */
public final class EmbeddedJob {
  /** Below this many coordinates a substep, the loop between subtasks costs more than it saves. */
  private static final long WORK_FOR_SEVERAL_SUBTASKS = 4_000;

  private static final int RESTARTS_OF_A_BOUNDED_RUN = 10;
  private static final int STOP_SECONDS = 60;
  private static final Duration LONGEST_BACKOFF = Duration.ofSeconds(10);

  private final JobConfig config;
  private final Terminal terminal;
  private final @Nullable StateDirectory state;

  public EmbeddedJob(JobConfig config, Terminal terminal) {
    this.config = config;
    this.terminal = terminal;
    state = config.state();
  }

  /** Returns the job's result, or nothing if it was stopped or had finished before. */
  public Optional<JobExecutionResult> execute(Consumer<JobEvent.ProgressUpdate> progress)
      throws Exception {
    EngineLog.open(config.settings());

    Closeable lock =
        state == null || state.localPath().isEmpty()
            ? () -> {}
            : new DirectoryLock(state.localPath().get(), "job");
    try (lock;
        TempDirectory scratch = new TempDirectory()) {
      if (state != null && config.isFinished(new Configuration())) {
        terminal.note(state.finishedMessage());
        return Optional.empty();
      }
      Configuration configuration = Job.prepare(config, base(scratch.path()), terminal::note);
      configuration
          .getOptional(StateRecoveryOptions.SAVEPOINT_PATH)
          .ifPresent(saved -> terminal.note("Resuming from " + Texts.quote(saved) + "."));
      StreamExecutionEnvironment environment =
          StreamExecutionEnvironment.createLocalEnvironment(configuration);
      Job.write(config, Job.learn(config, environment, terminal::note));
      Closeable events =
          EventReporter.enable(
              configuration,
              event -> {
                if (event instanceof JobEvent.Warning warning) {
                  terminal.warn(warning.text());
                } else {
                  progress.accept((JobEvent.ProgressUpdate) event);
                }
              });
      AutoCloseable signals = terminal.catchSignals();
      try (events;
          signals;
          LocalCluster cluster = new LocalCluster(configuration, environment.getParallelism())) {
        config
            .settings()
            .find(EngineSettings.PROMETHEUS)
            .ifPresent(LoopbackPrometheus::requireOpened);
        LocalJob job = cluster.submit(environment);
        if (!config.isBounded()) {
          terminal.note(
              "Running; stop with Ctrl-C. The engine's log is " + EngineLog.location() + ".");
        }
        watch(job, scratch.path());
        if (job.ended().isDone() || !stop(job, scratch.path())) {
          return Optional.of(job.result());
        }
        return Optional.empty();
      }
    }
  }

  /**
   * Reports the job's troubles until it ends or the user interrupts it, and throws if it can never
   * go on.
   */
  private void watch(LocalJob job, Path scratch) throws InterruptedException, ExecutionException {
    List<Path> directories =
        Stream.of(
                Optional.ofNullable(state).flatMap(StateDirectory::localPath),
                Optional.ofNullable(config.directory()).map(Path::of),
                Optional.of(scratch))
            .flatMap(Optional::stream)
            .toList();
    CompletableFuture<Object> over = CompletableFuture.anyOf(job.ended(), terminal.interrupted());
    try (JobMonitor monitor = new JobMonitor(job, config, directories, terminal::warn)) {
      while (!over.isDone()) {
        try {
          over.get(1, TimeUnit.SECONDS);
        } catch (TimeoutException e) {
          monitor.poll();
        }
      }
      monitor.reportRestarts();
    }
  }

  public static int fastestParallelism(Network network) {
    long work = (long) network.size() * network.denseDimension() * network.schedule().substeps(1);
    int most = Math.min(network.size(), GossipTopology.KEY_GROUPS);
    return work < WORK_FOR_SEVERAL_SUBTASKS
        ? 1
        : Math.min(most, Runtime.getRuntime().availableProcessors());
  }

  private Configuration base(Path scratch) throws IOException {
    Settings settings = config.settings();
    Configuration configuration = LocalCluster.configuration(scratch);
    configuration.set(CoreOptions.DEFAULT_PARALLELISM, fastestParallelism(config.network()));
    // A restart helps when a broker was away or a disk was full. Without checkpoints, it would
    // begin again from nothing.
    if (config.takesCheckpoints()) {
      configuration.set(
          RestartStrategyOptions.RESTART_STRATEGY_EXPONENTIAL_DELAY_MAX_BACKOFF, LONGEST_BACKOFF);
      configuration.set(RestartStrategyOptions.RESTART_STRATEGY, "exponential-delay");
      configuration.set(
          RestartStrategyOptions.RESTART_STRATEGY_EXPONENTIAL_DELAY_ATTEMPTS,
          config.isBounded() ? RESTARTS_OF_A_BOUNDED_RUN : Integer.MAX_VALUE);
    }
    if (settings.has(EngineSettings.WEB_UI)) {
      InetSocketAddress address =
          Ports.refuseIfTaken(settings.get(EngineSettings.WEB_UI), EngineSettings.WEB_UI.key());
      configuration.set(RestOptions.BIND_ADDRESS, address.getHostString());
      configuration.set(RestOptions.BIND_PORT, Integer.toString(address.getPort()));
    }
    if (settings.has(EngineSettings.PROMETHEUS)) {
      LoopbackPrometheus.enable(
          configuration,
          Ports.refuseIfTaken(
              settings.get(EngineSettings.PROMETHEUS), EngineSettings.PROMETHEUS.key()));
    }
    return configuration;
  }

  /** Stops with the output committed and the state saved. Returns false if the job ended first. */
  private boolean stop(LocalJob job, Path scratch) throws Exception {
    terminal.note("Stopping. Another Ctrl-C ends at once.");
    try {
      job.stopWithSavepoint(state == null ? scratch.toUri().toString() : state.savepoints())
          .get(STOP_SECONDS, TimeUnit.SECONDS);

    } catch (ExecutionException | TimeoutException e) {
      // Too early or too late for a savepoint. The last checkpoint holds all that is committed.
      if (!job.cancel()) {
        return false;
      }
    }
    terminal.note(
        state == null
            ? "Stopped. Without --state, a new run starts from the beginning."
            : "Stopped. The same command resumes from " + Texts.quote(state) + ".");
    return true;
  }
}
