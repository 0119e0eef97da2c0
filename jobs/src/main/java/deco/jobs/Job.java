package deco.jobs;

import static java.util.Objects.requireNonNull;

import deco.core.Input;
import deco.core.Prediction;
import deco.core.graph.Roster;
import deco.core.settings.Settings;
import deco.core.settings.Value;
import deco.flink.loop.Topology;
import deco.flink.observer.Observer;
import deco.flink.source.FeedSource;
import deco.flink.wire.Forms;
import deco.jobs.kafka.KafkaEnds;
import deco.jobs.results.Artifact;
import deco.jobs.results.DirectoryWriter;
import deco.jobs.results.PredictionWriter;
import deco.jobs.results.ResultDirectory;
import deco.jobs.results.Results;
import java.nio.file.Path;
import java.time.Duration;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/** Wires a run's source, the agents, the observer and the sinks into a Flink job. */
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
  public static Configuration prepare(Run run, Configuration base) {
    Settings settings = run.settings();
    Configuration configuration = tuned(base);
    if (run.usesKafka()
        || settings.has(JobSetting.STATE)
        || settings.has(JobSetting.CHECKPOINT_INTERVAL)) {
      enableCheckpoints(configuration, run);
    }
    configuration.addAll(withFlinkSettings(new Configuration(), settings));
    if (settings.has(JobSetting.PARALLELISM)) {
      int most =
          configuration
              .getOptional(PipelineOptions.MAX_PARALLELISM)
              .filter(groups -> groups > 0)
              .orElse(Topology.KEY_GROUPS);
      configuration.set(
          CoreOptions.DEFAULT_PARALLELISM, settings.get(JobSetting.PARALLELISM).count(most));
    }
    Topology.requireAlignedCheckpoints(configuration);
    StateDirectory state = stateOf(settings);
    boolean resumes = configuration.contains(StateRecoveryOptions.SAVEPOINT_PATH);
    // When a job resumes, only its saved state knows whether results in the directory are its own.
    if (run.directory() != null
        && !resumes
        && (state == null || (state.newest().isEmpty() && !state.wasStartedFor(run.directory())))) {
      ResultDirectory.claim(Path.of(run.directory()), settings);
    }
    KafkaEnds.prepare(run);
    if (state != null) {
      state.configure(configuration, run);
    }
    return configuration;
  }

  /** Returns a configuration with what every job of deco's has laid over it. */
  public static Configuration tuned(Configuration base) {
    return new Configuration(base)
        .set(PipelineOptions.GENERIC_TYPES, false)
        .set(PipelineOptions.OBJECT_REUSE, true)
        .set(ExecutionOptions.BUFFER_TIMEOUT, BUFFER_TIMEOUT);
  }

  /** Returns a configuration with the user's {@code flink.*} settings laid over it. */
  public static Configuration withFlinkSettings(Configuration base, Settings settings) {
    Configuration configuration = new Configuration(base);
    settings.withPrefix("flink.").forEach(configuration::setString);
    return configuration;
  }

  private static void enableCheckpoints(Configuration configuration, Run run) {
    Value interval = run.settings().get(JobSetting.CHECKPOINT_INTERVAL);
    if (interval.duration().toMillis() < 10) {
      throw interval.refusal("expected at least 10ms.");
    }
    configuration.set(CheckpointingOptions.CHECKPOINTING_INTERVAL, interval.duration());
    configuration.set(CheckpointingOptions.TOLERABLE_FAILURE_NUMBER, 1);
    if (run.usesTransactions()) {
      // Two intervals and two checkpoints then end in a commit, or in a restart that writes the
      // output again, before the broker would abort it.
      Duration most = KafkaEnds.transactionTimeout(requireNonNull(run.outputTopic())).dividedBy(5);
      if (interval.duration().compareTo(most) > 0) {
        throw interval.refusal(
            "expected at most "
                + most.toMillis()
                + "ms, a fifth of kafka.transaction.timeout.ms, or output could time out before its"
                + " commit.");
      }
      configuration.set(CheckpointingOptions.CHECKPOINTING_TIMEOUT, most);
    }
  }

  /** Returns the directory that the setting {@code state} names, or null. */
  public static @Nullable StateDirectory stateOf(Settings settings) {
    return settings.has(JobSetting.STATE)
        ? StateDirectory.of(settings.get(JobSetting.STATE))
        : null;
  }

  /** Adds the source and the agents. */
  public static Topology learn(Run run, StreamExecutionEnvironment environment) {
    Source<Input, ?, ?> source =
        run.file() == null ? KafkaEnds.source(run) : new FeedSource(run.file());
    return Topology.of(NAME, run.network(), environment, source, input -> input);
  }

  /** Adds the observer and the sinks. */
  public static void write(Run run, Topology agents) {
    DataStream<Tuple2<Byte, byte[]>> results =
        Observer.of(NAME, run.network(), agents.reports(), new Results(run), Artifact.RECORD)
            .map(new Herald(run), Artifact.RECORD)
            .name("Progress")
            .uid(NAME + "-progress")
            .forceNonParallel();
    DataStream<Prediction> predictions =
        agents
            .predictions()
            .transform("Settings", Forms.PREDICTION, new ResumeGuard<>(run, KafkaEnds.inputId(run)))
            .uid(NAME + "-settings");
    if (run.directory() == null) {
      KafkaEnds.writePredictions(run, predictions).uid(NAME + "-predictions");
      KafkaEnds.writeResults(run, results).uid(NAME + "-results");
      return;
    }
    predictions
        .map(new PredictionLines(run.network().roster()), Artifact.RECORD)
        .name("JSON")
        .uid(NAME + "-json")
        .union(results)
        .global()
        .transform(
            "Directory",
            Types.VOID,
            new DirectoryWriter(run.directory(), run.settings().get(JobSetting.OVERWRITE).isOn()))
        .uid(NAME + "-directory")
        .forceNonParallel();
  }

  private static final class PredictionLines
      implements MapFunction<Prediction, Tuple2<Byte, byte[]>> {
    private static final long serialVersionUID = 1;

    private final PredictionWriter writer;

    PredictionLines(Roster roster) {
      writer = new PredictionWriter(roster);
    }

    @Override
    public Tuple2<Byte, byte[]> map(Prediction prediction) {
      return Artifact.PREDICTION.of(writer.write(prediction));
    }
  }
}
