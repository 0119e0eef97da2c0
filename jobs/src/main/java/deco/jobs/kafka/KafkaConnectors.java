package deco.jobs.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Prediction;
import deco.core.graph.AgentNames;
import deco.core.input.Texts;
import deco.flink.metrics.EventCounter;
import deco.io.kafka.Topic;
import deco.io.kafka.Topics;
import deco.jobs.config.JobConfig;
import deco.jobs.config.OutputKind;
import deco.jobs.results.PredictionWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.DataStreamSink;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.TopicConfig;

/** Makes a run's Kafka source and sinks. */
public final class KafkaConnectors {
  /** The most that a broker allows by default. The connector's own default, an hour, is refused. */
  private static final Duration TRANSACTION_TIMEOUT = Duration.ofMinutes(15);

  /** Room for a model of the largest dimension. */
  private static final String LARGEST_MODEL_BYTES = Integer.toString(96 << 20);

  private KafkaConnectors() {}

  /** Checks that the brokers answer and the input topic exists, and creates the output topics. */
  public static void prepare(JobConfig config) {
    if (config.inputTopic() != null) {
      try (Topics topics = new Topics(config.inputTopic())) {
        topics.require(config.inputTopic());
      }
    }
    Topic output = config.outputTopic();
    if (output != null) {
      try (Topics topics = new Topics(output)) {
        topics.create(
            OutputKind.topics(output).stream()
                .map(name -> newTopic(name, output, config))
                .toList());
      }
    }
  }

  /** Returns what tells the input topic from another of the same name; empty for a file. */
  public static String inputId(JobConfig config) {
    if (config.inputTopic() == null) {
      return "";
    }
    try (Topics topics = new Topics(config.inputTopic())) {
      return topics.require(config.inputTopic()).toString();
    }
  }

  /** Returns how long after its first record the broker aborts a transaction on a topic. */
  public static Duration transactionTimeout(Topic topic) {
    String given = topic.options().get(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG);
    if (given != null && !given.matches("[1-9]\\d{0,8}")) {
      throw new BadInputException(
          "Cannot use kafka.transaction.timeout.ms "
              + Texts.quote(given)
              + ": expected a whole number of milliseconds.");
    }
    return given == null ? TRANSACTION_TIMEOUT : Duration.ofMillis(Long.parseLong(given));
  }

  private static NewTopic newTopic(String name, Topic output, JobConfig config) {
    NewTopic topic =
        new NewTopic(
            name, name.equals(output.name()) ? Optional.empty() : Optional.of(1), Optional.empty());
    // Kafka deletes by the records' timestamps, so predictions for an old stream would vanish
    // within minutes.
    if (name.equals(output.name()) && config.network().schema().fields().timeField() != null) {
      return topic.configs(Map.of(TopicConfig.RETENTION_MS_CONFIG, "-1"));
    }
    return name.equals(OutputKind.MODEL.topic(output))
        ? topic.configs(
            Map.of(
                TopicConfig.CLEANUP_POLICY_CONFIG,
                TopicConfig.CLEANUP_POLICY_COMPACT,
                TopicConfig.MAX_MESSAGE_BYTES_CONFIG,
                LARGEST_MODEL_BYTES))
        : topic;
  }

  public static Source<Input, ?, ?> source(JobConfig config) {
    Topic topic = requireNonNull(config.inputTopic());
    Properties properties =
        topic.properties(
            Map.of(
                ConsumerConfig.GROUP_ID_CONFIG, config.identity(),
                ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed",
                ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest",
                // A partition that is resumed must wait for the fetch that is under way without it.
                ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, "100"));
    return new PatchedKafkaSource(
        topic.name(), properties, config.isBounded(), new RecordReader(config.network().schema()));
  }

  public static DataStreamSink<Prediction> writePredictions(
      JobConfig config, DataStream<Prediction> predictions) {
    Topic topic = requireNonNull(config.outputTopic());
    AgentNames agentNames = config.network().agentNames();
    PredictionWriter writer = new PredictionWriter(config.network().schema());
    EventTimestamps timestamps = EventTimestamps.of(config);
    return predictions
        .sinkTo(
            sink(
                config,
                "predictions",
                Map.of(ProducerConfig.BATCH_SIZE_CONFIG, "131072"),
                new RecordWriter<>(
                    List.of(topic.name()),
                    (Prediction prediction, EventCounter warnings) ->
                        new ProducerRecord<>(
                            topic.name(),
                            null,
                            timestamps.of(
                                prediction.time(), System::currentTimeMillis, warnings::warn),
                            agentNames.name(prediction.agent()).getBytes(UTF_8),
                            writer.write(prediction)))))
        .name("Predictions");
  }

  public static DataStreamSink<Tuple2<Byte, byte[]>> writeResults(
      JobConfig config, DataStream<Tuple2<Byte, byte[]>> results) {
    Topic topic = requireNonNull(config.outputTopic());
    Map<String, String> roomForModels =
        Map.of(
            ProducerConfig.MAX_REQUEST_SIZE_CONFIG,
            LARGEST_MODEL_BYTES,
            ProducerConfig.BUFFER_MEMORY_CONFIG,
            LARGEST_MODEL_BYTES);
    return results
        .sinkTo(
            sink(
                config,
                "results",
                roomForModels,
                new RecordWriter<>(
                    OutputKind.topics(topic),
                    (Tuple2<Byte, byte[]> record, EventCounter warnings) -> {
                      OutputKind kind = OutputKind.kindOf(record);
                      String name = kind.topic(topic);
                      return name == null
                          ? null
                          : new ProducerRecord<>(
                              name,
                              kind.name().toLowerCase(Locale.ROOT).getBytes(UTF_8),
                              record.f1);
                    })))
        .name("Results")
        .setParallelism(1);
  }

  private static <T> Sink<T> sink(
      JobConfig config, String part, Map<String, String> defaults, RecordWriter<T> writer) {
    Topic topic = requireNonNull(config.outputTopic());
    Properties properties = topic.properties(defaults);
    properties.putIfAbsent(
        ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, Long.toString(TRANSACTION_TIMEOUT.toMillis()));

    String prefix =
        topic.options().getOrDefault(ProducerConfig.TRANSACTIONAL_ID_CONFIG, config.identity())
            + "-"
            + part;
    KafkaSink<T> sink =
        KafkaSink.<T>builder()
            .setKafkaProducerConfig(properties)
            .setRecordSerializer(writer)
            .setDeliveryGuarantee(
                config.usesTransactions()
                    ? DeliveryGuarantee.EXACTLY_ONCE
                    : DeliveryGuarantee.AT_LEAST_ONCE)
            .setTransactionalIdPrefix(prefix)
            // A new id for each checkpoint, the default, would pile up in the broker for a week.
            .setTransactionNamingStrategy(TransactionNamingStrategy.POOLING)
            .build();
    return config.usesTransactions()
        ? new PatchedKafkaSink<>(
            sink, new LingeringTransactionAborter(prefix, properties, writer.topics()))
        : sink;
  }
}
