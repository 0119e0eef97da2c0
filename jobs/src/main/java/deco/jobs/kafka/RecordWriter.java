package deco.jobs.kafka;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Makes Kafka records, and tells the connector their topics, where it looks for transactions. */
record RecordWriter<T>(List<String> topics, RecordWriter.Maker<T> maker)
    implements KafkaRecordSerializationSchema<T>, KafkaDatasetFacetProvider {
  /** Makes the record for a value, or null for none. */
  @FunctionalInterface
  interface Maker<T> extends Serializable {
    @Nullable ProducerRecord<byte[], byte[]> make(T value);
  }

  @Override
  public @Nullable ProducerRecord<byte[], byte[]> serialize(
      T value, KafkaSinkContext context, @Nullable Long timestamp) {
    return maker.make(value);
  }

  @Override
  public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
    return Optional.of(
        new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(topics)));
  }
}
