package deco.cli.engine;

import com.fasterxml.jackson.databind.JsonNode;
import deco.cli.CliSetting;
import deco.cli.Terminal;
import deco.core.network.Network;
import deco.core.settings.Settings;
import deco.core.text.Texts;
import deco.flink.loop.Topology;
import deco.jobs.Job;
import deco.jobs.Run;
import deco.jobs.StateDirectory;
import java.io.Closeable;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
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

  private final Run run;
  private final Terminal terminal;
  private final @Nullable StateDirectory state;

  public EmbeddedJob(Run run, Terminal terminal) {
    this.run = run;
    this.terminal = terminal;
    state = Job.stateOf(run.settings());
  }

  /** Returns the job's result, or nothing if it was stopped or had finished before. */
  public Optional<JobExecutionResult> execute(Consumer<JsonNode> progress) throws Exception {
    EngineLog.open(run.settings());

    Closeable lock =
        state == null || state.toString().contains(":/")
            ? () -> {}
            : new DirectoryLock(Path.of(state.toString()), "job");
    try (lock;
        Scratch scratch = new Scratch()) {
      if (state != null
          && state.isFinished(run, Job.withFlinkSettings(new Configuration(), run.settings()))) {
        terminal.note(state.finishedMessage());
        return Optional.empty();
      }
      Configuration configuration = Job.prepare(run, base(scratch.path()));
      configuration
          .getOptional(StateRecoveryOptions.SAVEPOINT_PATH)
          .ifPresent(saved -> terminal.note("Resuming from " + Texts.quote(saved) + "."));
      StreamExecutionEnvironment environment =
          StreamExecutionEnvironment.createLocalEnvironment(configuration);
      Job.write(run, Job.learn(run, environment));
      Closeable notices = EngineLog.listen(new Notices(terminal, progress));
      try (notices;
          StopSignal stop = new StopSignal();
          LocalCluster cluster = new LocalCluster(configuration, environment.getParallelism())) {
        LocalJob job = cluster.submit(environment);
        if (!run.isBounded()) {
          terminal.note(
              "Running; stop with Ctrl-C. The engine's log is " + EngineLog.location() + ".");
        }
        CompletableFuture.anyOf(job.ended(), stop.raised()).join();
        if (job.ended().isDone() || !stop(job, scratch.path())) {
          return Optional.of(job.result());
        }
        return Optional.empty();
      }
    }
  }

  private Configuration base(Path scratch) {
    Settings settings = run.settings();
    Configuration configuration = LocalCluster.configuration(scratch);
    Network network = run.network();
    boolean isHeavy =
        (long) network.size() * network.dimension() * network.schedule().substeps(1)
            >= WORK_FOR_SEVERAL_SUBTASKS;
    configuration.set(
        CoreOptions.DEFAULT_PARALLELISM,
        isHeavy
            ? Math.min(
                Math.min(network.size(), Topology.KEY_GROUPS),
                Runtime.getRuntime().availableProcessors())
            : 1);
    // Only a broker comes back by itself; what else can fail here would fail again.
    if (run.usesKafka()) {
      configuration.set(RestartStrategyOptions.RESTART_STRATEGY, "exponential-delay");
      configuration.set(
          RestartStrategyOptions.RESTART_STRATEGY_EXPONENTIAL_DELAY_ATTEMPTS,
          run.isBounded() ? RESTARTS_OF_A_BOUNDED_RUN : Integer.MAX_VALUE);
    }
    if (settings.has(CliSetting.WEB_UI)) {
      InetSocketAddress address = Ports.parse(settings.get(CliSetting.WEB_UI));
      configuration.set(RestOptions.BIND_ADDRESS, address.getHostString());
      configuration.set(RestOptions.BIND_PORT, Integer.toString(address.getPort()));
    }
    if (settings.has(CliSetting.PROMETHEUS)) {
      LoopbackPrometheus.enable(configuration, Ports.parse(settings.get(CliSetting.PROMETHEUS)));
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
