package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import deco.cli.ManualPage.Row;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The manual's figures for the adaptive learner against Vowpal Wabbit. */
class ShuffledSetsTest {
  private static final Set<String> REGRESSION = Set.of("cadata", "cpusmall", "space_ga", "abalone");
  private static final Set<String> SMALL = Set.of("space_ga", "abalone");
  private static final ManualPage PAGE = ManualPage.read("benchmarks/README.md");

  @TempDir Path temp;

  static List<Row> sets() {
    return PAGE.table("Ratio in file order");
  }

  static Stream<Row> smaller() {
    return sets().stream().filter(row -> SMALL.contains(row.name()));
  }

  static Stream<Row> larger() {
    return sets().stream().filter(row -> !SMALL.contains(row.name()));
  }

  /** Returns the losses of Vowpal Wabbit 9.3.0: in file order, and then for each shuffle. */
  private static double[] rival(Row row) throws IOException {
    return Cli.referenceTable("vowpal-wabbit.tsv").stream()
        .filter(cells -> cells[0].equals(row.name()))
        .flatMap(cells -> Arrays.stream(cells).skip(1))
        .mapToDouble(Double::parseDouble)
        .toArray();
  }

  private List<JsonNode> learn(Row row, List<Path> files, String flags) throws IOException {
    String loss = REGRESSION.contains(row.name()) ? "absolute " : "logistic ";
    List<JsonNode> summaries = new ArrayList<>();
    for (Path file : files) {
      summaries.add(
          PublicData.learn(
              file,
              "--learner adaptive --predictions none --loss " + loss + flags,
              temp.resolve("out")));
    }
    return summaries;
  }

  private static double mean(List<JsonNode> summaries, String key) {
    return summaries.stream().mapToDouble(one -> one.get(key).asDouble()).average().orElseThrow();
  }

  @ParameterizedTest
  @MethodSource("smaller")
  void aSetHasTheManualsFigures(Row row) throws IOException {
    List<Path> files = PublicData.shuffles(row.name(), temp);
    List<JsonNode> plain = learn(row, files, "");
    double loss = mean(plain, "mean_loss");
    double[] rival = rival(row);
    double theirs = Arrays.stream(rival).skip(1).average().orElseThrow();
    row.figure("VW, five shuffles").holds(theirs);
    row.figure("deco").holds(loss);
    row.figure("Ratio").holds(loss / theirs);
    DoubleSummaryStatistics ratios =
        IntStream.range(0, files.size())
            .mapToDouble(seed -> plain.get(seed).get("mean_loss").asDouble() / rival[1 + seed])
            .summaryStatistics();
    row.figures("Range").get(0).holds(ratios.getMin());
    row.figures("Range").get(1).holds(ratios.getMax());

    List<JsonNode> inOrder = learn(row, List.of(Cli.dataSet(row.name() + ".libsvm")), "");
    row.figure("Ratio in file order").holds(mean(inOrder, "mean_loss") / rival[0]);

    List<JsonNode> exact = learn(row, files, "--compressor identity");
    double withTracking = mean(learn(row, files, "--track"), "mean_loss") / loss;
    row.figure("Times fewer bits than `identity`")
        .holds(mean(exact, "payload_bits") / mean(plain, "payload_bits"));
    row.figure("Loss with `track`, over that without").holds(withTracking);
    List<Figure> costs =
        PAGE.figures("Compression adds at most # to the loss, and tracking at most #");
    assertThat(loss / mean(exact, "mean_loss") - 1).isLessThan(costs.get(0).most());
    assertThat(withTracking - 1).isLessThan(costs.get(1).most());
  }

  @Tag("long")
  @ParameterizedTest
  @MethodSource("larger")
  void soDoTheLargerSets(Row row) throws IOException {
    aSetHasTheManualsFigures(row);
  }
}
