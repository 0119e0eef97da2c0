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
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code report.html} says, against the run's other outputs. */
class ReportTest {
  private static final String SALES =
      "--learner auto --label sales --agent-column store --time-column date";

  static final Path CASES = Cli.ROOT.resolve("cli/src/test/resources/cases/pages");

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

  private static JsonNode picker(String page) {
    return Cli.json(found(page, "data-series='(.*?)'>").get(0)).get("series");
  }

  private static List<String> series(String page) {
    return picker(page).findValuesAsText("name");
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
    Matcher judged =
        Pattern.compile(
                "good.*the last ([\\d,]+) samples.*? (\\d+)% below.*the last season",
                Pattern.DOTALL)
            .matcher(verdict(page));
    assertThat(judged.lookingAt()).as(verdict(page)).isTrue();
    long warmUp =
        summary.get("samples").asLong() - Long.parseLong(judged.group(1).replace(",", ""));
    assertThat(warmUp).isBetween(120L, 160L);
    JsonNode before =
        Files.readAllLines(temp.resolve("out/metrics.jsonl")).stream()
            .map(Cli::json)
            .filter(line -> line.get("samples").asLong() == warmUp)
            .findFirst()
            .orElseThrow();
    ToDoubleFunction<String> since =
        loss -> 1200 * summary.get(loss).asDouble() - warmUp * before.get(loss).asDouble();
    assertThat(Long.parseLong(judged.group(2)))
        .isEqualTo(
            Math.round(
                100
                    * (1
                        - since.applyAsDouble("mean_loss")
                            / since.applyAsDouble("seasonal_loss"))));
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
    JsonNode shown = picker(page).get(3);
    assertThat(page).contains("{\"label\":\"sales\"");
    assertThat(shown.get("local_time")).hasSize(134).hasSameSizeAs(rows);
    for (int i = 0; i < rows.size(); i++) {
      JsonNode row = rows.get(i);
      assertThat(shown.get("local_time").get(i).asLong())
          .isEqualTo(Instant.parse(row.get("time").asText()).toEpochMilli());
      for (String column : List.of("prediction", "lower", "upper")) {
        assertThat(shown.get(column).get(i).asDouble())
            .isCloseTo(row.get(column).asDouble(), within(0.06));
      }
      assertThat(shown.at("/label/" + i).asDouble(-1)).isEqualTo(row.path("label").asDouble(-1));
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
    JsonNode error = charts(page).get(0);
    assertThat(error.get("dated").asBoolean()).isTrue();
    assertThat(error.get("scaledFrom").asLong()).isGreaterThan(error.at("/x/0").asLong());
  }

  @Test
  void ofVeryManySeriesItCarriesTheWorstAndSaysWhereTheRestAre() throws IOException {
    Random random = new Random(1);
    List<String> lines = new ArrayList<>(List.of("date,item,sales"));
    for (int day = 1; day <= 4; day++) {
      for (int item = 0; item < 10_500; item++) {
        // This item steps to another level and stays, which suits repeating the last label.
        int level = item == 777 && day > 2 ? 100_000 : 100;
        lines.add(LocalDate.of(2025, 1, day) + ",i" + item + "," + (level + random.nextInt(10)));
      }
    }
    String page =
        report(
            Files.write(temp.resolve("items.csv"), lines),
            "--learner auto --label sales --series-column item --time-column date --experts history"
                + " --holdout none --predictions none");
    assertThat(series(page)).hasSize(10_000).doesNotHaveDuplicates().startsWith("i777");
    assertThat(page)
        .contains("the 10,000 worst of 10,500 series", "predict --ahead")
        .hasSizeLessThan(20_000_000);
  }

  private String forecast(Path input) throws IOException {
    Cli.ok(
        "forecast --label sales --time-column date --series-column store --input",
        input,
        "--output",
        temp.resolve("out"));
    return Files.readString(temp.resolve("out/report.html"));
  }

  @Test
  void aForecastThatLosesItsTestIsNotSaidToWork() throws IOException {
    assertThat(verdict(forecast(CASES.resolve("late-drift.csv"))))
        .startsWith("trouble")
        .contains("lost its test", "repeats the last label", "90% intervals held only");
  }

  /** The small store's first row is guessed from the large store's, which is far worse than 0. */
  @Test
  void firstRowsDecideNeitherTheVerdictNorTheTable() throws IOException {
    List<String> lines = Files.readAllLines(CASES.resolve("millions.csv"));
    Collections.swap(lines, 1, 2);
    String page = forecast(Files.write(temp.resolve("in.csv"), lines.subList(0, 241)));
    JsonNode summary = Cli.json(temp.resolve("out/summary.json"));
    assertThat(summary.get("mean_loss").asDouble())
        .isGreaterThan(summary.get("last_label_loss").asDouble());
    assertThat(verdict(page)).startsWith("good");
    assertThat(
            found(page, "<td>(?:tokyo|osaka)</td>\n<td>(.*?)</td>").stream()
                .map(Double::valueOf)
                .toList())
        .hasSize(2)
        .isSortedAccordingTo(Comparator.reverseOrder())
        .allMatch(excess -> Math.abs(excess) < 5000);
  }

  @Test
  void theReportOfAForecastSaysNothingOfTheNetwork() throws IOException {
    String page = forecast(CASES.resolve("one-outlier.csv"));
    assertThat(found(page, "<main>(.*)</main>").get(0))
        .contains("The forecast was tested on the last 14d")
        .doesNotContainPattern("(?i)agent|gossip|network|\\brounds?\\b|gamma|bits sent|sharing");
  }

  private String classes(int rows, Function<Random, String> row) throws IOException {
    Random random = new Random(1);
    Stream<String> lines =
        Stream.concat(Stream.of("x,y"), Stream.generate(() -> row.apply(random)).limit(rows));
    return report(
        Files.write(temp.resolve("in.csv"), lines.toList()), "--learner auto --label y --agents 1");
  }

  @Test
  void ofManyClassesTheWorstComesFirst() throws IOException {
    String page =
        classes(
            3000,
            random -> {
              int label = random.nextInt(31);
              return "k"
                  + (label == 30 ? 7 : label == 17 ? 7 : label)
                  + ",c"
                  + (label == 30 ? 7 : label);
            });
    List<String> rows = found(found(page, "id=\"classes\"(.*?)</table>").get(0), "<tr><td>(.*?)\n");
    assertThat(rows).hasSize(30);
    assertThat(rows.get(0)).startsWith("c17<").contains("<bdi>c7</bdi>");
    assertThat(page).doesNotContain("<th>predicted c7");
  }

  @Test
  void yesAndNoKeepTheirNames() throws IOException {
    String page =
        classes(
            400,
            random ->
                random.nextBoolean()
                    ? random.nextInt(60) + ",No"
                    : 40 + random.nextInt(60) + ",Yes");
    assertThat(page)
        .contains("predicted Yes", "predicted No", "called &#39;Yes&#39;", ", for Yes")
        .doesNotContain("predicted positive", "negative", "for positive");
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
