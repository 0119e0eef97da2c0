package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.BadInputException;
import deco.core.input.Settings;
import deco.io.json.Json;
import deco.io.record.RecordDecoder;
import deco.io.record.RegistryAddress;
import deco.io.record.SchemaRegistry;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.avro.Conversions;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways in which registries and their serializers differ. */
@Timeout(120)
class SchemaRegistryTest {
  private static final UUID GUID = new UUID(7, 9);
  private final List<String> warnings = new ArrayList<>();
  private LoopbackRegistry server;
  private SchemaRegistry registry;
  private RecordDecoder decoder;

  @BeforeEach
  void start() throws IOException {
    server = new LoopbackRegistry(null, null);
    registry =
        new SchemaRegistry(
            RegistryAddress.of(Settings.defaults().with(RegistryAddress.SETTING, server.url()))
                .orElseThrow(),
            "flats",
            false,
            warnings::add);
    decoder = new RecordDecoder(registry);
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private static ObjectNode schema(String field, String type) {
    return Json.object()
        .put(
            "schema",
            "{'type':'record','name':'Of_%s','fields':[{'name':'%s','type':%s}]}"
                .formatted(field, field, type)
                .replace('\'', '"'));
  }

  /** Returns a value whose only field is the number 21. */
  private static byte[] value(int id) {
    return ByteBuffer.allocate(6).put((byte) 0).putInt(id).put((byte) 42).array();
  }

  private String read(byte[] value) {
    try {
      return decoder.row(value, 0, value.length).entrySet().stream()
          .map(cell -> cell.getKey() + "=" + cell.getValue().text())
          .collect(Collectors.joining(" "));
    } catch (BadInputException e) {
      return e.getMessage();
    }
  }

  private String read(String header, byte[] id, byte[] value) {
    ConsumerRecord<byte[], byte[]> record = new ConsumerRecord<>("flats", 0, 0, null, value);
    record.headers().add(header, id);
    return read(decoder.valueOf(record));
  }

  @Test
  void aForbiddenIdIsRefusedOnlyIfTheCredentialsGetOtherSchemas() throws InterruptedException {
    server.unknown = 40301;
    assertThat(registry.prefetch(value(99))).isFalse();
    assertThat(warnings).singleElement().asString().contains("refused the credentials");
    server.put("/subjects/flats-value/versions/latest", schema("a", "'int'"));
    assertThat(read(value(99))).contains("99, is unknown", "403");
    server.errors.put("/subjects/flats-value/versions/latest", 40301);
    server.put("/schemas/ids/1", schema("a", "'int'"));
    assertThat(read(value(1))).isEqualTo("a=21");
    assertThat(read(value(98))).contains("98, is unknown");
    server.errors.put("/schemas/ids/1", 40301);
    assertThat(registry.prefetch(value(97))).as("the rights were taken away").isFalse();
  }

  @ParameterizedTest
  @ValueSource(ints = {40400, 42202, 50001})
  void anErrorForOneIdAloneRefusesItsRecords(int code) {
    server.errors.put("/schemas/ids/5", code);
    assertThat(read(value(5))).contains("status " + code / 100, "answers other requests");
  }

  @Test
  void theTopicsSubjectChoosesTheContextAlsoOfReferences() {
    server.put("/schemas/ids/1", schema("other", "'int'"));
    server.put("/subjects/part/versions/1", schema("b", "'boolean'"));
    server.put("/subjects/:.prod:part/versions/1", schema("b", "'int'"));
    server.put(
        "/schemas/ids/1?subject=flats-value", referring().put("subject", ":.prod:flats-value"));
    assertThat(read(value(1))).isEqualTo("a.b=21");
  }

  private static ObjectNode referring() {
    ObjectNode outer = schema("a", "'Of_b'");
    outer
        .putArray("references")
        .addObject()
        .put("name", "Of_b")
        .put("subject", "part")
        .put("version", 1);
    return outer;
  }

  @Test
  void aMissingReferenceIsAskedForAgain() throws InterruptedException {
    server.put("/schemas/ids/1", referring());
    server.put("/schemas/ids/2", referring());
    assertThat(registry.prefetch(value(1))).isFalse();
    assertThat(read(value(2))).contains("refers to 'part', which the schema registry lacks");
    server.put("/subjects/part/versions/1", schema("b", "'int'"));
    assertThat(read(value(1))).isEqualTo("a.b=21");
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> registry.prefetch(value(2)) && read(value(2)).equals("a.b=21"));
  }

  @Test
  void anIdInAHeaderIsReadAndOtherFramingsAreRefused() {
    server.put("/schemas/guids/" + GUID, schema("a", "'int'"));
    server.put("/schemas/ids/1", schema("b", "'int'"));
    byte[] guid = ByteBuffer.allocate(17).put((byte) 1).putLong(7).putLong(9).array();
    byte[] three = ByteBuffer.allocate(8).putLong(3).array();
    byte[] avro = {42};
    byte[] json = "{\"c\":1}".getBytes(UTF_8);
    assertThat(read("__value_schema_id", guid, avro)).isEqualTo("a=21");
    assertThat(read(ArrayUtils.addAll(guid, avro))).isEqualTo("a=21");
    assertThat(read("__value_schema_id", Arrays.copyOf(value(1), 5), avro)).isEqualTo("b=21");
    assertThat(read("__value_schema_id", guid, json)).isEqualTo("c=1");
    assertThat(read("apicurio.value.globalId", three, json)).isEqualTo("c=1");
    assertThat(read("apicurio.value.globalId", three, avro))
        .contains("Apicurio's id of eight bytes, 3", "as-confluent");
    byte[] prefix = ArrayUtils.addFirst(three, (byte) 0);
    assertThat(read(ArrayUtils.addAll(prefix, avro))).contains("Apicurio's id of eight bytes, 3");
    assertThat(read(ArrayUtils.addAll(prefix, json))).isEqualTo("c=1");
    assertThat(read(Arrays.copyOf(new byte[] {3, 0}, 20)))
        .contains("not JSON", "Confluent's registry");
    decoder = RecordDecoder.PLAIN;
    assertThat(read("__value_schema_id", guid, avro))
        .contains(GUID.toString(), "--schema-registry");
  }

  @Test
  void bigDecimalsUuidsAndEndlessTimesAreRead() throws IOException {
    org.apache.avro.Schema schema =
        new org.apache.avro.Schema.Parser()
            .parse(
"""
{"type":"record","name":"R","fields":[{"name":"d","type":{"type":"bytes","logicalType":"big-decimal"}},
{"name":"u","type":{"type":"fixed","name":"U","size":16,"logicalType":"uuid"}},
{"name":"t","type":{"type":"long","connect.name":"io.debezium.time.MicroTimestamp"}}]}\
""");
    GenericRecord record = new GenericData.Record(schema);
    record.put(
        "d",
        new Conversions.BigDecimalConversion().toBytes(new BigDecimal("-12.345"), schema, null));
    record.put(
        "u", new Conversions.UUIDConversion().toFixed(GUID, schema.getField("u").schema(), null));
    record.put("t", 9223372036825200000L);
    server.register(1, schema);
    assertThat(read(LoopbackRegistry.framed(1, record))).isEqualTo("d=-12.345 u=" + GUID + " t=");
  }
}
