package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import deco.core.Estimate;
import deco.core.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the forecaster's answers and summaries have beside the prediction. */
class ForecasterAnswersTest {
  private static final LocalDate MONDAY = LocalDate.parse("2024-01-01");
  private static final String FLAGS = "--label sales --time-column date ";
  private static final String HEADER = "id,agent,series,time,prediction,lower,upper,class";
  private static final String ROW = "{\"date\":\"2024-04-10\",\"store\":\"s0\",\"customers\":50}";

  @TempDir Path temp;
  private Simulation run;

  @BeforeEach
  void setUp() {
    run = new Simulation(temp);
  }

  /** Two stores for 100 days, whose sales follow the customers. */
  private Path stores() throws IOException {
    return run.write(
        "stores.csv",
        "date,store,customers,sales",
        200,
        (i, random) -> {
          int customers = 30 + random.nextInt(40);
          return MONDAY.plusDays(i / 2)
              + ",s"
              + i % 2
              + ","
              + customers
              + ","
              + (10 * customers + random.nextInt(20));
        });
  }

  private Cli predict(Object... flags) {
    return Cli.ok("predict --model", run.out(), flags);
  }

  private List<JsonNode> ahead(String horizon) {
    return predict("--format jsonl --ahead", horizon).out().lines().map(Cli::json).toList();
  }

  private List<String> timesAhead(String horizon) {
    return ahead(horizon).stream().map(row -> row.get("time").asText().substring(5, 13)).toList();
  }

  @Test
  void everyWayToScoreGivesTheSameMeanAndQuantiles() throws Exception {
    run.learn(stores(), FLAGS + "--agent-column store --quantiles 0.95,.05");
    Estimate estimate =
        Model.read(run.out().resolve("model.json"))
            .forecast(Map.of("date", "2024-04-10", "store", "s0", "customers", 50));
    assertThat(estimate.quantiles().keySet()).containsExactly(0.05, 0.95);
    List<Double> expected =
        List.of(estimate.mean(), estimate.quantiles().get(0.05), estimate.quantiles().get(0.95));
    assertThat(List.of(estimate.prediction(), estimate.mean()))
        .allSatisfy(
            middle -> assertThat(middle).isStrictlyBetween(expected.get(1), expected.get(2)));

    Path rows =
        Files.writeString(temp.resolve("rows.jsonl"), ROW + "\n" + ROW.replace("s0", "new") + "\n");
    List<String> csv = predict("--format csv --input", rows).out().lines().toList();
    assertThat(csv.get(0)).isEqualTo(HEADER + ",mean,q0.05,q0.95");
    assertThat(List.of(csv.get(1).split(",", -1)).subList(8, 11))
        .map(Double::valueOf)
        .isEqualTo(expected);
    assertThat(csv.get(2).split(",", -1)).as("an unknown series").hasSize(11).endsWith("", "", "");

    List<JsonNode> lines =
        predict("--format jsonl --input", rows).out().lines().map(Cli::json).toList();
    assertThat(lines.get(1).has("mean") || lines.get(1).has("quantiles")).isFalse();
    try (Served server = new Served(run.out(), "")) {
      for (JsonNode answer : List.of(lines.get(0), server.answer(ROW))) {
        assertThat(List.of("/mean", "/quantiles/0.05", "/quantiles/0.95"))
            .map(field -> answer.at(field).asDouble())
            .isEqualTo(expected);
      }
    }
  }

  @Test
  void predictAndServeMayAskForOtherQuantiles() throws Exception {
    run.learn(stores(), FLAGS + "--agent-column store --quantiles 0.95");
    assertThat(predict("--ahead 1 --format csv --quantiles 0.5").out())
        .startsWith(HEADER + ",mean,q0.5\n");
    try (Served server = new Served(run.out(), "--quantiles 0.5")) {
      JsonNode answer = server.answer(ROW);
      assertThat(answer.get("quantiles")).containsExactly(answer.get("prediction"));
    }
  }

  @Test
  void theEnsembleHasNeitherMeansNorQuantiles() throws IOException {
    run.learn(stores(), FLAGS + "--agent-column store --experts history");
    assertThat(predict("--ahead 1 --format csv").out()).startsWith(HEADER + "\n");
    assertThat(ahead("1")).hasSize(2).noneMatch(row -> row.has("mean"));
    assertThat(Model.read(run.out().resolve("model.json")).forecast(Map.of("store", "s0")).mean())
        .isNaN();
    assertThat(Cli.refused("predict --ahead 1 --quantiles 0.5 --model", run.out()))
        .contains("only a model of the forecaster");
  }

