package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GridTest {
  private static final String SMALL = "--agents 4 --dimension 5";

  @TempDir Path temp;

  static List<Map<String, String>> rows(Path file) throws IOException {
    try (Reader in = Files.newBufferedReader(file)) {
      return CSVFormat.DEFAULT.builder().setHeader().get().parse(in).stream()
          .map(CSVRecord::toMap)
          .toList();
    }
  }

  private Cli grid(Object... words) {
    return Cli.ok("experiment grid --output", temp.resolve("grid"), words);
  }

  private List<Map<String, String>> results() throws IOException {
    return rows(temp.resolve("grid/results.csv"));
  }

  @Test
  void eachRowIsWhatSimulateGivesOnTheStreamOfItsSeed() throws IOException {
    grid(
        SMALL,
        "--horizon 50 --seeds 2 --sweep compressor=quantize:3,random-k:2 --sweep"
            + " graph=ring,circulant:1\\,2");
    assertThat(results()).hasSize(8);
    Path stream = temp.resolve("stream.jsonl");
    Path out = temp.resolve("out");
    for (Map<String, String> row : results()) {
      Object[] run = {SMALL, "--overwrite --seed", row.get("seed")};
      Cli.ok("generate --samples 200 --output", stream, run);
      Cli.ok(
          "simulate --evaluate --input",
          stream,
          "--output",
          out,
          run,
          "--compressor",
          row.get("compressor"),
          "--graph",
          row.get("graph"));
      JsonNode summary = Cli.json(out.resolve("summary.json"));
      for (String measure :
          List.of("network_regret", "regret_bound", "mean_loss", "disagreement", "payload_bits")) {
        assertThat(Double.parseDouble(row.get(measure)))
            .as(measure)
            .isEqualTo(summary.get(measure).asDouble());
      }
      assertThat(Double.parseDouble(row.get("samples_per_second"))).isPositive();
    }
    assertThat(out.resolve("report.html")).content().contains("\"title\":\"Regret\"");
    assertThat(rows(temp.resolve("grid/curves.csv")))
        .filteredOn(point -> point.get("round").equals("50"))
        .map(point -> point.get("network_regret"))
        .isEqualTo(results().stream().map(row -> row.get("network_regret")).toList());
    assertThat(temp.resolve("grid/report.html"))
        .content()
        .contains("Regret by round: graph ring", "Regret by bits: graph ring", "Throughput")
        .doesNotContain("bound for");
  }

  @Test
  void theBoundIsDrawnWhereTheTheoremHolds() throws IOException {
    grid(
        SMALL,
        "--horizon 5 --seeds 1 --graph complete --gamma theory --sweep schedule=theory,constant:1");
    assertThat(results()).map(row -> row.get("meets_conditions")).containsExactly("true", "false");
    assertThat(temp.resolve("grid/report.html"))
        .content()
        .contains("bound for schedule theory")
        .doesNotContain("bound for schedule constant");
  }

  @Test
  void aFailureIsARowAndASecondGridRepeatsOnlyWhatIsNew() throws IOException {
    String sweep = "--gamma 0.5 --horizon 300 --sweep compressor=top-k:99,top-k:1,identity --seeds";
    assertThat(grid(sweep, 1).err()).contains("Warning: no result for compressor top-k:1.");
    List<Map<String, String>> first = results();
    assertThat(first.get(0).get("cause")).contains("Cannot use compressor 'top-k:99'");
    assertThat(first.get(1).get("cause")).contains("diverged");
    assertThat(first.get(2).get("cause")).isEmpty();
    assertThat(grid(sweep, 2).err()).contains("1 of 6 runs were done before");
    assertThat(results()).hasSize(6).containsAll(first);
    assertThat(grid(sweep, 1, "--endowment 2").err()).doesNotContain("done before");
    assertThat(grid(sweep, 1, "--overwrite").err()).doesNotContain("done before");
  }

  @Test
  void eachLearnerGetsTheSettingsThatItTakes() throws IOException {
    grid(
        SMALL,
        "--horizon 20 --seeds 1 --learning-rate 1 --graph path --sweep"
            + " learner=deco-ef,dogd,centralized,adaptive");
    assertThat(results()).map(row -> row.get("cause")).containsOnly("");
    assertThat(results())
        .map(row -> row.get("network_regret").isEmpty())
        .containsExactly(false, false, false, true);
  }

  @Test
  void allEnginesGiveTheSameRegretOnAShuffledTable() throws IOException {
    Path table = temp.resolve("sales.csv");
    Cli.ok("generate --example sales --samples 400 --output", table);
    grid(
        "--sweep engine=simulator,flink,kafka --seeds 1 --parallelism 2 --label sales"
            + " --agent-column store --ignore date --shuffle --input",
        table);
    assertThat(results())
        .hasSize(3)
        .allSatisfy(
            row -> {
              assertThat(row.get("cause")).isEmpty();
              assertThat(row.get("network_regret"))
                  .isNotEmpty()
                  .isEqualTo(results().get(0).get("network_regret"));
              assertThat(Double.parseDouble(row.get("samples_per_second"))).isPositive();
            });
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--sweep grahp=ring | Did you mean graph?",
        "--sweep graph | as in graph=ring,complete",
        "--sweep seed=1,2 | give --seeds",
        "--sweep graph=ring,star --graph path | no effect while it is swept",
        "--sweep graph=ring,star --loss square | Cannot use loss 'square'",
        "--sweep graph=ring,star --label y | no effect on the synthetic stream",
        "--input kafka://127.0.0.1:1/topic | expected a path"
      })
  void aMistakeIsNamed(String flags, String message) {
    assertThat(Cli.refused("experiment grid --output", temp, flags)).contains(message);
  }

  @Test
  void anotherCommandsResultsAreKept() throws IOException {
    Files.writeString(temp.resolve("report.html"), "mine");
    assertThat(Cli.refused("experiment grid --output", temp)).contains("--overwrite");
  }
}
