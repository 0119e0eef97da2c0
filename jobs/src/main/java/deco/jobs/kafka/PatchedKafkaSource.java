package deco.jobs.kafka;

import static java.util.Objects.requireNonNull;

import deco.core.Input;
import deco.core.plan.Schema;
import deco.flink.metrics.EventCounter;
import deco.flink.source.DiagnosingReader;
import deco.flink.source.ForwardingSource;
import deco.flink.source.MeteredSource;
import deco.io.kafka.KafkaRecordParser;
import deco.io.kafka.Topic;
import deco.io.record.RecordDecoder;
import deco.io.record.RegistryAddress;
import deco.io.record.SchemaRegistry;
import deco.jobs.config.JobConfig;
import java.io.Serializable;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.flink.api.common.serialization.SimpleStringSchema;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.configuration.ConfigurationUtils;
import org.apache.flink.connector.base.source.reader.RecordEmitter;
import org.apache.flink.connector.base.source.reader.RecordsWithSplitIds;
import org.apache.flink.connector.base.source.reader.synchronization.FutureCompletingBlockingQueue;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.KafkaSourceBuilder;
import org.apache.flink.connector.kafka.source.KafkaSourceOptions;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.metrics.KafkaSourceReaderMetrics;
import org.apache.flink.connector.kafka.source.reader.KafkaSourceReader;
import org.apache.flink.connector.kafka.source.reader.fetcher.KafkaSourceFetcherManager;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplitState;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.metrics.ThreadSafeSimpleCounter;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;

/**
 * The connector's source, with deco's own {@link PatchedEnumerator}, {@link PartitionDiscovery} and
 * {@link PatchedSplitReader}. Without them, a bounded source that is restored never ends
 * (FLINK-31006).
 */
