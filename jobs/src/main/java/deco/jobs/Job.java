package deco.jobs;

import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.DetailedPrediction;
import deco.core.Input;
import deco.core.agent.StartingPoint;
import deco.core.agent.StateTransfer;
import deco.core.input.Settings;
import deco.core.plan.Network;
import deco.core.sites.SiteConfig;
import deco.core.sites.SiteExchange;
import deco.core.sites.SiteSums;
import deco.core.state.Binary;
import deco.flink.loop.GossipTopology;
import deco.flink.metrics.MetricsOperator;
import deco.flink.source.ReplayableSource;
import deco.flink.wire.BinaryTypes;
import deco.jobs.config.AutoChoices;
import deco.jobs.config.HoldoutPlan;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobSettings;
import deco.jobs.config.OutputKind;
import deco.jobs.config.OutputLimits;
import deco.jobs.kafka.Handover;
import deco.jobs.kafka.KafkaConnectors;
import deco.jobs.results.DirectoryWriter;
import deco.jobs.results.JsonResultPublisher;
import deco.jobs.results.PredictionWriter;
import deco.jobs.results.ResultDirectory;
import deco.jobs.state.SeriesFiles;
import deco.jobs.state.StateBackends;
import deco.jobs.state.StateDirectory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import org.apache.flink.api.common.functions.FilterFunction;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/** Wires a run's source, the agents, the metrics operator and the sinks into a Flink job. */
public final class Job {
  /** Starts the uid of each operator. Saved state is found by these, so they must never change. */
  private static final String NAME = "deco";

  /** A sample's longest wait in a network buffer. Flink's default would be most of the latency. */
  private static final Duration BUFFER_TIMEOUT = Duration.ofMillis(5);

  private Job() {}

  /**
   * Checks the input and the output, and returns Flink's configuration for the run.
   *
   * @param base what holds unless the settings say otherwise
   */
  public static Configuration prepare(
      JobConfig config, Configuration base, Consumer<String> notes) {
    Settings settings = config.settings();
    Configuration configuration = tuned(base);
    if (config.takesCheckpoints()) {
      enableCheckpoints(configuration, config);
    }
    configuration.addAll(config.flinkSettings());
    if (settings.has(JobSettings.PARALLELISM)) {
      int most =
          configuration
              .getOptional(PipelineOptions.MAX_PARALLELISM)
              .filter(groups -> groups > 0)
              .orElse(GossipTopology.KEY_GROUPS);
      configuration.set(CoreOptions.DEFAULT_PARALLELISM, settings.get(JobSettings.PARALLELISM));
      if (settings.get(JobSettings.PARALLELISM) > most) {
        throw settings.refusal(
            JobSettings.PARALLELISM, "expected a whole number from 1 to " + most + ".");
      }
    }
    GossipTopology.requireAlignedCheckpoints(configuration);
    if (config.takesCheckpoints()) {
      requireOn(
          configuration,
          CheckpointingOptions.ENABLE_CHECKPOINTS_AFTER_TASKS_FINISH,
          "the last output would never be committed");
    }
    if (settings.has(JobSettings.STATE)) {
      requireOn(
          configuration,
          CheckpointingOptions.CREATE_CHECKPOINT_SUB_DIR,
          "checkpoints could not be found again in the state directory");
    }
    StateDirectory state = config.state();
    boolean resumes = configuration.contains(StateRecoveryOptions.SAVEPOINT_PATH);
    // When a job resumes, only its saved state knows whether results in the directory are its own.
    if (config.directory() != null
        && !resumes
        && (state == null
            || (state.newest().isEmpty() && !state.wasStartedFor(config.directory())))) {
      ResultDirectory.claim(Path.of(config.directory()), settings);
    }
    KafkaConnectors.prepare(config, notes);
    if (state != null) {
      state.configure(configuration, config.directory());
      AutoChoices.save(config);
    }
    StateBackends.configure(configuration, config.takesCheckpoints(), config.network());
    return configuration;
  }

  private static void requireOn(
      Configuration configuration, ConfigOption<Boolean> option, String otherwise) {
    if (!configuration.get(option)) {
      throw new BadInputException(
          "Cannot use Flink's "
              + option.key()
              + " false: "
              + otherwise
              + ". Set flink."
              + option.key()
              + " to true.");
    }
  }

  /** Returns a configuration with the options that every deco job needs. */
  public static Configuration tuned(Configuration base) {
    return new Configuration(base)
        .set(PipelineOptions.GENERIC_TYPES, false)
        .set(PipelineOptions.OBJECT_REUSE, true)
        .set(ExecutionOptions.BUFFER_TIMEOUT, BUFFER_TIMEOUT);
  }

