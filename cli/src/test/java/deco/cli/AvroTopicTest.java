package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.BadInputException;
import deco.core.Model;
import deco.core.input.Settings;
import deco.io.json.Json;
import deco.io.kafka.Topic;
import deco.io.record.RecordDecoder;
import deco.io.record.RegistryAddress;
import deco.io.record.SchemaRegistry;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(300)
class AvroTopicTest {
  private static final String PASSWORD = "hunter2-" + 41 * 43;
  private static final String FIELDS =
      """
      {"name":"area","type":["null","float"]},
      {"name":"zone","type":{"type":"enum","name":"Zone","symbols":["north","south"]}},
      {"name":"at","type":{"type":"long","logicalType":"timestamp-millis"}},
      {"name":"price","type":{"type":"bytes","logicalType":"decimal","precision":9,"scale":2}}\
      """;
  private static final org.apache.avro.Schema FIRST = schema(FIELDS);
  private static final org.apache.avro.Schema SECOND =
      schema(FIELDS + ",{\"name\":\"balcony\",\"type\":\"int\",\"default\":0}");

  @TempDir Path temp;

  private final Random random = new Random(5);

  private static org.apache.avro.Schema schema(String fields) {
    return new org.apache.avro.Schema.Parser()
        .parse("{\"type\":\"record\",\"name\":\"Flat\",\"fields\":[" + fields + "]}");
  }

  /** The price is 3·area, 50 more in the north, and 100 more with a balcony. */
  private GenericRecord flat(org.apache.avro.Schema schema) {
    GenericRecord flat = new GenericData.Record(schema);
    int area = 30 + random.nextInt(100);
    boolean isNorth = random.nextBoolean();
    int balcony = schema.equals(SECOND) ? random.nextInt(2) : 0;
    flat.put("area", (float) area);
    flat.put(
        "zone",
        new GenericData.EnumSymbol(schema.getField("zone").schema(), isNorth ? "north" : "south"));
    flat.put("at", 1_700_000_000_000L + random.nextInt(2) * 3_600_000L);
    flat.put(
        "price",
        ByteBuffer.wrap(
            BigInteger.valueOf(100L * (3 * area + (isNorth ? 50 : 0) + 100 * balcony))
                .toByteArray()));
    if (schema.equals(SECOND)) {
      flat.put("balcony", balcony);
    }
    return flat;
  }

  private List<byte[]> flats(int id, int count) throws IOException {
    List<byte[]> values = new ArrayList<>();
    while (values.size() < count) {
      values.add(LoopbackRegistry.framed(id, flat(id == 1 ? FIRST : SECOND)));
    }
    return values;
  }

  private static LoopbackRegistry registry(SSLContext tls, String credentials) throws IOException {
    LoopbackRegistry registry = new LoopbackRegistry(tls, credentials);
    registry.register(1, FIRST);
    registry.register(2, SECOND);
    return registry;
  }

  private static void assertKnowsTheBalcony(Model model) {
    Map<String, Object> flat =
        new HashMap<>(
            Map.of(
                "area",
                80,
                "zone",
                "north",
                "at",
                Instant.ofEpochMilli(1_700_000_000_000L),
                "balcony",
                0));
    assertThat(model.predict(flat)).isCloseTo(290, within(20.0));
    flat.put("balcony", 1);
    assertThat(model.predict(flat)).isCloseTo(390, within(20.0));
  }

