package deco.cli;

import static deco.cli.Browser.DOWN;
import static deco.cli.Browser.END;
import static deco.cli.Browser.LEFT;
import static deco.cli.Browser.TAB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** The report and the live page, as a planner uses them in a browser. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class PagesTest {
  private static final String FORECAST =
      "forecast --label sales --time-column date --series-column store";
  private static final String PLOT = "plots.get(document.querySelector('#series-chart'))";
  private static final String READOUT = "#series-chart .u-legend";

  @TempDir Path temp;
  private Browser browser;

  @BeforeAll
  void start() throws IOException {
    browser = new Browser();
  }

  @AfterAll
  void stop() {
    if (browser != null) {
      browser.close();
    }
  }

  private void report(String command, Path input) throws Exception {
    Cli.ok(command, "--overwrite --input", input, "--output", temp.resolve("out"));
    browser.open(temp.resolve("out/report.html").toUri().toString());
  }

  /** Writes the sales of some stores, dated at midnight in Berlin, into summer time. */
  private Path sales(List<String> stores, int days, int seed) throws IOException {
    Random random = new Random(seed);
    List<String> lines = new ArrayList<>(List.of("date,store,sales"));
    for (int day = 0; day < days; day++) {
      LocalDate date = LocalDate.of(2025, 3, 20).plusDays(day);
      for (String store : stores) {
        lines.add(
            date.atStartOfDay(ZoneId.of("Europe/Berlin")).toOffsetDateTime()
                + ","
                + store
                + ","
                + (100 + random.nextInt(20)));
      }
    }
    return Files.write(temp.resolve("sales.csv"), lines);
  }

  private static List<String> items(int count) {
    return IntStream.range(0, count).mapToObj(item -> "item " + item).toList();
  }

  private List<String[]> table(String id) throws Exception {
    return browser
        .text("#" + id + " table")
        .lines()
        .skip(1)
        .map(row -> row.split("\t", -1))
        .toList();
  }

  private void assertShowsTheForecastOf(String series, double tolerance) throws Exception {
    List<String[]> written =
        Files.readAllLines(temp.resolve("out/forecast.csv")).stream()
            .filter(line -> line.startsWith(series + ","))
            .map(line -> line.split(",", -1))
            .toList();
    List<String[]> shown = table("forecast");
    assertThat(browser.text("#picked")).isEqualTo(series);
    assertThat(shown).isNotEmpty().hasSameSizeAs(written);
    for (int row = 0; row < shown.size(); row++) {
      assertThat(shown.get(row)[0]).endsWith(written.get(row)[1].substring(0, 10));
      for (int[] column : new int[][] {{1, 2}, {2, 4}, {3, 5}}) {
        assertThat(Double.parseDouble(shown.get(row)[column[0]].replace(",", "")))
            .isCloseTo(Double.parseDouble(written.get(row)[column[1]]), within(tolerance));
      }
    }
  }

  @Test
  void theKeyboardAndThePointerReadLargeValuesByLocalDate() throws Exception {
    report(FORECAST, ReportTest.CASES.resolve("millions.csv"));
    browser.press(TAB + "TOK" + TAB + TAB + END + LEFT);
    assertShowsTheForecastOf("tokyo", 0.5);
    assertThat(table("history").get(0)).startsWith("Sat 2025-07-19", "1,238,943");
    String[] row = table("forecast").get(12);
    assertThat(browser.text(READOUT))
        .contains(row[0], row[1] + " (" + row[2] + " to " + row[3] + ")");
    assertThat(browser.evaluate(PLOT + ".axes[1]._values"))
        .hasSizeGreaterThan(2)
        .doesNotHaveDuplicates();

    browser.pointAt("#series-chart .u-over");
    assertThat(browser.text(READOUT))
        .containsPattern("2025-05-\\d\\d")
        .containsPattern("1,2\\S+ \\(1,2\\S+ to 1,2\\S+\\)");
  }

  @Test
  void aWildLabelCostsTheOthersNothingAndClosedWeeksAreAGap() throws Exception {
    report(FORECAST, ReportTest.CASES.resolve("one-outlier.csv"));
    browser.press(TAB + "meter");
    assertShowsTheForecastOf("meter", 0.005);
    assertThat(browser.evaluate(PLOT + ".scales.y.max").asDouble()).isLessThan(3);
    assertThat(browser.text("#remarks")).contains("9,999 at Sat 2025-05-31");

    String gaps = PLOT + ".series[1]._paths.gaps.length";
    int ofMeter = browser.evaluate(gaps).asInt();
    browser.press(Browser.BACKSPACE.repeat(5) + "closed");
    assertThat(browser.evaluate(gaps).asInt()).isEqualTo(ofMeter + 1);
  }

  @Test
  void afterBackTheListTheTitleAndTheChartAgreeInEitherTheme() throws Exception {
    report(FORECAST, ReportTest.CASES.resolve("late-drift.csv"));
    String first = browser.text("#picked");
    browser.press(TAB + DOWN + DOWN);
    String picked = browser.text("#picked");
    assertThat(picked).isNotEqualTo(first);
    browser.open("about:blank");
    browser.back();
    assertThat(browser.evaluate("document.querySelector('#found').value").asText())
        .isEqualTo(picked);
    assertThat(browser.evaluate(PLOT + ".spec.id").asText()).isEqualTo(picked);
    assertShowsTheForecastOf(picked, 0.05);

    String colours =
        "getComputedStyle(document.body).backgroundColor + ' ' + "
            + PLOT
            + ".series.at(-1).points._fill";
    browser.prefer("dark");
    browser.await(colours + " === 'rgb(21, 25, 30) #e4e7eb'");
    browser.prefer("light");
    browser.await(colours + " === 'rgb(255, 255, 255) #1f2933'");
  }

  @Test
  void namesAreAsTypedAndDatesHoldThroughSummerTime() throws Exception {
    String persian = "می\u200cخواهم";
    List<String> stores = new ArrayList<>(List.of(persian));
    items(30).forEach(item -> stores.add("Supermarkt-am-Hauptbahnhof-Nordseite-" + item));
    report(
        "simulate --learner auto --label sales --time-column date --agent-column store",
        sales(stores, 20, 1));
    browser.press(TAB + "می");
    assertThat(browser.text("#picked")).isEqualTo(persian);
    assertThat(browser.text("main")).doesNotContain("u200c");
    assertThat(table("history").get(19)[0]).isEqualTo("Thu 2025-03-20");

    String bars = "[...plots.values()].find(plot => plot.spec.xLabel === 'agent').axes[0]";
    assertThat(browser.evaluate(bars + "._values")).hasSizeGreaterThan(5).doesNotHaveDuplicates();
    assertThat(browser.evaluate(bars + "._rotate").asInt()).isPositive();
  }

  @Test
  void anySeriesIsFoundAndARefreshLeavesTheReaderAlone() throws Exception {
    List<String> items = items(300);
    report(FORECAST + " --ahead 7d", sales(items, 15, 1));
    String best = browser.evaluate("picker.series.at(-1).name").asText();
    browser.press(TAB + best);
    assertShowsTheForecastOf(best, 0.5);
    assertThat(table("history")).hasSize(15);

    int port = ReservedPorts.next();
    try (Background server = new Background("serve --model", temp.resolve("out"), "--port", port)) {
      server.untilItSays("http://127.0.0.1:" + port);
      server.until(() -> Http.get(port, "/ready").statusCode() == 200);
      browser.open(port);
      browser.press(TAB + "item 299");
      browser.await("document.querySelector('#picked').textContent === 'item 299'");
      assertShowsTheForecastOf("item 299", 0.5);

      browser.press(TAB + TAB + END + LEFT + "+");
      browser.evaluate("getSelection().selectAllChildren(document.querySelector('#job h2'))");
      String reader =
          "[" + PLOT + ".scales.x.min, document.activeElement.id, String(getSelection())].join()";
      String before = browser.evaluate(reader).asText();
      assertThat(before).endsWith(",series-chart,The job");
      assertThat(browser.evaluate(PLOT + ".scales.x.min > " + PLOT + ".spec.x[0]").asBoolean())
          .isTrue();
      String[] old = table("forecast").get(5);

      Cli.ok(
          FORECAST,
          "--ahead 7d --overwrite --input",
          sales(items, 16, 2),
          "--output",
          temp.resolve("out"));
      server.until(() -> table("forecast").get(4)[0].equals(old[0]));
      assertShowsTheForecastOf("item 299", 0.5);
      assertThat(browser.evaluate(reader).asText()).isEqualTo(before);
      assertThat(browser.text(READOUT)).contains(old[0], table("forecast").get(4)[1]);

      Cli.ok(
          FORECAST, "--overwrite --input", sales(items(2), 15, 1), "--output", temp.resolve("out"));
      server.until(() -> browser.text("#remarks").contains("does not have this series"));
      assertThat(browser.text("#picked")).isEqualTo("item 299");
      assertThat(Http.getAs("deco.example.com", port, "/report?find=item"))
          .doesNotContain("item 1");
    }
  }
}
