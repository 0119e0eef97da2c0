package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import deco.generators.SalesTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code report.html} says, against the run's other outputs. */
class ReportTest {
  private static final String SALES =
      "--learner auto --label sales --agent-column store --time-column date";

  @TempDir Path temp;

  private String report(Path input, String flags) throws IOException {
    Cli.ok("simulate", flags, "--input", input, "--output", temp.resolve("out"));
    return Files.readString(temp.resolve("out/report.html"));
  }

  private Path sales(int days) {
    Cli.ok("generate --example sales --samples", 8 * days, "--output", temp.resolve("sales.csv"));
    return temp.resolve("sales.csv");
  }

  private static List<String> found(String page, String pattern) {
    return Pattern.compile(pattern, Pattern.DOTALL)
        .matcher(page)
        .results()
        .map(match -> match.group(1))
        .toList();
  }

  private static List<JsonNode> charts(String page) {
    return found(page, "<figure data-chart='(.*?)'>").stream().map(Cli::json).toList();
  }

  private static List<String> series(String page) {
    return found(page, "<option>(.*?)</option>");
  }

  private static String verdict(String page) {
    return found(page, "<div class=\"verdict (.*?)</div>").get(0);
  }

  private static List<JsonNode> rowsOf(String store, Stream<String> lines) {
    return lines.map(Cli::json).filter(row -> row.get("agent").asText().equals(store)).toList();
  }

  @Test
  void aSeriesChartHasItsLastPredictionsAndTheForecastOfPredict() throws IOException {
    String page = report(sales(150), SALES + " --interval 0.9");
    JsonNode summary = Cli.json(temp.resolve("out/summary.json"));
    long gain =
        Math.round(
            100
                * (1
                    - summary.get("mean_loss").asDouble()
                        / summary.get("seasonal_loss").asDouble()));
    assertThat(verdict(page)).startsWith("good").contains(gain + "% below", "the last season");
    assertThat(page)
        .containsSubsequence(
            "Recent error",
            "mean absolute error",
            "The worst series",
            "What sharing gained",
            "What drives");
    assertThat(series(page)).containsExactlyInAnyOrderElementsOf(SalesTable.STORES);

    String store = series(page).get(3);
    List<JsonNode> learned =
        rowsOf(store, Files.readAllLines(temp.resolve("out/predictions.jsonl")).stream());
    List<JsonNode> ahead =
        rowsOf(
            store,
            Cli.ok("predict --ahead 14 --format jsonl --model", temp.resolve("out")).out().lines());
    List<JsonNode> rows = Stream.concat(learned.stream().skip(30), ahead.stream()).toList();
    JsonNode chart = charts(page).get(3);
    assertThat(chart.get("yLabel").asText()).isEqualTo("sales");
    assertThat(chart.get("x")).hasSize(134).hasSameSizeAs(rows);
    for (int i = 0; i < rows.size(); i++) {
      JsonNode row = rows.get(i);
      JsonNode line = chart.at(row.has("label") ? "/series/0" : "/series/1");
      assertThat(chart.get("x").get(i).asLong())
          .isEqualTo(Instant.parse(row.get("time").asText()).getEpochSecond());
      assertThat(line.get("y").get(i).asDouble())
          .isCloseTo(row.get("prediction").asDouble(), within(0.06));
      assertThat(line.get("lower").get(i).asDouble())
          .isCloseTo(row.get("lower").asDouble(), within(0.06));
      assertThat(line.get("upper").get(i).asDouble())
          .isCloseTo(row.get("upper").asDouble(), within(0.06));
      assertThat(chart.at("/series/2/y/" + i).asDouble(-1))
          .isEqualTo(row.path("label").asDouble(-1));
    }
    // The table has the last whole block of 64 labels, and the 22 after it.
    assertThat(
            Double.parseDouble(
                found(page, "<td>" + store + "</td>\n<td>.*?</td>\n<td>(.*?)</td>").get(0)))
        .isCloseTo(
            learned.stream()
                .skip(64)
                .mapToDouble(row -> row.get("loss").asDouble())
                .average()
                .orElseThrow(),
            within(1e-3));
    JsonNode error = charts(page).get(8);
    assertThat(error.get("dated").asBoolean()).isTrue();
    assertThat(error.get("scaledFrom").asLong()).isGreaterThan(error.at("/x/0").asLong());
  }

  @Test
  void ofManySeriesItCarriesOnlyTheWorst() throws IOException {
    Random random = new Random(1);
    List<String> lines = new ArrayList<>(List.of("date,item,sales"));
    for (int day = 1; day <= 20; day++) {
      for (int item = 0; item < 1500; item++) {
        // This item steps to another level and stays, which suits repeating the last label.
        int level = item == 777 && day > 10 ? 100_000 : 100;
        lines.add(LocalDate.of(2025, 1, day) + ",i" + item + "," + (level + random.nextInt(10)));
      }
    }
    String page =
        report(
            Files.write(temp.resolve("items.csv"), lines),
            "--learner auto --label sales --series-column item --time-column date --experts history"
                + " --holdout none --predictions none");
    assertThat(series(page)).hasSize(100).doesNotHaveDuplicates().startsWith("i777");
    assertThat(page).contains("The 100 worst series").hasSizeLessThan(400_000);
  }

  @Test
  void troubleIsRedAndHasItsCause() throws IOException {
    Path file = sales(60);
    Files.writeString(file, "2024-03-01,north,3.50,0,<i>none</i>\n", StandardOpenOption.APPEND);
    String page = report(file, "--label sales --agent-column store --ignore date --loss absolute");
    assertThat(verdict(page))
        .startsWith("trouble")
        .contains("% above", "Use --learner auto", "Refused records: 1", "&lt;i&gt;none");
    assertThat(page)
        .contains("<tr class=\"trouble\">", "Loss over time", "Bits sent", "largest weights")
        .doesNotContain("<i>");
  }
}
