package deco.jobs.kafka;

import static java.util.Objects.requireNonNull;

import deco.flink.metrics.EventCounter;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.apache.flink.api.common.serialization.SerializationSchema;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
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
  private transient @Nullable EventCounter warnings;

  RecordWriter(List<String> topics, Maker<T> maker) {
    this.topics = topics.toArray(new String[0]);
    this.maker = maker;
  }

  List<String> topics() {
    return List.of(topics);
  }

  @Override
  public void open(SerializationSchema.InitializationContext context, KafkaSinkContext sink) {
    warnings =
        EventCounter.register(context.getMetricGroup().addGroup("deco"), "timestampWarnings");
  }

  @Override
  public @Nullable ProducerRecord<byte[], byte[]> serialize(
      T value, KafkaSinkContext context, @Nullable Long timestamp) {
    return maker.make(value, requireNonNull(warnings));
  }

  @Override
  public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
    return Optional.of(
        new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(topics())));
  }
}