  @Test
  void oneCommandLearnsThroughASchemaChangeOverTlsAndNeverShowsThePassword() throws Exception {
    Topic in = Kafka.newTopic();
    GenericRecord bad = flat(FIRST);
    bad.put("area", Float.POSITIVE_INFINITY);
    Kafka.writeValues(in, flats(1, 1500));
    Kafka.writeValues(
        in, Arrays.asList(LoopbackRegistry.framed(1, bad), LoopbackRegistry.framed(99, bad), null));
    Kafka.writeValues(in, flats(2, 2500));
    Certificates certificates = new Certificates(temp, PASSWORD);
    Path home = Files.createDirectory(temp.resolve("run"));
    try (LoopbackRegistry registry = registry(certificates.serverContext(), "deco:" + PASSWORD)) {
      String url = registry.url().replace("//", "//deco:" + PASSWORD + "@");
      Object[] command = {
        "run --bounded --learner auto --label price --input",
        in,
        "--output",
        home.resolve("out"),
        "--state",
        home.resolve("state")
      };
      Object[] trust = {
        "--schema-registry.ssl.truststore.type PEM --schema-registry.ssl.truststore.location",
        certificates.pem()
      };
      assertThat(Cli.refused(command)).contains("--schema-registry");
      assertThat(Cli.refused(command, "--schema-registry", url))
          .contains("certificate is not trusted")
          .doesNotContain("hunter");
      assertThat(Cli.refused(command, trust, "--schema-registry", url.replace("@", "x@")))
          .contains("refused the credentials")
          .doesNotContain("hunter");
      assertThat(Cli.refused(command, trust, "--schema-registry", url.replace("https", "htps")))
          .contains("expected http")
          .doesNotContain("hunter");
      try (Child job = Child.deco(home, command, trust, "--schema-registry", url)) {
        job.endsWith(0);
      }
      assertThat(registry.requests).hasValueLessThan(15);
    }
    JsonNode summary = Cli.json(home.resolve("out/summary.json"));
    assertThat(
            Stream.of("samples", "rejected", "passed_over").map(key -> summary.path(key).asInt()))
        .containsExactly(4000, 2, 1);
    assertKnowsTheBalcony(Model.read(home.resolve("out/model.json")));
    List<JsonNode> rejected =
        Files.readAllLines(home.resolve("out/rejected.jsonl")).stream().map(Cli::json).toList();
    assertThat(rejected.get(0).path("reason").asText())
        .isEqualTo("the field 'area' has 'Infinity', which is not a finite number");
    assertThat(rejected.get(0).path("record").asText())
        .contains("\"zone\":\"" + bad.get("zone") + "\"", "\"at\":\"2023-11-14T");
    assertThat(rejected.get(0).path("record_base64").binaryValue())
        .isEqualTo(LoopbackRegistry.framed(1, bad));
    assertThat(rejected.get(1).path("reason").asText())
        .isEqualTo("the schema registry has no schema 99");
    Certificates.assertNoFileShows(home, PASSWORD);
  }

  @Tag("long")
  @Test
  void aRegistryThatIsDownDelaysRecordsWhileCheckpointsGoOnAndANewFieldIsLearned()
      throws Exception {
    Topic in = Kafka.newTopic();
    Topic out = Kafka.newTopic();
    Kafka.writeValues(in, flats(1, 500));
    try (LoopbackRegistry registry = registry(null, null);
        Kafka.Tail predictions = new Kafka.Tail(out)) {
      Object[] command = {
        "run --learner auto --label price --checkpoint-interval 200ms --input",
        in,
        "--output",
        out,
        "--state",
        temp.resolve("state"),
        "--schema-registry",
        registry.url()
      };
      try (Background job = new Background(command)) {
        job.until(() -> predictions.count() == 500);
        registry.isDown = true;
        Kafka.writeValues(in, flats(1, 100));
        Kafka.writeValues(in, flats(2, 3000));
        job.untilItSays("Records wait for schema 2");
        job.until(() -> predictions.count() == 600);
        job.stop();
      }
      try (Background job = new Background(command)) {
        job.untilItSays("Records wait for schema 2");
        registry.isDown = false;
        job.until(() -> predictions.count() == 3600);
        job.stop();
      }
      assertThat(Cli.refused(command, "--label area")).contains("has learned the label 'price'");
    }
    assertThat(Kafka.read(out).stream().map(line -> Cli.json(line).path("index").asInt()))
        .hasSize(3600)
        .doesNotHaveDuplicates();
    assertThat(Kafka.read(Kafka.beside(out, "rejected"))).isEmpty();
    assertKnowsTheBalcony(
        Model.parse(
            Kafka.read(Kafka.beside(out, "models")).stream()
                .max(Comparator.comparingInt(model -> Cli.json(model).path("samples").asInt()))
                .orElseThrow()));
  }

