package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ReferenceRunsTest {
  @TempDir Path out;

  static Stream<Arguments> runs() throws IOException {
    return Cli.referenceTable("runs.tsv").stream()
        .map(
            row ->
                Arguments.of(
                    row[0],
                    row[1],
                    Arrays.stream(row).skip(2).mapToDouble(Double::parseDouble).toArray()));
  }

  private void assertTotals(String command, String data, String flags, double[] expected)
      throws IOException {
    Cli.ok(command, flags, "--evaluate --input", Cli.dataSet(data + ".libsvm"), "--output", out);
    JsonNode summary = Cli.json(out.resolve("summary.json"));
    List<String> keys =
        List.of("samples", "rounds", "mean_loss", "network_loss", "disagreement", "payload_bits");
    for (int i = 0; i < keys.size(); i++) {
      // A disagreement that is only rounding noise counts as 0.
      double tolerance =
          keys.get(i).equals("disagreement")
              ? Math.max(1e-6 * expected[i], 1e-10 * expected[3])
              : 1e-6 * expected[i];
      assertThat(summary.get(keys.get(i)).asDouble())
          .as(keys.get(i))
          .isCloseTo(expected[i], within(tolerance));
    }
    assertThat(summary.has("regret_bound"))
        .as("only coin betting has a bound")
        .isEqualTo(!flags.contains("dogd"));
    if (!flags.contains("dogd")) {
      assertThat(summary.get("network_regret").asDouble())
          .isLessThan(summary.get("regret_bound").asDouble());
    }
  }

  @ParameterizedTest
  @MethodSource("runs")
  void totalsMatchAnIndependentImplementation(String data, String flags, double[] expected)
      throws IOException {
    assertTotals("simulate", data, flags, expected);
  }

  @Test
  void soDoThoseOfFlink() throws IOException {
    Object[] cpusmall = runs().skip(2).findFirst().orElseThrow().get();
    assertTotals(
        "run", (String) cpusmall[0], "--gamma 0.5 --parallelism 2", (double[]) cpusmall[2]);
  }

  @Test
  void centralizedIsKtWithExactAveraging() throws IOException {
    Object[] cadata = runs().skip(1).findFirst().orElseThrow().get();
    assertTotals("simulate", (String) cadata[0], "--learner centralized", (double[]) cadata[2]);
  }
}
