package deco.jobs.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.DetailedPrediction;
import deco.core.Input;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.linear.ModelKind;
import deco.core.model.ModelDocument;
import deco.core.plan.ExpertChoice;
import deco.io.infer.DataFile;
import deco.io.infer.FileSettings;
import deco.io.kafka.RecordLimit;
import deco.io.kafka.Topic;
import deco.io.kafka.Topics;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobSettings;
import deco.jobs.config.KeyedRecord;
import deco.jobs.config.ModelParts;
import deco.jobs.config.OutputKind;
import deco.jobs.config.OutputLimits;
import deco.jobs.results.PredictionWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.DataStreamSink;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** Makes a run's Kafka source and sinks. */
public final class KafkaConnectors {
  /** The most that a broker allows by default. The connector's own default, an hour, is refused. */
  private static final Duration TRANSACTION_TIMEOUT = Duration.ofMinutes(15);

  /** The producer's default. */
  private static final int KAFKA_BATCH_BYTES = 16_384;

  private static final String LARGEST_MODEL_BYTES =
      Integer.toString(OutputLimits.LARGEST_MODEL + (1 << 20));

  private static final Map<String, String> KEPT_FOR_AN_HOUR =
      Map.of(TopicConfig.RETENTION_MS_CONFIG, "3600000", TopicConfig.SEGMENT_MS_CONFIG, "3600000");

  /** Kafka never compacts the segment that it is writing, which by default holds 1 GB. */
  private static final long SEGMENT_BYTES = 16 << 20;

  private static final Map<String, String> COMPACTED =
      Map.of(
          TopicConfig.CLEANUP_POLICY_CONFIG,
          TopicConfig.CLEANUP_POLICY_COMPACT,
          TopicConfig.SEGMENT_BYTES_CONFIG,
          Long.toString(SEGMENT_BYTES));

  private KafkaConnectors() {}

  /** Checks that the brokers answer and the input topic exists, and creates the output topics. */
  public static void prepare(JobConfig config, Consumer<String> notes) {
    inputId(config);
    Topic output = config.outputTopic();
    if (output == null) {
      return;
    }
    try (Topics topics = new Topics(output)) {
      List<NewTopic> wanted =
          OutputKind.topics(output).stream().map(name -> newTopic(name, output, config)).toList();
      topics.create(wanted);
      wanted.forEach(topic -> warnIfNotCompacted(topic, topics, notes));
      if (config.settings().has(JobSettings.AHEAD)) {
        String name = requireNonNull(OutputKind.FORECAST.topic(output));
        topics.create(
            List.of(new NewTopic(name, Optional.of(1), Optional.empty()).configs(COMPACTED)));
      }
      try {
        NewTopic status =
            new NewTopic(OutputKind.STATUS.topic(output), Optional.of(1), Optional.empty());
        topics.create(List.of(status.configs(KEPT_FOR_AN_HOUR)));
      } catch (BadInputException e) {
        notes.accept(
            "Warning: "
                + e.getMessage()
                + " The job runs without it, but status and serve cannot say how it is doing.");
      }
    }
  }

  /** The user may have made the topic. Retention also applies to one that is compacted as well. */
  private static void warnIfNotCompacted(NewTopic wanted, Topics topics, Consumer<String> notes) {
    String key = TopicConfig.CLEANUP_POLICY_CONFIG;
    String compact = TopicConfig.CLEANUP_POLICY_COMPACT;
    if (wanted.configs() != null
        && compact.equals(wanted.configs().get(key))
        && !topics.configuration(wanted.name()).getOrDefault(key, compact).equals(compact)) {
      notes.accept(
          "Warning: retention can delete records of the topic "
              + Texts.quote(wanted.name())
              + " that its readers still need. Set its cleanup.policy to compact alone.");
    }
  }

  /**
   * Warns of other producers' open transactions on the output, which would hide this job's records.
   */
  public static void warnOfOpenTransactions(JobConfig config, Consumer<String> notes) {
    Topic output = config.outputTopic();
    if (output == null) {
      return;
    }
    String own = transactionPrefix(output, config.identity());
    Set<String> named = new HashSet<>();
    try (Topics topics = new Topics(output)) {
      for (Topics.OpenTransaction open : topics.openTransactions(resultTopics(output))) {
        boolean isOwn = config.usesTransactions() && isOfJob(open.id(), own);
        if (!isOwn && named.add(open.id())) {
          notes.accept(
              "Warning: %s hides this job's output until it ends. %s"
                  .formatted(open.subject(), open.remedy()));
        }
      }
    }
  }

