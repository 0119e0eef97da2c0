package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Input;
import deco.core.Rejection;
import deco.core.Sample;
import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RowSettings;
import deco.core.plan.Schema;
import deco.io.kafka.KafkaRecordParser;
import deco.io.record.RecordDecoder;
import deco.io.record.RegistryAddress;
import deco.io.record.SchemaRegistry;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever a record holds, it ends as a sample, or as a rejection with its reason. */
class MutatedRecordsTest {
  private static final org.apache.avro.Schema AVRO =
      new org.apache.avro.Schema.Parser()
          .parse(
              """
              {"type":"record","name":"Node","fields":[
                {"name":"zone","type":"string"}, {"name":"nulls","type":{"type":"array","items":"null"}}, {"name":"next","type":["null","Node"]},
                {"name":"area","type":["null","double"]}, {"name":"tags","type":{"type":"map","values":"int"}},
                {"name":"at","type":{"type":"long","logicalType":"timestamp-micros"}}, {"name":"day","type":{"type":"int","logicalType":"date"}},
                {"name":"price","type":{"type":"bytes","logicalType":"decimal","precision":9,"scale":2}}]}\
              """);

  private static final List<String> JSON =
      Stream.of(
              "{'area':40.5,'zone':'north','at':'2024-01-01T10:00','id':7,'tags':{'a':[1,2]},'price':'1,200.5'}",
              "{'features':{'area':{'double':40},'zone':'north','at':'2024-01-01T10:00'},'label':{'double':3},'agent':0}",
              "{'schema':{'fields':[{'field':'after','fields':[{'field':'price','name':'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'2'}},{'field':'at','name':'io.debezium.time.Date'}]}]},'payload':{'op':'c','after':{'area':1,'at':19000,'price':'AQI='}}}",
              "\0\0\0\0\7{'area':1e3,'price':true}")
          .map(text -> text.replace('\'', '"'))
          .toList();

  private static final List<String> PIECES =
      List.of(
          "{",
          "}",
          "[",
          "]",
          "\"",
          ":",
          ",",
          "null",
          "1e999",
          "-",
          "99999999999999999999",
          "\\u0000",
          "\\ud800",
          "NaN",
          "{\"long\":",
          "\"op\":\"d\",",
          "\u00ff\u00ff\u00ff\u00ff\u007f");

  private static KafkaRecordParser parser(LoopbackRegistry registry, boolean readsRows) {
    registry.register(1, AVRO);
    Settings settings =
        Settings.defaults()
            .with(LearnerSettings.LEARNER, "auto")
            .with(LearnerSettings.AGENTS, 1)
            .with(LearnerSettings.FEATURES, "area,hour(at)=10")
            .with(LearnerSettings.CATEGORIES, "zone")
            .with(RegistryAddress.SETTING, registry.url());
    return new KafkaRecordParser(
        Schema.of(
            readsRows
                ? settings
                    .with(RowSettings.LABEL, "price")
                    .with(LearnerSettings.OTHER_COLUMNS, "learn")
                : settings),
        new RecordDecoder(
            new SchemaRegistry(
                RegistryAddress.of(settings).orElseThrow(), "t", true, warning -> {})),
        warning -> {});
  }

  private static Input parse(KafkaRecordParser parser, byte[] value) {
    return parser.parse(new ConsumerRecord<>("t", 0, 0, null, value));
  }

  private static byte[] avro() throws IOException {
    GenericRecord node = new GenericData.Record(AVRO);
    Map.of(
            "zone",
            "north",
            "nulls",
            Arrays.asList(null, null),
            "area",
            40.0,
            "tags",
            Map.of("a", 1),
            "at",
            1_700_000_000_000_000L,
            "day",
            19_000,
            "price",
            ByteBuffer.wrap(new byte[] {1, 2}))
        .forEach(node::put);
    return LoopbackRegistry.framed(1, node);
  }

  /** Changes a value after any prefix, since an unknown schema would end the reading at once. */
  private static byte[] mutated(byte[] value, Random random) {
    StringBuilder text = new StringBuilder(new String(value, StandardCharsets.ISO_8859_1));
    int first = value[0] == 0 ? 5 : 1;
    for (int left = 1 + random.nextInt(3); left > 0 && text.length() > first; left--) {
      int at = first + random.nextInt(text.length() - first);
      switch (random.nextInt(4)) {
        case 0 -> text.setCharAt(at, (char) random.nextInt(256));
        case 1 -> text.delete(at, at + 1 + random.nextInt(6));
        case 2 -> text.setCharAt(at, (char) ('0' + random.nextInt(10)));
        default -> text.insert(at, PIECES.get(random.nextInt(PIECES.size())));
      }
    }
    return text.toString().getBytes(StandardCharsets.ISO_8859_1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aMutatedRecordGivesASampleOrAReason(boolean readsRows) throws IOException {
    Random random = new Random(11);
    try (LoopbackRegistry registry = new LoopbackRegistry(null, null)) {
      KafkaRecordParser parser = parser(registry, readsRows);
      List<byte[]> values =
          Stream.concat(Stream.of(avro(), avro()), JSON.stream().map(text -> text.getBytes(UTF_8)))
              .toList();
      int samples = 0;
      for (int i = 0; i < 30_000; i++) {
        Input input = parse(parser, mutated(values.get(i % values.size()), random));
        samples += input instanceof Sample ? 1 : 0;
        if (input instanceof Rejection rejection) {
          assertThat(rejection.reason()).isNotBlank().doesNotContain("Exception", "\n");
        }
      }
      assertThat(samples).isBetween(100, 15_000);
    }
  }

  @Test
  void hugeAndDeepRecordsAreRefusedInASmallHeap(@TempDir Path temp) throws IOException {
    try (Child child =
        new Child(
            temp,
            List.of("-Xmx256m", "-XX:+UseSerialGC"),
            Child.CLASS_PATH,
            MutatedRecordsTest.class.getName())) {
      child.endsWith(0);
      assertThat(child.output().lines().filter(line -> line.startsWith("topic t")))
          .hasSize(18)
          .allMatch(
              line ->
                  line.matches(
                      ".*(beyond a limit|claims 2147483647 bytes|larger than the limit|has no"
                          + " features).*"));
    }
  }

  /** Prints what becomes of each oversized record. */
  public static void main(String[] arguments) throws IOException {
    String prefix = "\0\0\0\0\1";
    String huge = "\u00fe\u00ff\u00ff\u00ff\u000f";
    List<Supplier<String>> records =
        List.of(
            () -> prefix + huge,
            () -> prefix + "\0" + huge,
            () -> prefix + "\0" + "\u0080\u0080\1".repeat(1 << 20),
            () -> prefix + "\0\0\2".repeat(1 << 20),
            () -> "{\"a\":".repeat(1 << 20),
            () -> "{\"a\":[" + "[],".repeat(5_000_000) + "1]}",
            () -> "{\"features\":{\"a\":[" + "{},".repeat(5_000_000) + "1]}}",
            () -> "{\"" + "k".repeat(40_000) + "\":[" + "1,".repeat(150_000) + "1]}",
            () -> "{\"a\":\"" + "x".repeat(17 << 20) + "\"}");
    try (LoopbackRegistry registry = new LoopbackRegistry(null, null)) {
      for (boolean readsRows : List.of(true, false)) {
        KafkaRecordParser parser = parser(registry, readsRows);
        records.forEach(
            record ->
                System.out.println(
                    parse(parser, record.get().getBytes(StandardCharsets.ISO_8859_1))));
      }
    }
  }
}