  private static void enableCheckpoints(Configuration configuration, JobConfig config) {
    Duration interval = config.settings().get(JobSettings.CHECKPOINT_INTERVAL);
    if (interval.toMillis() < 10) {
      throw config.settings().refusal(JobSettings.CHECKPOINT_INTERVAL, "expected at least 10ms.");
    }
    configuration.set(CheckpointingOptions.CHECKPOINTING_INTERVAL, interval);
    configuration.set(CheckpointingOptions.TOLERABLE_FAILURE_NUMBER, 1);
    if (config.usesTransactions()) {
      // Within two intervals and two checkpoint timeouts, a transaction is either committed or the
      // job restarts and writes its output again. A fifth for each keeps that inside the broker's
      // timeout.
      Duration most =
          KafkaConnectors.transactionTimeout(requireNonNull(config.outputTopic())).dividedBy(5);
      if (interval.compareTo(most) > 0) {
        throw config
            .settings()
            .refusal(
                JobSettings.CHECKPOINT_INTERVAL,
                "expected at most "
                    + most.toMillis()
                    + "ms, a fifth of kafka.transaction.timeout.ms, or output could time out before"
                    + " its commit.");
      }
      configuration.set(CheckpointingOptions.CHECKPOINTING_TIMEOUT, most);
    }
  }

  /** Adds the source and the agents. A job that resumes has no use for {@code start-from}. */
  public static GossipTopology learn(
      JobConfig config, StreamExecutionEnvironment environment, Consumer<String> notes) {
    boolean resumes =
        environment.getConfiguration().getOptional(StateRecoveryOptions.SAVEPOINT_PATH).isPresent();
    Handover handover = resumes ? Handover.NONE : Handover.of(config, notes);
    KafkaConnectors.warnOfOpenTransactions(config, notes);
    StartingPoint start = handover.start();
    StateDirectory state = config.state();
    StateTransfer transfer =
        new StateTransfer(
            start,
            state == null ? null : new SeriesFiles(state),
            resumes ? config.site() : newSite(config, start));
    Source<Input, ?, ?> source =
        config.file() == null
            ? KafkaConnectors.source(config, handover)
            : new ReplayableSource(config.file());
    return GossipTopology.of(
        NAME, config.network(), config.runtime(), transfer, environment, source, input -> input);
  }

  /**
   * A new site starts from what its peers have published, so that even its first predictions are
   * theirs.
   */
  private static @Nullable SiteConfig newSite(JobConfig config, @Nullable StartingPoint start) {
    SiteConfig site = config.site();
    if (site == null) {
      return null;
    }
    Network network = config.network();
    SiteSums own =
        start == null
            ? SiteSums.empty(
                network.size(), network.schema().features().dense(), network.loss().outputs())
            : start.siteSums(network);
    return new SiteConfig(
        site.name(),
        site.interval(),
        site.transport(),
        Binary.toBytes(
            SiteExchange.firstMemory(site, network, own, System::currentTimeMillis)::write));
  }

  /** Adds the metrics operator and the sinks. */
  public static void write(JobConfig config, GossipTopology agents) {
    OutputLimits limits = OutputLimits.of(config);
    DataStream<Tuple2<Byte, byte[]>> results =
        MetricsOperator.of(
                NAME,
                config.network(),
                agents.reports(),
                new JsonResultPublisher(config, HoldoutPlan.ofFlinkJob(config), limits::refreshed),
                OutputKind.RECORD)
            .map(new CompletionReporter(config), OutputKind.RECORD)
            .name("Progress")
            .uid(NAME + "-progress")
            .forceNonParallel();
    DataStream<DetailedPrediction> predictions =
        agents
            .predictions()
            .transform(
                "Settings",
                BinaryTypes.DETAILED,
                new ResumeGuard<>(
                    config,
                    KafkaConnectors.inputId(config),
                    config.usesTransactions()
                        ? KafkaConnectors.transactionTimeout(requireNonNull(config.outputTopic()))
                        : Duration.ZERO))
            .uid(NAME + "-settings");
    if (!config.writesPredictions()) {
      // The sinks stay, since saved state may hold their transactions.
      predictions =
          predictions
              .filter(new FirstOnly(config.directory() != null))
              .name("No predictions")
              .uid(NAME + "-none");
    }
    if (config.directory() == null) {
      KafkaConnectors.writePredictions(config, limits, predictions).uid(NAME + "-predictions");
      KafkaConnectors.writeResults(config, limits, results).uid(NAME + "-results");
      return;
    }
    PredictionWriter writer = new PredictionWriter(config.network().schema());
    boolean writes = config.writesPredictions();
    predictions
        .map(
            one -> OutputKind.PREDICTION.of(writes ? writer.write(one) : ResultDirectory.UNWRITTEN),
            OutputKind.RECORD)
        .name("JSON")
        .uid(NAME + "-json")
        .union(results)
        .global()
        .transform(
            "Directory",
            Types.VOID,
            new DirectoryWriter(
                config.directory(), config.settings().get(JobSettings.OVERWRITE), writes))
        .uid(NAME + "-directory")
        .forceNonParallel();
  }

  /** Drops all predictions, except one that tells a directory that this run has results. */
  private static final class FirstOnly implements FilterFunction<DetailedPrediction> {
    private static final long serialVersionUID = 1;
    private boolean isFirst;

    FirstOnly(boolean keepsFirst) {
      isFirst = keepsFirst;
    }

    @Override
    public boolean filter(DetailedPrediction prediction) {
      boolean keeps = isFirst;
      isFirst = false;
      return keeps;
    }
  }
}
