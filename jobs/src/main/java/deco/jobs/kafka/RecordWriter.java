package deco.jobs.kafka;

import static java.util.Objects.requireNonNull;

import deco.core.input.Texts;
import deco.flink.metrics.EventCounter;
import deco.io.kafka.RecordLimit;
import deco.jobs.config.OutputLimits;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.flink.api.common.serialization.SerializationSchema;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.metrics.MetricGroup;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Makes Kafka records, and tells the connector their topics, where it looks for transactions. */
final class RecordWriter<T>
    implements KafkaRecordSerializationSchema<T>, KafkaDatasetFacetProvider {
  private static final long serialVersionUID = 1;

  /** Makes the record for a value, or null for none. */
  @FunctionalInterface
  interface Maker<T> extends Serializable {
    @Nullable ProducerRecord<byte[], byte[]> make(T value, EventCounter warnings);
  }

  private final String[] topics;
  private final Maker<T> maker;
  private final OutputLimits limits;
  private transient @Nullable Map<String, Integer> mostBytes;
  private transient @Nullable EventCounter oversized;
  private transient long dropped;
  private transient @Nullable EventCounter warnings;

  RecordWriter(List<String> topics, OutputLimits limits, Maker<T> maker) {
    this.limits = limits;
    this.topics = topics.toArray(new String[0]);
    this.maker = maker;
  }

  int leastLimit() {
    return topics().stream().mapToInt(limits::ofTopic).min().orElseThrow();
  }

  List<String> topics() {
    return List.of(topics);
  }

  @Override
  public void open(SerializationSchema.InitializationContext context, KafkaSinkContext sink) {
    // The connector calls this twice, and no reporter hears of a second counter of the same name.
    if (mostBytes != null) {
      return;
    }
    MetricGroup metrics = context.getMetricGroup().addGroup("deco");
    warnings = EventCounter.register(metrics, "timestampWarnings");
    oversized = EventCounter.register(metrics, "sizeWarnings");
    OutputLimits now = limits.refreshed();
    mostBytes = topics().stream().collect(Collectors.toMap(topic -> topic, now::ofTopic));
  }

  @Override
  public @Nullable ProducerRecord<byte[], byte[]> serialize(
      T value, KafkaSinkContext context, @Nullable Long timestamp) {
    ProducerRecord<byte[], byte[]> record = maker.make(value, requireNonNull(warnings));
    return record == null || fits(record) ? record : null;
  }

  /**
   * A record that the broker refuses would fail the job at every restart. The warning comes at the
   * first, and at each doubling of their number.
   */
  private boolean fits(ProducerRecord<byte[], byte[]> record) {
    int bytes =
        ArrayUtils.getLength(record.value())
            + Math.max(0, record.key().length - RecordLimit.KEY_BYTES);
    if (bytes <= requireNonNull(requireNonNull(mostBytes).get(record.topic()))) {
      return true;
    }
    if (Long.bitCount(++dropped) == 1) {
      requireNonNull(oversized)
          .warn(
              "A record of "
                  + Texts.count(bytes)
                  + " bytes is too large for the topic "
                  + Texts.quote(record.topic())
                  + ", and is left out. That makes "
                  + Texts.count(dropped)
                  + " so far. Raise the topic's max.message.bytes, and restart the job.");
    }
    return false;
  }

  @Override
  public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
    return Optional.of(
        new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(topics())));
  }
}
