package deco.io.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.input.Limits;
import deco.core.rows.Cell;
import deco.core.rows.Flattener;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.avro.Schema;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * Gets at the row in a Kafka value or a line: behind a schema registry's prefix, in JSON or Avro,
 * and within any envelope.
 */
public final class RecordDecoder {
  /** For input without a registry. It reads JSON, with the prefix or without. */
  public static final RecordDecoder PLAIN = new RecordDecoder(null);

  /** Confluent's serializers may put the prefix here, and leave it off the value. */
  private static final String ID_HEADER = "__value_schema_id";

  /** Apicurio's put an id of eight bytes in one of these. */
  private static final List<String> APICURIO_HEADERS =
      List.of("apicurio.value.globalId", "apicurio.value.contentId");

  /** Apicurio's prefix is a zero and an id of eight bytes, whose first four look like the id 0. */
  private static final int APICURIO_PREFIX = 1 + Long.BYTES;

  private final @Nullable Function<SchemaId, WriterSchema> registry;

  public RecordDecoder(@Nullable SchemaRegistry registry) {
    this.registry = registry == null ? null : registry::get;
  }

  /** Makes a decoder that needs no server, since it has the Avro schema of one id. */
  public RecordDecoder(int id, String avroSchema) {
    Map<SchemaId, WriterSchema> known =
        Map.of(
            new SchemaId(Integer.toString(id), false),
            new WriterSchema.OfAvro(new Schema.Parser().parse(avroSchema)));
    registry = asked -> known.getOrDefault(asked, new WriterSchema.Unknown(null));
  }

  WriterSchema writer(SchemaId id) {
    return registry == null ? new WriterSchema.Unknown(null) : registry.apply(id);
  }

  /** Returns a record's value, with its schema's id in front even if that came in a header. */
  public byte @Nullable [] valueOf(ConsumerRecord<byte[], byte[]> record) {
    byte[] value = record.value();
    if (value == null || !record.headers().iterator().hasNext()) {
      return value;
    }
    byte[] id = header(record, ID_HEADER);
    if (SchemaId.isFramed(id, 0, id.length) && !parsesAsJson(value)) {
      // Protobuf's header goes on after the id.
      return ArrayUtils.addAll(Arrays.copyOf(id, SchemaId.read(id, 0).prefixLength()), value);
    }
    for (String name : APICURIO_HEADERS) {
      byte[] number = header(record, name);
      if (number.length == Long.BYTES && !parsesAsJson(value)) {
        return ArrayUtils.addAll(ArrayUtils.addFirst(number, (byte) 0), value);
      }
    }
    return value;
  }

  /** JSON needs no schema, and a job that turns Avro into JSON may have passed the header on. */
  private static boolean parsesAsJson(byte[] value) {
    try {
      return isJson(value, 0, value.length) && JsonTrees.read(value, 0, value.length) != null;
    } catch (BadInputException e) {
      return false;
    }
  }

  private static byte[] header(ConsumerRecord<byte[], byte[]> record, String name) {
    Header header = record.headers().lastHeader(name);
    return ArrayUtils.nullToEmpty(header == null ? null : header.value());
  }

  private static boolean isJson(byte[] bytes, int offset, int length) {
    return length > 1
        && bytes[offset] == '{'
        && (bytes[offset + length - 1] == '}' || bytes[offset + length - 1] == '\n');
  }

  /**
   * Returns the cells by column, or null for a record that holds none, such as a delete. Throws a
   * {@link BadInputException} if there is no row.
   */
  public @Nullable Map<String, Cell> row(byte[] bytes, int offset, int length) {
    Map<String, @Nullable Object> fields = decode(bytes, offset, length);
    return fields == null || Envelopes.isBookkeeping(fields) ? null : Flattener.flatten(fields);
  }

  /** Returns the fields out of any envelope, or null for a record without a row, as a delete is. */
  @Nullable Map<String, @Nullable Object> decode(byte[] bytes, int offset, int length) {
    if (length > Limits.RECORD_BYTES) {
      throw new BadInputException(
          "the record is larger than the limit of " + (Limits.RECORD_BYTES >> 20) + " MB");
    }
    if (length == 0) {
      return null;
    }
    return Envelopes.open(
        SchemaId.isFramed(bytes, offset, length)
            ? behindPrefix(bytes, offset, length)
            : JsonTrees.read(bytes, offset, length));
  }

  /** Returns a sample as plain JSON, for a first look. It is empty if the bytes hold none. */
  public byte[] plain(byte[] bytes) {
    if (!SchemaId.isFramed(bytes, 0, bytes.length)
        && SampleReader.isPlain(bytes, 0, bytes.length)) {
      return bytes;
    }
    try {
      Map<String, @Nullable Object> fields = decode(bytes, 0, bytes.length);
      return fields == null || Envelopes.isBookkeeping(fields)
          ? new byte[0]
          : JsonTrees.write(SampleReader.withFlatFeatures(fields));
    } catch (BadInputException e) {
      // The record is refused, with its reason, when it is read.
      return new byte[0];
    }
  }

  /**
   * Returns what is behind a registry's prefix as JSON, or null if there is no prefix or it cannot
   * be decoded.
   */
  public @Nullable String readable(byte[] value) {
    try {
      Map<String, @Nullable Object> tree =
          SchemaId.isFramed(value, 0, value.length) && value.length <= Limits.RECORD_BYTES
              ? behindPrefix(value, 0, value.length)
              : null;
      return tree == null ? null : new String(JsonTrees.write(tree), UTF_8);
    } catch (BadInputException e) {
      return null;
    }
  }

  private @Nullable Map<String, @Nullable Object> behindPrefix(
      byte[] bytes, int offset, int length) {
    SchemaId id = SchemaId.read(bytes, offset);
    int prefix = id.prefixLength();
    WriterSchema writer = writer(id);
    if (writer instanceof WriterSchema.OfAvro avro) {
      return AvroTrees.read(avro.schema(), bytes, offset + prefix, length - prefix);
    }
    if (writer instanceof WriterSchema.Unusable unusable) {
      throw new BadInputException("its schema, " + id + ", " + unusable.why());
    }
    if (writer instanceof WriterSchema.OfJson || isJson(bytes, offset + prefix, length - prefix)) {
      return JsonTrees.read(bytes, offset + prefix, length - prefix);
    }
    if (id.name().equals("0") && length >= APICURIO_PREFIX) {
      if (isJson(bytes, offset + APICURIO_PREFIX, length - APICURIO_PREFIX)) {
        return JsonTrees.read(bytes, offset + APICURIO_PREFIX, length - APICURIO_PREFIX);
      }
      // The id may count versions or contents, and the wrong guess would give another schema.
      throw new BadInputException(
          "it has Apicurio's id of eight bytes, "
              + ByteBuffer.wrap(bytes).getLong(offset + 1)
              + ". deco reads Confluent's prefix: in the producer, set"
              + " apicurio.registry.as-confluent to true, apicurio.registry.use-id to contentId and"
              + " apicurio.registry.headers.enabled to false");
    }
    if (writer instanceof WriterSchema.Unknown unknown && unknown.why() != null) {
      throw new BadInputException("its schema, " + id + ", " + unknown.why());
    }
    throw new BadInputException(
        registry == null
            ? "it is binary, with a schema registry's prefix for schema "
                + id
                + ". To read Avro, give --schema-registry URL"
            : "the schema registry has no schema " + id);
  }
}
