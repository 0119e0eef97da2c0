package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** Commands must give what release 1.0.0 gave: the same predictions, model and scores. */
class ReleasedPredictionsTest {
  @TempDir Path out;

  /** Returns digests of a command's predictions, of its model's scores, and of its summary. */
  static List<String> digests(Path input, String flags, Path out) throws Exception {
    Cli.ok("simulate", flags, "--input", input, "--output", out);
    JsonNode summary = Cli.json(out.resolve("summary.json"));
    return List.of(
        digest(Files.readString(out.resolve("predictions.jsonl"))),
        digest(Cli.run("predict --model", out.resolve("model.json"), "--input", input).out()),
        digest(
            Stream.of(
                        "samples",
                        "rejected",
                        "rounds",
                        "mean_loss",
                        "constant_loss",
                        "error_rate",
                        "network_loss",
                        "payload_bits",
                        "uncompressed_bits",
                        "gamma")
                    .map(key -> summary.path(key).toString())
                    .toList()
                + settings(summary)));
  }

  /** Numbers count by value: release 1.0.0 wrote 30 as 3E+1. */
  private static String settings(JsonNode summary) {
    return summary
        .get("settings")
        .propertyStream()
        .filter(setting -> !Set.of("input", "output").contains(setting.getKey()))
        .map(
            setting ->
                setting.getKey()
                    + "="
                    + (setting.getValue().isNumber()
                        ? setting.getValue().asDouble()
                        : setting.getValue()))
        .collect(Collectors.joining(","));
  }

  private static String digest(String text) throws Exception {
    return HexFormat.of()
        .formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)), 0, 8);
  }

  @ParameterizedTest(name = "{0} {1}")
  @CsvFileSource(resources = "/stored/v1/digests.tsv", delimiter = '\t', numLinesToSkip = 1)
  void aCommandGivesWhatItGave(
      String file, String flags, String predictions, String scores, String summary)
      throws Exception {
    assertThat(digests(CompatibilityTest.STORED.resolve("inputs/" + file), flags, out))
        .containsExactly(predictions, scores, summary);
  }
}
