package deco.flink;

import deco.core.DetailedPrediction;
import deco.core.Input;
import deco.core.Prediction;
import deco.core.Rejection;
import deco.core.Sample;
import deco.core.agent.StateTransfer;
import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Report;
import deco.core.model.ModelDocument;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.core.plan.RuntimeConfig;
import deco.flink.loop.GossipTopology;
import deco.flink.metrics.MetricsOperator;
import deco.flink.metrics.ResultPublisher;
import deco.flink.wire.BinaryTypes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.slf4j.LoggerFactory;

/**
 * Adds a network of learning agents to a streaming Flink job.
 *
 * <p>The job's checkpoints, if it has any, must be aligned and exactly-once. Its maximum
 * parallelism must be set before this is called, or be left alone.
 */
public final class Deco {
  private final DataStream<DetailedPrediction> detailed;
  private final DataStream<Prediction> predictions;
  private final DataStream<Report> reports;
  private final String name;
  private final Network network;
  private final Settings settings;

  private Deco(
      String name,
      Map<String, String> given,
      BiFunction<Network, RuntimeConfig, GossipTopology> wiring) {
    this.name = name;
    settings = Settings.of(given, Setting.join(LearnerSettings.ALL, RuntimeConfig.SETTINGS));
    warnings(settings).forEach(LoggerFactory.getLogger(Deco.class)::warn);
    network = Network.of(settings);
    network.warnings().forEach(LoggerFactory.getLogger(Deco.class)::warn);
    GossipTopology topology = wiring.apply(network, RuntimeConfig.of(settings));
    detailed = topology.predictions();
    predictions =
        detailed
            .map(DetailedPrediction::prediction, BinaryTypes.PREDICTION)
            .name("Predictions")
            .uid(name + "-plain");
    reports = topology.reports();
  }

  /**
   * Learns from a source, and reads it only as fast as the agents learn. Prefer this form.
   *
   * @param name starts the uid of each operator: keep it to keep the state, and make it unique
   * @param settings the learner's settings by their keys, such as {@code dimension} and {@code
   *     loss}
   * @param toSample turns a record into a {@link Sample}, or into a {@link Rejection}
   * @throws deco.core.BadInputException if a setting cannot be used
   */
  public static <T> Deco learn(
      String name,
      Map<String, String> settings,
      StreamExecutionEnvironment environment,
      Source<T, ?, ?> source,
      MapFunction<T, Input> toSample) {
    return new Deco(
        name,
        settings,
        (network, runtime) ->
            GossipTopology.of(
                name, network, runtime, StateTransfer.NONE, environment, source, toSample));
  }

  /**
   * Learns from a stream, whose type must be {@link #sampleType}. Time rounds and {@code
   * label-wait} follow its watermarks. A stream cannot be held back, so the job fails if samples
   * get more than {@code buffer-limit} ahead of the rounds.
   *
   * @param name starts the uid of each operator: keep it to keep the state, and make it unique
   * @param settings the learner's settings by their keys, such as {@code dimension} and {@code
   *     loss}
   * @throws deco.core.BadInputException if a setting cannot be used
   */
  public static Deco learn(String name, Map<String, String> settings, DataStream<Sample> samples) {
    return new Deco(
        name, settings, (network, runtime) -> GossipTopology.of(name, network, runtime, samples));
  }

  /** Names the settings that act where rows are read, which here is the caller's work. */
  static List<String> warnings(Settings given) {
    return Stream.of(
            LearnerSettings.SHUFFLE,
            LearnerSettings.WEIGHT_COLUMN,
            LearnerSettings.CROSS,
            LearnerSettings.CATEGORIES,
            LearnerSettings.TEXT,
            LearnerSettings.IGNORE,
            LearnerSettings.OTHER_COLUMNS)
        .filter(given::has)
        .map(
            setting ->
                "Deco.learn does not apply the setting "
                    + setting.key()
                    + " to the samples. They are learned with the features, the weights and the"
                    + " order that they come with.")
        .toList();
  }

  /** Returns the type for a stream of samples, as in {@code map(...).returns(sampleType())}. */
  public static TypeInformation<Sample> sampleType() {
    return BinaryTypes.SAMPLE;
  }

  /** Returns a prediction for each sample. A sample's time is also its prediction's timestamp. */
  public DataStream<Prediction> predictions() {
    return predictions;
  }

  /** Returns the same predictions, each with its interval under the setting {@code interval}. */
  public DataStream<DetailedPrediction> detailedPredictions() {
    return detailed;
  }

  /**
   * Adds an operator that gives the text of a {@code model.json}, for {@link
   * deco.core.Model#parse}: one each {@code model-interval} in which the agents have learned, and
   * one at a stop with a savepoint or at the end of bounded input. Call this at most once.
   */
  public DataStream<String> models() {
    return MetricsOperator.of(name, network, reports, new ModelPublisher(settings), Types.STRING);
  }

  /** Adds an operator that gives the refused records and samples. Call this at most once. */
  public DataStream<Rejection> rejections() {
    return reports
        .flatMap(
            (report, out) -> {
              if (report instanceof Report.Refusal refusal) {
                out.collect(refusal.rejection());
              }
            },
            BinaryTypes.REJECTION)
        .name("Rejections")
        .uid(name + "-rejections");
  }

  /** Publishes the text of each {@code model.json}, and nothing else. */
  private record ModelPublisher(Settings settings) implements ResultPublisher<String> {
    @Override
    public void models(Network network, MetricsAggregator aggregator, Consumer<String> out) {
      List<Settings.Entry<?>> used = new ArrayList<>(network.used());
      used.addAll(settings.entries(RuntimeConfig.SETTINGS));
      out.accept(ModelDocument.of(used, network, aggregator).json());
    }
  }
}
