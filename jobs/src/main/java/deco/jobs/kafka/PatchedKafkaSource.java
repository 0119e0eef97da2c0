package deco.jobs.kafka;

import deco.core.Input;
import deco.flink.source.ForwardingSource;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.configuration.ConfigurationUtils;
import org.apache.flink.connector.base.source.reader.RecordsWithSplitIds;
import org.apache.flink.connector.base.source.reader.synchronization.FutureCompletingBlockingQueue;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.KafkaSourceBuilder;
import org.apache.flink.connector.kafka.source.KafkaSourceOptions;
import org.apache.flink.connector.kafka.source.enumerator.KafkaSourceEnumState;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.connector.kafka.source.metrics.KafkaSourceReaderMetrics;
import org.apache.flink.connector.kafka.source.reader.KafkaPartitionSplitReader;
import org.apache.flink.connector.kafka.source.reader.KafkaRecordEmitter;
import org.apache.flink.connector.kafka.source.reader.KafkaSourceReader;
import org.apache.flink.connector.kafka.source.reader.fetcher.KafkaSourceFetcherManager;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * The connector's source, with fixes for two faults of bounded reading.
 *
 * <ul>
 *   <li>Once restored, its enumerator never tells the readers that no more splits will come, so the
 *       job never ends (FLINK-31006).
 *   <li>Its reader fails if asked to pause a partition that has just reached its end.
 * </ul>
 */
final class PatchedKafkaSource
    extends ForwardingSource<Input, Input, KafkaPartitionSplit, KafkaSourceEnumState> {
  private static final long serialVersionUID = 1;

  private final Properties properties;
  private final RecordReader records;

  PatchedKafkaSource(String topic, Properties properties, boolean bounded, RecordReader records) {
    super(connector(topic, properties, bounded, records));
    this.properties = properties;
    this.records = records;
  }

  private static KafkaSource<Input> connector(
      String topic, Properties properties, boolean bounded, RecordReader records) {
    // A job without saved state never starts from the consumer group's offsets, since its agents
    // have not learned the records before them.
    boolean fromEnd =
        properties.getProperty(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG).equals("latest");
    KafkaSourceBuilder<Input> builder =
        KafkaSource.<Input>builder()
            .setTopics(topic)
            .setProperties(properties)
            .setDeserializer(records)
            .setStartingOffsets(
                fromEnd ? OffsetsInitializer.latest() : OffsetsInitializer.earliest());
    return (bounded ? builder.setBounded(OffsetsInitializer.latest()) : builder).build();
  }

  @Override
  public SourceReader<Input, KafkaPartitionSplit> createReader(SourceReaderContext context)
      throws Exception {
    if (getBoundedness() != Boundedness.BOUNDED) {
      return inner.createReader(context);
    }
    Properties consumer = new Properties();
    consumer.putAll(
        Map.of(
            ConsumerConfig.KEY_DESERIALIZER_CLASS_CONFIG,
            ByteArrayDeserializer.class.getName(),
            ConsumerConfig.VALUE_DESERIALIZER_CLASS_CONFIG,
            ByteArrayDeserializer.class.getName(),
            ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG,
            "false",
            KafkaSourceOptions.CLIENT_ID_PREFIX.key(),
            properties.getProperty(ConsumerConfig.GROUP_ID_CONFIG)));
    consumer.putAll(properties);
    KafkaSourceReaderMetrics metrics = new KafkaSourceReaderMetrics(context.metricGroup());
    FutureCompletingBlockingQueue<RecordsWithSplitIds<ConsumerRecord<byte[], byte[]>>> fetched =
        new FutureCompletingBlockingQueue<>();
    KafkaSourceFetcherManager fetchers =
        new KafkaSourceFetcherManager(
            fetched, () -> new LenientSplitReader(consumer, context, metrics), finished -> {});
    return new KafkaSourceReader<>(
        fetched,
        fetchers,
        new KafkaRecordEmitter<>(records),
        ConfigurationUtils.createConfiguration(consumer),
        context,
        metrics);
  }

  @SuppressWarnings("try") // The inherited close() declares Exception.
  private static final class LenientSplitReader extends KafkaPartitionSplitReader {
    LenientSplitReader(
        Properties properties, SourceReaderContext context, KafkaSourceReaderMetrics metrics) {
      super(properties, context, metrics);
    }

    @Override
    public void pauseOrResumeSplits(
        Collection<KafkaPartitionSplit> pause, Collection<KafkaPartitionSplit> resume) {
      pause.forEach(split -> unlessEnded(List.of(split), List.of()));
      resume.forEach(split -> unlessEnded(List.of(), List.of(split)));
    }

    private void unlessEnded(List<KafkaPartitionSplit> pause, List<KafkaPartitionSplit> resume) {
      try {
        super.pauseOrResumeSplits(pause, resume);
      } catch (IllegalStateException e) {
        // The partition is no longer assigned, so there is nothing to pause or resume.
      }
    }
  }

  @Override
  public SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> restoreEnumerator(
      SplitEnumeratorContext<KafkaPartitionSplit> context, KafkaSourceEnumState checkpoint)
      throws Exception {
    SplitEnumerator<KafkaPartitionSplit, KafkaSourceEnumState> restored =
        inner.restoreEnumerator(context, checkpoint);
    return getBoundedness() == Boundedness.BOUNDED && checkpoint.initialDiscoveryFinished()
        ? new NoMoreSplitsEnumerator<>(restored, context)
        : restored;
  }
}
