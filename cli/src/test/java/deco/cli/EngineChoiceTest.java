package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.YearMonth;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which files the forecaster learns, and which the ensemble. */
class EngineChoiceTest {
  private static final LocalDate MONDAY = LocalDate.parse("2024-01-01");
  private static final String FLAGS = "--label sales --time-column time --holdout none ";

  @TempDir Path temp;
  private Simulation run;

  @BeforeEach
  void setUp() {
    run = new Simulation(temp);
  }

  private Path timesAndLabels(BiFunction<Integer, Random, Object> time) throws IOException {
    return run.write(
        "rows.csv",
        "time,sales",
        60,
        (i, random) -> time.apply(i, random) + "," + (100 + 3 * i + random.nextInt(5)));
  }

  private Path stores() throws IOException {
    return run.write(
        "stores.csv",
        "time,store,price,sales",
        120,
        (i, random) ->
            MONDAY.plusDays(i / 2)
                + ",s"
                + i % 2
                + ","
                + random.nextDouble()
                + ","
                + (50 + random.nextInt(50)));
  }

  private String engine(Path file, String flags) throws IOException {
    run.learn(file, FLAGS + flags);
    return run.summary().path("engine").asText();
  }

  private String refusal(Path file, String flags) {
    return Cli.refused(run.command(file, FLAGS + flags));
  }

  @ParameterizedTest
  @CsvSource({
    "years, 2020-01-01T00",
    "quarters, 2015-01-01T00",
    "months, 2025-01-01T00",
    "weeks, 2025-02-24T00",
    "days, 2024-03-01T00",
    "hours, 2024-01-03T12",
    "business days, 2024-03-25T00"
  })
  void aTimeAndALabelAreEnoughAtAnyStep(String step, String next) throws IOException {
    IntFunction<Object> time =
        i ->
            switch (step) {
              case "years" -> 1960 + i;
              case "quarters" -> 2000 + i / 4 + "-Q" + (i % 4 + 1);
              case "months" -> YearMonth.of(2020, 1).plusMonths(i);
              case "weeks" -> MONDAY.plusWeeks(i);
              case "days" -> MONDAY.plusDays(i);
              case "hours" -> MONDAY.atStartOfDay().plusHours(i);
              default -> MONDAY.plusWeeks(i / 5).plusDays(i % 5);
            };
    Cli learned = run.learn(timesAndLabels((i, random) -> time.apply(i)), FLAGS);
    assertThat(learned.out()).containsPattern("Engine +the forecaster").doesNotContain("Drivers");
    assertThat(run.summary().path("engine").asText()).isEqualTo("forecaster");
    assertThat(
            Cli.json(Cli.ok("predict --ahead 1 --format jsonl --model", run.out()).out())
                .get("time")
                .asText())
        .startsWith(next);
  }

  @Test
  void aFewMissingRowsAndOneThatComesTwiceAreFine() throws IOException {
    assertThat(
            engine(
                timesAndLabels((i, random) -> MONDAY.plusDays(i + i / 13 - (i == 30 ? 1 : 0))), ""))
        .isEqualTo("forecaster");
  }

  @Test
  void receiptsAndEventsAndRowsOutOfOrderGetTheEnsemble() throws IOException {
    LocalDateTime start = MONDAY.atStartOfDay();
    assertThat(engine(timesAndLabels((i, random) -> MONDAY.plusDays(i / 3)), ""))
        .isEqualTo("ensemble");
    assertThat(
            engine(
                timesAndLabels((i, random) -> start.plusMinutes(60L * i + random.nextInt(60))), ""))
        .isEqualTo("ensemble");
    assertThat(engine(timesAndLabels((i, random) -> MONDAY.minusDays(i)), ""))
        .isEqualTo("ensemble");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--experts history",
        "--track false",
        "--categories price",
        "--cross store*price",
        "--weight-column price",
        "--shuffle",
        "--gossip sparse"
      })
  void settingsThatNeedTheEnsembleGetIt(String flags) throws IOException {
    assertThat(engine(stores(), "--agent-column store")).isEqualTo("forecaster");
    assertThat(engine(stores(), "--agent-column store " + flags)).isEqualTo("ensemble");
  }

  @Test
  void simulatedSitesGetTheForecaster() throws IOException {
    assertThat(engine(stores(), "--agent-column store --sites 2")).isEqualTo("forecaster");
    assertThat(run.summary().get("sites"))
        .hasSize(2)
        .allMatch(
            site -> site.get("together_loss").asDouble() != site.get("alone_loss").asDouble());
  }

  @Test
  void agentsThatTakeRowsInTurnGetTheEnsemble() throws IOException {
    assertThat(engine(timesAndLabels((i, random) -> MONDAY.plusDays(i)), "--agents 2"))
        .isEqualTo("ensemble");
  }

  @Test
  void classesGetTheEnsemble() throws IOException {
    Path file =
        run.write(
            "rows.csv",
            "time,sales",
            60,
            (i, random) -> MONDAY.plusDays(i) + "," + random.nextBoolean());
    assertThat(engine(file, "")).isEqualTo("ensemble");
    assertThat(refusal(file, "--experts forecaster")).contains("the labels are classes");
  }

  @Test
  void theForecasterTakes64FeaturesBesideTheCalendars() throws IOException {
    Path file =
        run.write(
            "wide.csv",
            "time,sales"
                + IntStream.range(0, 65).mapToObj(i -> ",x" + i).collect(Collectors.joining()),
            20,
            (i, random) ->
                MONDAY.plusDays(i)
                    + random.doubles(66).mapToObj(x -> "," + x).collect(Collectors.joining()));
    assertThat(engine(file, "--ignore x0")).isEqualTo("forecaster");
    assertThat(engine(file, "")).isEqualTo("ensemble");
    assertThat(refusal(file, "--experts forecaster")).contains("at most 64 features");
  }

  @Test
  void earlierRecipesNameNoEngine() throws IOException {
    assertThat(run.learn(stores(), FLAGS + "--recipe 2").out()).doesNotContain("Engine");
    assertThat(run.summary().has("engine")).isFalse();
    assertThat(run.names("experts")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--experts forecaster,history | stands alone",
        "--experts forecaster --recipe 1 | recipe 3 or later",
        "--experts forecaster --recipe 2 | recipe 3 or later",
        "--experts forecaster --track false | has no effect",
        "--experts forecaster --categories price | only listed features",
        "--experts forecaster --weight-column price | without weights",
        "--experts history --quantiles 0.5 | only the forecaster gives quantiles",
        "--quantiles 0.5,1 | between 0 and 1"
      })
  void whatDoesNotFitIsRefusedByName(String flags, String cause) throws IOException {
    assertThat(refusal(stores(), "--agent-column store " + flags)).contains(cause);
  }

  @ParameterizedTest
  @CsvSource({"--recipe 2, ensemble", "--seed 1, forecaster"})
  void aJobTakesTheEngineOfTheOneThatItStartsFrom(String earlier, String engine)
      throws IOException {
    Path state = temp.resolve("state");
    Path file = stores();
    Cli.ok(
        "run --learner auto --agent-column store",
        FLAGS,
        earlier,
        "--input",
        file,
        "--output",
        temp.resolve("earlier"),
        "--state",
        state);
    Path later =
        Files.writeString(
            temp.resolve("later.csv"), Files.readString(file).replace("2024-", "2028-"));
    Object[] command = {run.command(later, FLAGS + "--agent-column store"), "--start-from", state};
    Cli.ok(command);
    assertThat(run.summary().get("engine").asText()).isEqualTo(engine);
  }
}
