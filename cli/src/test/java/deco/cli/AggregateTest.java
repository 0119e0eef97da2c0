package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AggregateTest {
  private static final Path CASES = Cli.ROOT.resolve("cli/src/test/resources/cases/forecasts");
  private static final String SALES = "--label sales --time-column date";
  private static final String ITEMS = SALES + " --series-column item";
  private static final String DAILY = " --aggregate sum:1d";
  private static final LocalDate FIRST = LocalDate.of(2024, 1, 1);

  @TempDir Path temp;
  private Simulation run;

  @BeforeEach
  void start() {
    run = new Simulation(temp);
  }

  private Path file(String... rows) throws IOException {
    return run.write("rows.csv", "date,item,sales", rows.length, (i, random) -> rows[i]);
  }

  private List<String> steps() throws IOException {
    return run.predictions().stream()
        .map(Cli::json)
        .map(
            one ->
                one.get("time").asText()
                    + " "
                    + one.get("series").asText()
                    + " "
                    + one.get("label").asDouble())
        .toList();
  }

  private double[] ahead(int steps, String field) {
    return Cli.ok("predict --format jsonl --model", run.out(), "--ahead", steps)
        .out()
        .lines()
        .mapToDouble(line -> Cli.json(line).get(field).asDouble())
        .toArray();
  }

  private static double[] truth(String name) throws IOException {
    return Files.readAllLines(CASES.resolve(name + ".truth")).stream()
        .mapToDouble(Double::parseDouble)
        .toArray();
  }

  @Test
  void receiptsGetANoteAndThenTheirDailyTotalsAreForecast() throws IOException {
    Path file = CASES.resolve("transactions.csv");
    assertThat(run.learn(file, SALES).err()).contains(DAILY);
    assertThat(run.learn(file, SALES + DAILY).err()).doesNotContain(DAILY);
    double[] truth = truth("transactions");
    double[] forecast = ahead(truth.length, "prediction");
    assertThat(IntStream.range(0, 14).mapToDouble(i -> Math.abs(forecast[i] - truth[i])).sum() / 14)
        .isLessThanOrEqualTo(40);
  }

  @Test
  void daysWithoutRowsGetANoteAndThenCountAsZeros() throws IOException {
    Path file = CASES.resolve("absent-zeros.csv");
    assertThat(run.learn(file, ITEMS).err()).contains(DAILY);
    run.learn(file, ITEMS + DAILY);
    assertThat(Arrays.stream(ahead(28, "mean")).sum())
        .isCloseTo(Arrays.stream(truth("absent-zeros")).sum(), withinPercentage(25));
    assertThat(run.learn(CASES.resolve("business-days.csv"), SALES).err()).doesNotContain(DAILY);
  }

  @Test
  void stepsFollowTheLocalClockAndOnlyASumFillsThem() throws IOException {
    Path file =
        file(
            "2024-03-30T22:30Z,a,1",
            "2024-03-30T23:30Z,a,2",
            "2024-03-31T12:00Z,b,7",
            "2024-03-31T21:30Z,a,3",
            "2024-04-02T10:00Z,a,8");
    String flags = ITEMS + " --time-zone Europe/Berlin --aggregate ";
    run.learn(file, flags + "sum:1d");
    assertThat(steps())
        .containsExactlyInAnyOrder(
            "2024-03-29T23:00:00Z a 1.0",
            "2024-03-30T23:00:00Z a 5.0",
            "2024-03-30T23:00:00Z b 7.0",
            "2024-03-31T22:00:00Z a 0.0",
            "2024-03-31T22:00:00Z b 0.0",
            "2024-04-01T22:00:00Z a 8.0",
            "2024-04-01T22:00:00Z b 0.0");
    run.learn(file, flags + "mean:7d");
    assertThat(steps())
        .containsExactly(
            "2024-03-24T23:00:00Z a 2.0",
            "2024-03-24T23:00:00Z b 7.0",
            "2024-03-31T22:00:00Z a 8.0");
  }

  private Path receipts(String name, int days, String last) throws IOException {
    return run.write(
        name,
        "date,item,sales",
        6 * days + 1,
        (i, random) ->
            i == 6 * days
                ? last
                : "%sT1%s:00,%s,%s"
                    .formatted(
                        FIRST.plusDays(i / 6),
                        i % 6,
                        i % 2 == 0 ? "a" : "b",
                        10 * (1 + i / 6 % 7) + random.nextInt(5)));
  }

  @Test
  void aLateReceiptAddsToItsStep() throws IOException {
    String late = FIRST.plusDays(57) + "T20:00,a,25";
    Path file = receipts("late.csv", 60, late);
    run.learn(file, ITEMS + DAILY + " --lateness 5d");
    double[] inTime = ahead(7, "mean");
    run.learn(file, ITEMS + DAILY);
    assertThat(run.summary().at("/data/corrected").asInt()).isEqualTo(1);
    assertThat(run.number("samples")).isEqualTo(120);
    double[] forecast = ahead(7, "mean");
    IntStream.range(0, 14)
        .forEach(i -> assertThat(forecast[i]).isCloseTo(inTime[i], withinPercentage(2)));
  }

  @Test
  void theHoldoutAndRowsToScoreAreByStepAndFlinkGivesTheSame() throws IOException {
    Path file = receipts("receipts.csv", 60, FIRST.plusDays(61) + "T09:00,a,5");
    String flags = ITEMS + DAILY + " --agents 2 --holdout 7";
    run.learn(file, flags);
    assertThat(run.number("samples")).isEqualTo(2 * 62);
    assertThat(run.summary().at("/holdout/samples").asInt()).isEqualTo(2 * 7);
    double[] scored =
        run.predict(
            "new.csv", "date,item\n2024-03-05T00:00,a\n2024-03-05T23:00,a\n2024-03-06T00:00,a\n");
    assertThat(scored[1]).isEqualTo(scored[0]).isNotEqualTo(scored[2]);

    Path out = temp.resolve("flink");
    Cli.ok("run --learner auto --parallelism 2", flags, "--input", file, "--output", out);
    Workload.assertSame(
        Cli.sortedLines(out.resolve("predictions.jsonl")),
        Cli.sortedLines(run.out().resolve("predictions.jsonl")));
    JsonNode holdout = Cli.json(out.resolve("summary.json")).get("holdout");
    assertThat(holdout).isEqualTo(run.summary().get("holdout"));
  }

  @Test
  void aWildDateFillsNothingAndZerosDoNotKeepASeries() throws IOException {
    run.learn(receipts("wild.csv", 30, "2099-01-01T00:00,a,5"), ITEMS + DAILY);
    assertThat(run.number("samples")).isEqualTo(61);
    Path file =
        run.write(
            "silent.csv",
            "date,item,sales",
            100,
            (i, random) -> FIRST.plusDays(i) + (i < 5 ? ",old,3" : ",new,4"));
    run.learn(file, ITEMS + DAILY + " --series-expiry 20d");
    assertThat(run.summary().at("/series/expired").asInt()).isEqualTo(1);
  }

  @Test
  void whatCannotGiveWholeStepsIsRefusedByName() throws IOException {
    Path file = CASES.resolve("transactions.csv");
    for (String flags :
        List.of(
            "--agents 2", "--rounds count", "--label-delay 2", "--experts history", "--recipe 2")) {
      assertThat(Cli.refused(run.command(file, SALES + DAILY + " " + flags)))
          .contains("Cannot use aggregate");
    }
  }
}
