package deco.io.record;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Schema;
import deco.core.rows.Row;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonScannerTest {
  private static final List<String> RECORDS =
      List.of(
          "{\"agent\":2,\"id\":17,\"label\":1,\"features\":[0.1,-2.5e-3,12345678.901234567]}",
          "{\"features\": [0, -0.0, 1E+2], \"label\": -1.0, \"agent\": 0}",
          "{\"id\":0,\"features\":[1e30,4.9e-324,10]}",
          "{\"indices\":[2,0],\"values\":[null,0.5],\"label\":true,\"id\":\"a\",\"note\":null}",
          "{\"label\":0,\"features\":{\"a\":12,\"b\":\"x\",\"c\":null,\"d\":-0.5}}");
  private static final String PARTS = "0019-+.eE, :[]{}\"a";

  private static Object outcome(Row row, String record) {
    byte[] bytes = record.getBytes(UTF_8);
    try {
      assertThat(
              new RecordParser(row, RecordDecoder.PLAIN, warning -> {})
                  .fill(bytes, 0, bytes.length))
          .isTrue();
      Sample sample = row.toSample(() -> 1, 5000);
      return Arrays.asList(
          sample.agent(),
          sample.id(),
          sample.label(),
          sample.time(),
          Arrays.toString(sample.values()),
          Arrays.toString(sample.indices()));
    } catch (BadInputException e) {
      return "refused";
    }
  }

  @Test
  void numbersKeepTheirBits() {
    Random random = new Random(2);
    byte[][] names = JsonScanner.names(SampleReader.OWN_FIELDS);
    for (int i = 0; i < 50_000; i++) {
      String text =
          BigDecimal.valueOf(random.nextLong() >> random.nextInt(8, 64), random.nextInt(20))
              .toPlainString();
      byte[] bytes = ("{\"features\":[" + text + "],\"id\":12345}").getBytes(UTF_8);
      assertThat(new JsonScanner().of(bytes, 0, bytes.length).sample(names, -1))
          .as(text)
          .contains((Object) new double[] {Double.parseDouble(text)});
    }
  }

  /** The scanner gives up at a leading tab, which leaves the record to the general parser. */
  @ParameterizedTest
  @ValueSource(strings = {"absolute", "logistic"})
  void whatItTakesTheGeneralParserReadsAlike(String loss) {
    Row row =
        new Row(
            Schema.of(
                Settings.of(
                    Map.of("agents", "3", "dimension", "3", "loss", loss), LearnerSettings.ALL)));
    JsonScanner scanner = new JsonScanner();
    byte[][] names = JsonScanner.names(SampleReader.OWN_FIELDS);
    Random random = new Random(1);
    int scanned = 0;
    for (int i = 0; i < 30_000; i++) {
      StringBuilder text = new StringBuilder(RECORDS.get(i % RECORDS.size()));
      for (int edits = random.nextInt(3); edits > 0; edits--) {
        int at = random.nextInt(text.length());
        int part = random.nextInt(PARTS.length());
        text.replace(at, at + random.nextInt(2), PARTS.substring(part, part + random.nextInt(2)));
      }
      scanned +=
          scanner.of(text.toString().getBytes(UTF_8), 0, text.length()).sample(names, -1) != null
              ? 1
              : 0;
      assertThat(scanner.of(("\t" + text).getBytes(UTF_8), 0, text.length() + 1).sample(names, -1))
          .isNull();
      assertThat(outcome(row, text.toString()))
          .as(text.toString())
          .isEqualTo(outcome(row, "\t" + text));
    }
    assertThat(scanned).isBetween(10_000, 25_000);
  }
}