  /**
   * Returns what tells the input topic from another of the same name; empty for a file. It refuses
   * a topic that does not exist.
   */
  public static String inputId(JobConfig config) {
    return id(config.inputTopic());
  }

  static String id(@Nullable Topic topic) {
    if (topic == null) {
      return "";
    }
    try (Topics topics = new Topics(topic)) {
      return topics.require(topic).toString();
    }
  }

  static String transactionPrefix(Topic output, String identity) {
    return output.options().getOrDefault(ProducerConfig.TRANSACTIONAL_ID_CONFIG, identity);
  }

  /** Returns whether a transaction is of one of the sinks of the job with this prefix. */
  static boolean isOfJob(String id, String prefix) {
    return id.startsWith(prefix + "-predictions-") || id.startsWith(prefix + "-results-");
  }

  static Properties producerProperties(Topic topic, Map<String, String> defaults) {
    Properties properties = topic.properties(defaults);
    String bytes = ByteArraySerializer.class.getName();
    properties.putIfAbsent(ProducerConfig.KEY_SERIALIZER_CLASS_CONFIG, bytes);
    properties.putIfAbsent(ProducerConfig.VALUE_SERIALIZER_CLASS_CONFIG, bytes);
    return properties;
  }

  /** Returns the topics that a job with this output writes to. */
  static List<String> resultTopics(Topic output) {
    List<String> topics = new ArrayList<>(OutputKind.topics(output));
    try (Topics admin = new Topics(output)) {
      for (OutputKind kind : List.of(OutputKind.STATUS, OutputKind.FORECAST)) {
        String name = requireNonNull(kind.topic(output));
        admin.find(name).ifPresent(id -> topics.add(name));
      }
    }
    return topics;
  }

  /**
   * Returns how long after its first record the broker aborts a transaction on a topic: the user's
   * choice, or else as long as the broker allows, up to 15 minutes.
   */
  public static Duration transactionTimeout(Topic topic) {
    String given = topic.options().get(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG);
    if (given != null && !given.matches("[1-9]\\d{0,8}")) {
      throw timeoutRefusal(given, "expected a whole number of milliseconds.");
    }
    long most;
    try (Topics topics = new Topics(topic)) {
      most =
          NumberUtils.toLong(
              topics.brokerConfiguration().get("transaction.max.timeout.ms"), Long.MAX_VALUE);
    }
    if (given != null && Long.parseLong(given) > most) {
      throw timeoutRefusal(
          given, "the broker's transaction.max.timeout.ms allows at most " + most + ".");
    }
    return Duration.ofMillis(
        given == null ? Math.min(most, TRANSACTION_TIMEOUT.toMillis()) : Long.parseLong(given));
  }

  private static BadInputException timeoutRefusal(String given, String why) {
    return new BadInputException(
        "Cannot use kafka.transaction.timeout.ms " + Texts.quote(given) + ": " + why);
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
    if (!name.equals(OutputKind.MODEL.topic(output))) {
      return topic;
    }
    Map<String, String> configs = new HashMap<>(COMPACTED);
    long bytes = ModelDocument.mostBytesWithoutAgents(config.used(), config.network());
    if (bytes > RecordLimit.DEFAULT
        && config.network().modelKind() != ModelKind.COMPOSITE
        && config.network().predictor().isPlain()) {
      configs.put(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, Long.toString(bytes));
      configs.put(TopicConfig.SEGMENT_BYTES_CONFIG, Long.toString(Math.max(SEGMENT_BYTES, bytes)));
    }
    return topic.configs(configs);
  }

