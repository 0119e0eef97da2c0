package deco.jobs.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Rejection;
import deco.core.Sample;
import deco.core.input.Limits;
import deco.core.network.Schema;
import deco.flink.wire.BinaryTypes;
import deco.io.json.SampleParser;
import java.util.Arrays;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Turns a Kafka record into a sample, or into the reason that it is none. */
final class RecordReader implements KafkaRecordDeserializationSchema<Input> {
  private static final long serialVersionUID = 1;

  private final Schema schema;
  private final boolean usesTimestamps;
  private transient @Nullable SampleParser parser;

  RecordReader(Schema schema) {
    this.schema = schema;
    usesTimestamps = schema.fields().timeField() != null;
  }

  @Override
  public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<Input> out) {
    out.collect(read(record));
  }

  private Input read(ConsumerRecord<byte[], byte[]> record) {
    if (parser == null) {
      parser = new SampleParser(schema);
    }
    byte[] value = record.value();
    try {
      if (value == null) {
        throw new BadInputException("the value is null");
      }
      return parser.parse(
          value,
          0,
          value.length,
          () -> agentOf(record),
          usesTimestamps && record.timestamp() >= 0 ? record.timestamp() : Sample.NO_TIME);
    } catch (BadInputException e) {
      return new Rejection(
          "topic "
              + record.topic()
              + ", partition "
              + record.partition()
              + ", offset "
              + record.offset(),
          String.valueOf(e.getMessage()),
          value == null
              ? null
              : Arrays.copyOf(value, Math.min(value.length, Limits.RECORD_BYTES + 1)));
    }
  }

  private int agentOf(ConsumerRecord<byte[], byte[]> record) {
    byte[] key = record.key();
    return key == null || key.length == 0
        ? record.partition()
        : schema.agentNames().require(new String(key, UTF_8));
  }

  @Override
  public TypeInformation<Input> getProducedType() {
    return BinaryTypes.INPUT;
  }
}