  @Test
  void forecastsAheadLeaveOutWeekends() throws IOException {
    run.learn(
        run.write(
            "days.csv",
            "date,sales",
            59,
            (i, random) ->
                MONDAY.plusWeeks(i / 5).plusDays(i % 5) + "," + (100 + random.nextInt(30))),
        FLAGS);
    assertThat(timesAhead("3")).containsExactly("03-22T00", "03-25T00", "03-26T00");
    assertThat(timesAhead("4d")).containsExactly("03-22T00", "03-25T00");
  }

  @Test
  void forecastsAheadLeaveOutNights() throws IOException {
    run.learn(
        run.write(
            "hours.csv",
            "date,sales",
            8 * 28 - 1,
            (i, random) ->
                MONDAY.plusDays(i / 8).atTime(9 + i % 8, 0) + "," + (100 + random.nextInt(30))),
        FLAGS);
    assertThat(timesAhead("3")).containsExactly("01-28T16", "01-29T09", "01-29T10");
  }

  @Test
  void aSeriesThatEndedLongBeforeTheOthersIsNamed() throws IOException {
    Path file =
        run.write(
            "items.csv",
            "date,item,sales",
            150,
            (i, random) ->
                MONDAY.plusDays(i < 100 ? i / 2 : i - 50)
                    + (i < 100 && i % 2 == 0 ? ",cocoa," : ",tea,")
                    + (100 + random.nextInt(30)));
    Cli learned = run.learn(file, FLAGS + "--series-column item");
    assertThat(List.of(learned.out(), predict("--ahead 1").err()))
        .allSatisfy(
            text ->
                assertThat(text)
                    .contains("'cocoa' (2024-02-19) is long before")
                    .doesNotContain("'tea' ("));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anOddLastLabelIsNamedByItsTime(boolean isOdd) throws IOException {
    Path file =
        run.write(
            "months.csv",
            "date,sales",
            48,
            (i, random) ->
                MONDAY.plusMonths(i)
                    + ","
                    + (isOdd && i == 47 ? 1200 : 4000 + random.nextInt(100)));
    Cli learned = run.learn(file, FLAGS);
    Path next = Files.writeString(temp.resolve("next.csv"), "date\n2028-01-01\n");
    assertThat(
            List.of(
                learned.out(),
                run.summary().path("notes").toString(),
                predict("--ahead 1").err(),
                predict("--strict --input", next).err()))
        .allMatch(text -> text.contains("(2027-12-01) lies far from its forecast") == isOdd);
  }

  @Test
  void mostlyZerosAreToldToAddUpTheMeansAndAreNoClasses() throws IOException {
    Path file =
        run.write(
            "parts.csv",
            "date,sales",
            300,
            (i, random) ->
                MONDAY.plusDays(i) + "," + (random.nextInt(5) == 0 ? 1 + random.nextInt(6) : 0));
    Cli learned = run.learn(file, FLAGS);
    assertThat(learned.err()).contains("Most labels are zero", "median", "mean");
    assertThat(learned.err() + learned.out()).doesNotContain("--classes");
    assertThat(predict("--ahead 28").err()).contains("Each prediction is a median");
  }

  @ParameterizedTest
  @ValueSource(strings = {"forecaster", "history"})
  void theHoldoutAlsoTestsWhatAheadWouldKnow(String experts) throws IOException {
    List<String> lines = Files.readAllLines(stores());
    String flags = FLAGS + "--agent-column store --experts " + experts;
    run.learn(Files.write(temp.resolve("first.csv"), lines.subList(0, 181)), flags);
    List<JsonNode> forecasts = ahead("10");
    double sum = 0;
    for (int row = 0; row < 20; row++) {
      double label = Double.parseDouble(lines.get(181 + row).split(",", -1)[3]);
      sum += Math.abs(label - forecasts.get(row % 2 * 10 + row / 2).get("prediction").asDouble());
    }
    assertThat(run.learn(stores(), flags + " --holdout 10").out()).contains("Without features");
    JsonNode holdout = run.summary().get("holdout");
    assertThat(holdout.get("loss_without_features").asDouble())
        .isCloseTo(sum / 20, within(1e-6))
        .isGreaterThan(2 * holdout.get("loss").asDouble());
  }

  @Test
  void oneErrorIsPrintedWithoutFeaturesAndRecipeTwoHasOnlyOne() throws IOException {
    String flags = FLAGS + "--agent-column store --holdout 10 ";
    assertThat(run.learn(stores(), flags + "--ignore customers").out())
        .doesNotContain("Without features");
    assertThat(run.summary().at("/holdout/loss_without_features"))
        .isEqualTo(run.summary().get("holdout").get("loss"));
    run.learn(stores(), flags + "--recipe 2");
    assertThat(run.summary().get("holdout").has("loss_without_features")).isFalse();
  }
}
