package deco.io.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Schema;
import deco.core.rows.Row;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlainSampleScannerTest {
  private static final List<String> RECORDS =
      List.of(
          "{\"agent\":2,\"id\":17,\"label\":1,\"features\":[0.1,-2.5e-3,12345678.901234567]}",
          "{\"features\": [0, -0.0, 1E+2], \"label\": -1.0, \"agent\": 0}",
          "{\"id\":0,\"features\":[1e30,4.9e-324,10]}");
  private static final String PARTS = "0019-+.eE, :[]{}\"a";

  private static Object outcome(SampleParser parser, String record) {
    byte[] bytes = record.getBytes(UTF_8);
    try {
      Sample sample = parser.fill(bytes, 0, bytes.length).toSample(() -> 1, 5000);
      return Arrays.asList(
          sample.agent(),
          sample.id(),
          sample.label(),
          sample.time(),
          Arrays.toString(sample.values()),
          sample.indices());
    } catch (BadInputException e) {
      return "refused";
    }
  }

  /** The scanner gives up at a leading tab, which leaves the record to the general parser. */
  @ParameterizedTest
  @ValueSource(strings = {"absolute", "logistic"})
  void whatItTakesTheGeneralParserReadsAlike(String loss) {
    SampleParser parser =
        new SampleParser(
            new Row(
                Schema.of(
                    Settings.of(
                        Map.of("agents", "3", "dimension", "3", "loss", loss),
                        LearnerSettings.ALL))));
    PlainSampleScanner scanner = new PlainSampleScanner(3);
    Random random = new Random(1);
    int scanned = 0;
    for (int i = 0; i < 30_000; i++) {
      StringBuilder text = new StringBuilder(RECORDS.get(i % RECORDS.size()));
      for (int edits = random.nextInt(3); edits > 0; edits--) {
        int at = random.nextInt(text.length());
        int part = random.nextInt(PARTS.length());
        text.replace(at, at + random.nextInt(2), PARTS.substring(part, part + random.nextInt(2)));
      }
      scanned += scanner.scan(text.toString().getBytes(UTF_8), 0, text.length()) ? 1 : 0;
      assertThat(scanner.scan(("\t" + text).getBytes(UTF_8), 0, text.length() + 1)).isFalse();
      assertThat(outcome(parser, text.toString()))
          .as(text.toString())
          .isEqualTo(outcome(parser, "\t" + text));
    }
    assertThat(scanned).isBetween(10_000, 25_000);
  }
}
