package deco.jobs.kafka;

import static java.util.Objects.requireNonNull;

import deco.core.Input;
import deco.core.plan.Schema;
import deco.flink.wire.BinaryTypes;
import deco.io.kafka.KafkaRecordParser;
import deco.io.record.RecordDecoder;
import deco.io.record.RegistryAddress;
import deco.io.record.SchemaRegistry;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Gives Flink's source a sample or a rejection for each Kafka record. */
final class RecordReader implements KafkaRecordDeserializationSchema<Input> {
  private static final long serialVersionUID = 1;

  private final Schema schema;
  private final String topic;
  private final @Nullable RegistryAddress address;
  private final transient @Nullable SchemaRegistry registry;
  private final transient @Nullable KafkaRecordParser parser;
  private final transient @Nullable LongConsumer bytes;

  RecordReader(Schema schema, String topic, @Nullable RegistryAddress address) {
    this.topic = topic;
    this.schema = schema;
    this.address = address;
    registry = null;
    parser = null;
    bytes = null;
  }

  private RecordReader(RecordReader declared, Consumer<String> warnings, LongConsumer bytes) {
    this.bytes = bytes;
    schema = declared.schema;
    topic = declared.topic;
    address = declared.address;
    registry = address == null ? null : new SchemaRegistry(address, topic, false, warnings);
    parser = new KafkaRecordParser(schema, new RecordDecoder(registry), warnings);
  }

  /** Returns the reader for one subtask. */
  RecordReader opened(Consumer<String> warnings, LongConsumer bytesRead) {
    return new RecordReader(this, warnings, bytesRead);
  }

  String lostLabel() {
    return requireNonNull(parser).lostLabel();
  }

  @Nullable SchemaRegistry registry() {
    return registry;
  }

  @Override
  public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<Input> out) {
    requireNonNull(bytes)
        .accept(
            Math.max(0, record.serializedKeySize()) + Math.max(0, record.serializedValueSize()));
    out.collect(requireNonNull(parser).parse(record));
  }

  @Override
  public TypeInformation<Input> getProducedType() {
    return BinaryTypes.INPUT;
  }
}