  public static Source<Input, ?, ?> source(JobConfig config, Handover handover) {
    PatchedKafkaSource topic = PatchedKafkaSource.of(config, handover.offsets());
    Settings settings = config.settings();
    if (!settings.has(FileSettings.HISTORY)) {
      return topic;
    }
    // Only the forecaster knows a repeated row, and not among rows that it adds up.
    boolean skipsOverlap =
        !ExpertChoice.isForecaster(settings) || config.network().predictor().aggregation() != null;
    return new HistorySource(
        topic, DataFile.history(settings, config.network().schema()), skipsOverlap);
  }

  public static DataStreamSink<DetailedPrediction> writePredictions(
      JobConfig config, OutputLimits limits, DataStream<DetailedPrediction> predictions) {
    Topic topic = requireNonNull(config.outputTopic());

    PredictionWriter writer = new PredictionWriter(config.network().schema());
    EventTimestamps timestamps = EventTimestamps.of(config);
    RecordWriter.Maker<DetailedPrediction> maker =
        (detailed, warnings) -> {
          long time = detailed.prediction().time();
          Long timestamp = timestamps.of(time, System::currentTimeMillis, warnings::warn);
          byte[] key = writer.key(detailed).getBytes(UTF_8);
          return new ProducerRecord<>(topic.name(), null, timestamp, key, writer.write(detailed));
        };
    RecordWriter<DetailedPrediction> records =
        new RecordWriter<>(List.of(topic.name()), limits, maker);
    Map<String, String> largeBatches = Map.of(ProducerConfig.BATCH_SIZE_CONFIG, "131072");
    return predictions
        .sinkTo(sink(config, "predictions", largeBatches, records))
        .name("Predictions");
  }

  public static DataStreamSink<Tuple2<Byte, byte[]>> writeResults(
      JobConfig config, OutputLimits limits, DataStream<Tuple2<Byte, byte[]>> results) {
    Topic topic = requireNonNull(config.outputTopic());
    List<String> topics = resultTopics(topic);
    Map<String, String> roomForModels =
        Map.of(
            ProducerConfig.MAX_REQUEST_SIZE_CONFIG,
            LARGEST_MODEL_BYTES,
            ProducerConfig.BUFFER_MEMORY_CONFIG,
            LARGEST_MODEL_BYTES);
    RecordWriter.Maker<Tuple2<Byte, byte[]>> maker =
        (record, warnings) -> {
          OutputKind kind = OutputKind.kindOf(record);
          String name = kind.topic(topic);
          if (!topics.contains(name)) {
            return null;
          }
          if (kind == OutputKind.FORECAST) {
            return new ProducerRecord<>(
                name, KeyedRecord.key(record.f1), KeyedRecord.value(record.f1));
          }
          if (kind == OutputKind.MODEL_TOMBSTONE) {
            return new ProducerRecord<>(
                name, 0, ("model" + new String(record.f1, UTF_8)).getBytes(UTF_8), null);
          }
          String suffix = ModelParts.keySuffix(record.f1);
          byte[] key = (kind.name().toLowerCase(Locale.ROOT) + suffix).getBytes(UTF_8);
          return new ProducerRecord<>(name, suffix.isEmpty() ? null : 0, key, record.f1);
        };
    return results
        .sinkTo(sink(config, "results", roomForModels, new RecordWriter<>(topics, limits, maker)))
        .name("Results")
        .setParallelism(1);
  }

  private static <T> Sink<T> sink(
      JobConfig config, String part, Map<String, String> defaults, RecordWriter<T> writer) {
    Topic topic = requireNonNull(config.outputTopic());
    Properties properties = producerProperties(topic, defaults);
    // A topic's limit is on whole batches.
    int batch =
        NumberUtils.toInt(
            properties.getProperty(ProducerConfig.BATCH_SIZE_CONFIG), KAFKA_BATCH_BYTES);
    if (batch > writer.leastLimit()) {
      properties.put(ProducerConfig.BATCH_SIZE_CONFIG, Integer.toString(writer.leastLimit()));
    }
    if (config.usesTransactions()) {
      properties.put(
          ProducerConfig.TRANSACTION_TIMEOUT_CONFIG,
          Long.toString(transactionTimeout(topic).toMillis()));
    }

    String prefix = transactionPrefix(topic, config.identity()) + "-" + part;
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
    return new PatchedKafkaSink<>(
        sink,
        config.usesTransactions() ? new TransactionalWriters<>(prefix, properties, writer) : null);
  }
}
