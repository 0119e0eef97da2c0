package deco.io.record;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RowSettings;
import deco.core.plan.Schema;
import deco.core.rows.Row;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.EncoderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A parser that remembers orders of fields must read each record as a new parser does. */
class RecordScannerTest {
  private static final String AVRO =
      """
      {"type":"record","name":"Row","fields":[
        {"name":"shop","type":"string"},{"name":"a","type":["null","double","float"]},
        {"name":"b","type":"long"},{"name":"c","type":["int","string",{"type":"array","items":"int"}]},
        {"name":"day","type":{"type":"int","logicalType":"date"}},{"name":"y","type":"double"}]}\
      """;
  private static final RecordDecoder DECODER = new RecordDecoder(7, AVRO);
  private static final List<String> ODD =
      List.of(
          "null",
          "true",
          "false",
          "-0",
          "-0.0",
          "1.50",
          "007",
          "1e999",
          "NaN",
          "1E2",
          "9223372036825200000",
          "''",
          "' x '",
          "'1,5'",
          "'NA'",
          "'é北'",
          "'a\\nb'",
          "'\t'",
          "'d'",
          "'BEGIN'",
          "{'double':2}",
          "[1]",
          "nul",
          "'2024-05-06'",
          "12",
          "'east'");

  private static Schema schema(String flags) {
    Map<String, String> settings =
        new HashMap<>(
            Map.of(
                "learner",
                "auto",
                "label",
                "y",
                "agents",
                "east,west",
                "agent-column",
                "shop",
                "features",
                "a,b,c=1.50,c=x"));
    Arrays.stream(flags.split(" "))
        .map(flag -> flag.split(":"))
        .forEach(flag -> settings.put(flag[0], flag[1]));
    return Schema.of(Settings.of(settings, Setting.join(LearnerSettings.ALL, RowSettings.ALL)));
  }

  private static String read(RecordParser parser, Row row, byte[] bytes) {
    try {
      if (!parser.fill(bytes, 0, bytes.length)) {
        return "no row";
      }
      Sample sample = row.toSample(() -> 0, Sample.NO_TIME);
      return sample
          + " "
          + sample.series()
          + sample.time()
          + (sample.id() instanceof Long)
          + row.fields();
    } catch (BadInputException e) {
      return e.getMessage();
    }
  }

  /** Returns how many records were samples. */
  private static int compare(Schema schema, Supplier<byte[]> records) {
    Row row = new Row(schema);
    RecordParser parser = new RecordParser(row, DECODER, warning -> {});
    int samples = 0;
    for (int i = 0; i < 300; i++) {
      byte[] bytes = records.get();
      Row fresh = new Row(schema);
      String expected = read(new RecordParser(fresh, DECODER, warning -> {}), fresh, bytes);
      assertThat(read(parser, row, bytes)).as(new String(bytes, UTF_8)).isEqualTo(expected);
      samples += expected.startsWith("agent ") ? 1 : 0;
    }
    return samples;
  }

  private static String value(String field, Random random) {
    if (random.nextInt(8) == 0) {
      return ODD.get(random.nextInt(ODD.size()));
    }
    return switch (field) {
      case "shop" -> "'west'";
      case "day" -> "'2024-05-0" + (1 + random.nextInt(9)) + "'";
      case "c" -> "1.50";
      case "y" -> Integer.toString(random.nextInt(2));
      default -> Double.toString(random.nextGaussian());
    };
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "loss:absolute",
        "classes:0,1,12",
        "other-columns:learn",
        "time-column:day",
        "weight-column:w"
      })
  void jsonGivesTheSameRows(String flags) {
    Random random = new Random(1);
    for (Schema schema : List.of(schema(flags), schema(flags).toPredict())) {
      for (String order :
          List.of(
              "shop a b c y",
              "id y day b shop w",
              "shop A a B y new",
              "shop a y op after",
              "shop a y __op")) {
        String space = random.nextBoolean() ? " " : "";
        Supplier<byte[]> records =
            () ->
                Arrays.stream(order.split(" "))
                    .filter(field -> random.nextInt(30) > 0)
                    .map(field -> "'" + field + "':" + space + value(field, random))
                    .collect(Collectors.joining("," + space, "{", "}"))
                    .replace('\'', '"')
                    .getBytes(UTF_8);
        assertThat(compare(schema, records)).as(order).isGreaterThan(50);
      }
    }
  }

  @Test
  void avroGivesTheSameRows() {
    Random random = new Random(2);
    org.apache.avro.Schema avro = new org.apache.avro.Schema.Parser().parse(AVRO);
    List<Object> numbers =
        Arrays.asList(null, 0.1f, 0.1, -0.0, Double.NaN, Double.POSITIVE_INFINITY, 1e300);
    Supplier<byte[]> records =
        () -> {
          GenericData.Record record = new GenericData.Record(avro);
          record.put("shop", "east");
          record.put("a", numbers.get(random.nextInt(numbers.size())));
          record.put("b", random.nextLong() >> random.nextInt(64));
          record.put("c", List.of(3, "x", " 1.50", List.of(1)).get(random.nextInt(4)));
          record.put("day", random.nextInt(20_000));
          record.put("y", random.nextGaussian());
          ByteArrayOutputStream out = new ByteArrayOutputStream();
          out.writeBytes(new byte[] {0, 0, 0, 0, (byte) (random.nextInt(20) == 0 ? 8 : 7)});
          try {
            new GenericDatumWriter<>(avro)
                .write(record, EncoderFactory.get().directBinaryEncoder(out, null));
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
          return Arrays.copyOf(out.toByteArray(), out.size() + (int) (random.nextGaussian() / 2));
        };
    assertThat(compare(schema("time-column:day"), records)).isGreaterThan(100);
  }

  @Test
  void aFlatRowAllocatesLittleBeyondItsSample() {
    Row row = new Row(schema("loss:absolute"));
    RecordParser parser = new RecordParser(row, DECODER, warning -> {});
    byte[] bytes = "{\"shop\":\"east\",\"a\":0.25,\"b\":-3,\"y\":1e3}".getBytes(UTF_8);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    assertThat(parser.fill(bytes, 0, bytes.length)).isTrue();
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < 10_000; i++) {
      parser.fill(bytes, 0, bytes.length);
    }
    assertThat((threads.getCurrentThreadAllocatedBytes() - before) / 10_000).isLessThan(200);
  }
}
