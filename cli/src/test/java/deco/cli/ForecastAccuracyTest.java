package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Made-up series of each kind that a forecast must follow. {@code NAME.truth} has no noise. */
class ForecastAccuracyTest {
  private static final Path CASES = Cli.ROOT.resolve("cli/src/test/resources/cases/forecasts");
  private static final String SALES = "--label sales --time-column date";

  @TempDir Path temp;

  private List<JsonNode> forecast(Path file, String flags, Object... rows) {
    Simulation run = new Simulation(temp);
    run.learn(file, "--interval 0.9 " + flags);
    return Cli.ok("predict --format jsonl --model", run.out(), rows)
        .out()
        .lines()
        .map(Cli::json)
        .toList();
  }

  private List<JsonNode> forecast(String name, String flags, int steps) {
    return forecast(CASES.resolve(name + ".csv"), flags, "--ahead", steps);
  }

  private static double[] truth(String name) throws IOException {
    return Files.readAllLines(CASES.resolve(name + ".truth")).stream()
        .mapToDouble(Double::parseDouble)
        .toArray();
  }

  private static double[] column(List<JsonNode> answers, String field) {
    return answers.stream().mapToDouble(answer -> answer.required(field).asDouble()).toArray();
  }

  @ParameterizedTest
  @CsvSource({
    "trend-daily, sales, date, 5",
    "trend-monthly, sales, date, 80",
    "years, sales, year, 25",
    "level-shift, sales, date, 15",
    "last-spike, sales, date, 12",
    "stockout-over, sales, date, 12",
    "partial-month, sales, date, 250",
    "past-only, sales, date, 45",
    "wide-stores, north, date, 12",
    "business-days, sales, date, 8"
  })
  void aForecastIsNearTheTruthAndItsIntervalsHoldIt(
      String name, String label, String time, double limit) throws IOException {
    double[] truth = truth(name);
    List<JsonNode> answers =
        forecast(name, "--label " + label + " --time-column " + time, truth.length);
    double[] predictions = column(answers, "prediction");
    double[] lower = column(answers, "lower");
    double[] upper = column(answers, "upper");
    assertThat(
            IntStream.range(0, truth.length)
                    .mapToDouble(i -> Math.abs(predictions[i] - truth[i]))
                    .sum()
                / truth.length)
        .isLessThanOrEqualTo(limit);
    assertThat(
            (double)
                IntStream.range(0, truth.length)
                    .filter(i -> lower[i] <= truth[i] && truth[i] <= upper[i])
                    .count())
        .isGreaterThanOrEqualTo(0.9 * truth.length);
  }

  @Test
  void aStraightLineGoesOn() {
    double[] predictions =
        column(
            forecast(CASES.resolve("line.csv"), "--label y --time-column time", "--ahead 18"),
            "prediction");
    assertThat(predictions).hasSize(18);
    IntStream.range(0, 18)
        .forEach(i -> assertThat(predictions[i]).isCloseTo(700 + 10 * i, withinPercentage(3)));
  }

  @Test
  void aStoreThatClosesOnSundaysSellsNothingThenThoughNoRowSaysSo() {
    double[] week =
        column(forecast(CASES.resolve("closed-sunday.csv"), SALES, "--ahead 7"), "prediction");
    assertThat(week[6]).isLessThan(50);
    assertThat(Arrays.stream(week, 0, 6)).allMatch(day -> day > 700);
  }

  @ParameterizedTest
  @CsvSource({"payday, -(01|15)T, 4, 0.15, 0", "christmas, -12-2[45]T, 2, 0, 75"})
  void daysOfTheMonthAndFixedDatesAreFollowed(
      String name, String dates, int count, double share, double amount) throws IOException {
    double[] truth = truth(name);
    List<JsonNode> answers = forecast(name, SALES, truth.length);
    assertThat(
            IntStream.range(0, truth.length)
                .filter(i -> answers.get(i).get("time").asText().matches(".*" + dates + ".*")))
        .hasSize(count)
        .allSatisfy(
            i ->
                assertThat(answers.get(i).get("prediction").asDouble())
                    .isCloseTo(truth[i], within(share * truth[i] + amount)));
  }

  @Test
  void theMeansOfRareSalesAddUp() throws IOException {
    assertThat(
            Arrays.stream(
                    column(forecast("intermittent", SALES + " --agent-column item", 28), "mean"))
                .sum())
        .isCloseTo(Arrays.stream(truth("intermittent")).sum(), withinPercentage(25));
  }

  @Test
  void theForecastOfAWanderingSeriesDoesNotJump() throws IOException {
    double[] level = {1000};
    Path file =
        new Simulation(temp)
            .write(
                "walk.csv",
                "date,sales",
                900,
                (week, random) ->
                    LocalDate.of(2005, 1, 3).plusWeeks(week)
                        + ","
                        + (level[0] += 10 * random.nextGaussian()));
    double[] predictions = column(forecast(file, SALES, "--ahead 300"), "prediction");
    // The series itself moves by 10 a week.
    assertThat(
            IntStream.range(1, predictions.length)
                .mapToDouble(i -> Math.abs(predictions[i] - predictions[i - 1]))
                .max()
                .orElseThrow())
        .isLessThan(20);
  }
}