final class PatchedKafkaSource
    extends ForwardingSource<String, Input, KafkaPartitionSplit, KafkaSourceEnumState>
    implements MeteredSource<Input, KafkaPartitionSplit, KafkaSourceEnumState> {
  private static final long serialVersionUID = 1;

  private final Topic topic;
  private final String topicId;
  private final Properties properties;
  private final Span span;
  private final Schema schema;
  private final @Nullable RegistryAddress registryAddress;

  /** Where a new job starts to read, and where it ends if it is bounded. */
  private record Span(OffsetsInitializer start, @Nullable OffsetsInitializer end)
      implements Serializable {}

  /** {@code offsets} are where an earlier job left off, if this one goes on from there. */
  static PatchedKafkaSource of(JobConfig config, @Nullable Map<Integer, Long> offsets) {
    Topic topic = requireNonNull(config.inputTopic());
    Properties properties =
        topic.properties(
            Map.of(
                ConsumerConfig.GROUP_ID_CONFIG,
                config.identity(),
                ConsumerConfig.ISOLATION_LEVEL_CONFIG,
                "read_committed",
                ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
                "earliest",
                // A partition that is resumed must wait for the fetch that is under way without it.
                ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG,
                "100",
                KafkaSourceOptions.PARTITION_DISCOVERY_INTERVAL_MS.key(),
                "3000"));
    // A job without saved state never starts from the consumer group's offsets, since its agents
    // have not learned the records before them.
    boolean fromEnd =
        "latest".equals(properties.getProperty(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG));
    OffsetsInitializer start =
        fromEnd ? OffsetsInitializer.latest() : OffsetsInitializer.earliest();
    Span span =
        new Span(
            offsets == null ? start : new StartOffsets(offsets),
            config.isBounded() ? new EndOffsets(config.state()) : null);
    return new PatchedKafkaSource(config, topic, properties, span);
  }

  private PatchedKafkaSource(JobConfig config, Topic topic, Properties properties, Span span) {
    super(connector(new PartitionDiscovery(topic.name(), Set.of(), true), properties, span));
    this.topic = topic;
    this.properties = properties;
    this.span = span;
    topicId = KafkaConnectors.id(topic);
    schema = config.network().schema();
    registryAddress = RegistryAddress.of(config.settings()).orElse(null);
  }

  /** The builder asks for a deserializer, but the connector's own reader is never made. */
  private static KafkaSource<String> connector(
      PartitionDiscovery partitions, Properties properties, Span span) {
    KafkaSourceBuilder<String> builder =
        KafkaSource.<String>builder()
            .setKafkaSubscriber(partitions)
            .setProperties(properties)
            .setValueOnlyDeserializer(new SimpleStringSchema())
            .setStartingOffsets(span.start());
    return (span.end() == null ? builder : builder.setBounded(span.end())).build();
  }

  @Override
  public SourceReader<Input, KafkaPartitionSplit> createReader(
      SourceReaderContext context, LongConsumer bytes) {
    return createReader(context, bytes, input -> input);
  }

  /** Returns a reader that emits what a filter makes of each record. */
  SourceReader<Input, KafkaPartitionSplit> createReader(
      SourceReaderContext context, LongConsumer bytes, UnaryOperator<Input> filter) {
    Properties consumer = new Properties();
    String deserializer = ByteArrayDeserializer.class.getName();
    consumer.put(ConsumerConfig.KEY_DESERIALIZER_CLASS_CONFIG, deserializer);
    consumer.put(ConsumerConfig.VALUE_DESERIALIZER_CLASS_CONFIG, deserializer);
    consumer.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, "false");
    consumer.put(
        KafkaSourceOptions.CLIENT_ID_PREFIX.key(), properties.get(ConsumerConfig.GROUP_ID_CONFIG));
    consumer.putAll(properties);
    boolean refusesGaps =
        Objects.equals(consumer.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "none"), "none");
    MetricGroup own = context.metricGroup().addGroup("deco");
    EventCounter warnings = EventCounter.register(own, "inputGaps");
    Counter deleted = own.counter("deletedRecords", new ThreadSafeSimpleCounter());
    Consumer<String> inputWarnings = EventCounter.register(own, "inputWarnings")::warn;
    SchemaRegistry registry =
        registryAddress == null
            ? null
            : new SchemaRegistry(registryAddress, topic.name(), false, inputWarnings);
    KafkaRecordParser parser =
        new KafkaRecordParser(schema, new RecordDecoder(registry), inputWarnings);
    RecordEmitter<ConsumerRecord<byte[], byte[]>, Input, KafkaPartitionSplitState> emitter =
        (record, output, split) -> {
          bytes.accept(
              Math.max(0, record.serializedKeySize()) + Math.max(0, record.serializedValueSize()));
          output.collect(filter.apply(parser.parse(record)), record.timestamp());
          split.setCurrentOffset(record.offset() + 1);
        };
    KafkaSourceReaderMetrics metrics = new KafkaSourceReaderMetrics(context.metricGroup());
    FutureCompletingBlockingQueue<RecordsWithSplitIds<ConsumerRecord<byte[], byte[]>>> fetched =
        new FutureCompletingBlockingQueue<>();
    AtomicReference<@Nullable PatchedSplitReader> current = new AtomicReference<>();
    KafkaSourceFetcherManager fetchers =
        new PatchedFetcherManager(
            fetched,
            () -> {
              PatchedSplitReader splits =
                  new PatchedSplitReader(
                      consumer, context, metrics, refusesGaps, warnings, deleted, registry);
              current.set(splits);
              return splits;
            });
    @SuppressWarnings("try") // The inherited close() declares Exception.
    final class Reader extends KafkaSourceReader<Input> implements DiagnosingReader {
      Reader(SourceReaderContext task) {
        super(
            fetched,
            fetchers,
            emitter,
            ConfigurationUtils.createConfiguration(consumer),
            task,
            metrics);
      }

      @Override
      public boolean isBlocked() {
        PatchedSplitReader splits = current.get();
        return splits != null && splits.isBlocked();
      }

      @Override
      public String outage() {
        PatchedSplitReader splits = current.get();
        return splits == null ? "" : splits.outage();
      }

      @Override
      public String lostLabel() {
        return parser.lostLabel();
      }
    }
    return new Reader(context);
  }

  @Override
  public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> createEnumerator(
      SplitEnumeratorContext<KafkaPartitionSplit> context) throws Exception {
    return new PatchedEnumerator<>(inner.createEnumerator(context), context, topic, topicId, false);
  }

  @Override
  public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> restoreEnumerator(
      SplitEnumeratorContext<KafkaPartitionSplit> context, KafkaSourceEnumState checkpoint)
      throws Exception {
    boolean bounded = getBoundedness() == Boundedness.BOUNDED;
    boolean knowsAll = bounded && checkpoint.initialDiscoveryFinished();
    Set<TopicPartition> known =
        checkpoint.splits().stream()
            .map(split -> split.split().getTopicPartition())
            .collect(Collectors.toSet());
    return new PatchedEnumerator<>(
        connector(new PartitionDiscovery(topic.name(), known, !knowsAll), properties, span)
            .restoreEnumerator(context, checkpoint),
        context,
        topic,
        topicId,
        knowsAll);
  }
}