  @Tag("long")
  @Test
  void labelsThatWaitForTheRegistryAreNotLate() throws Exception {
    org.apache.avro.Schema label =
        schema("{\"name\":\"id\",\"type\":\"int\"},{\"name\":\"price\",\"type\":\"int\"}");
    List<byte[]> values = new ArrayList<>();
    List<byte[]> labels = new ArrayList<>();
    for (int id = 0; id <= 100; id++) {
      values.add("{\"id\":%d,\"area\":%d}".formatted(id, id).getBytes(UTF_8));
      labels.add(
          LoopbackRegistry.framed(
              3, new GenericRecordBuilder(label).set("id", id).set("price", 7).build()));
    }
    values.addAll(labels.subList(0, 100));
    Topic in = Kafka.created(Kafka.newTopic(), 1);
    Topic out = Kafka.newTopic();
    try (LoopbackRegistry registry = registry(null, null);
        Kafka.Tail predictions = new Kafka.Tail(out);
        Background job =
            new Background(
                "run --learner auto --label price --loss absolute --features area --label-wait 2s"
                    + " --default-label 0 --idle-timeout 200ms --checkpoint-interval 200ms --input",
                in,
                "--output",
                out,
                "--schema-registry",
                registry.url())) {
      registry.register(3, label);
      registry.isDown = true;
      job.untilItSays("There are no rows yet");
      Kafka.writeValues(in, values);
      // The tries are a second apart.
      job.until(() -> registry.requests.get() > 6);
      job.until(() -> Cli.run("status --output", out).out().contains("stuck: The schema registry"));
      registry.isDown = false;
      job.until(() -> predictions.count() == 202);
      assertThat(
              predictions.values.stream()
                  .map(Cli::json)
                  .filter(line -> line.has("label"))
                  .collect(
                      Collectors.groupingBy(
                          line -> line.get("label").asInt(), Collectors.counting())))
          .isEqualTo(Map.of(7, 100L, 0, 1L));
      job.stop();
    }
  }

  @Test
  void referencesAreFollowedAndOtherKindsOfSchemaAreNamed() throws IOException {
    try (LoopbackRegistry registry = new LoopbackRegistry(null, null)) {
      registry.put("/subjects/the flat/versions/3", Json.object().put("schema", FIRST.toString()));
      ObjectNode outer =
          Json.object()
              .put(
                  "schema",
                  "{\"type\":\"record\",\"name\":\"Sale\",\"fields\":[{\"name\":\"flat\",\"type\":\"Flat\"}]}");
      outer
          .putArray("references")
          .addObject()
          .put("name", "Flat")
          .put("subject", "the flat")
          .put("version", 3);
      registry.put("/schemas/ids/1", outer);
      registry.put(
          "/schemas/ids/2",
          Json.object().put("schemaType", "PROTOBUF").put("schema", "syntax = \"proto3\";"));
      registry.put("/schemas/ids/3", Json.object().put("schema", "\"Undefined\""));
      RegistryAddress address =
          RegistryAddress.of(
                  Settings.defaults()
                      .with(
                          RegistryAddress.SETTING,
                          "http://127.0.0.1:" + ReservedPorts.next() + "," + registry.url()))
              .orElseThrow();
      RecordDecoder decoder =
          new RecordDecoder(new SchemaRegistry(address, "t", true, warning -> {}));
      byte[] value = LoopbackRegistry.framed(1, flat(FIRST));
      assertThat(decoder.row(value, 0, value.length))
          .containsOnlyKeys("flat.area", "flat.zone", "flat.at", "flat.price");
      value[4] = 2;
      assertThatThrownBy(() -> decoder.row(value, 0, value.length))
          .hasMessage("its schema, 2, has the type 'PROTOBUF', and deco reads Avro and JSON");
      value[4] = 3;
      assertThatThrownBy(() -> decoder.row(value, 0, value.length))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining("cannot be read");
    }
  }
}
