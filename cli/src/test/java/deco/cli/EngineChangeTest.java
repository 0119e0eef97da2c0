package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import deco.io.json.Json;
import deco.io.kafka.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Under {@code start-from}, series keep their past through a change of engine or of input. */
class EngineChangeTest {
  private static final LocalDate MONDAY = LocalDate.parse("2024-01-01");
  private static final String FLAGS = "--learner auto --label sales --time-column date";
  private static final String NAMED = "--series-column store --agents 1";

  private final Random random = new Random(1);
  @TempDir Path temp;

  /** Two stores of different sizes sell twice as much on Saturdays. The noise has a size of 1. */
  private Stream<JsonNode> rows(int firstDay, int days) {
    return IntStream.range(2 * firstDay, 2 * (firstDay + days))
        .mapToObj(
            i ->
                Json.object()
                    .put("date", MONDAY.plusDays(i / 2).toString())
                    .put("store", "s" + i % 2)
                    .put("price", random.nextDouble())
                    .put(
                        "sales",
                        100 * (1 + i % 2) * (i / 2 % 7 == 5 ? 2 : 1) + random.nextGaussian()));
  }

  private Path file(int firstDay, int days) throws IOException {
    return Files.write(
        temp.resolve(firstDay + ".jsonl"), rows(firstDay, days).map(JsonNode::toString).toList());
  }

  private void learnTenWeeks(String flags) throws IOException {
    Cli.ok(
        "run",
        FLAGS,
        flags,
        "--input",
        file(0, 70),
        "--output",
        temp.resolve("earlier"),
        "--state",
        temp.resolve("state"));
  }

  /** Without its past, a series would miss its first day and its Saturday by half or more. */
  private void assertKnowsTheNextWeek(String engine, Object... command) throws IOException {
    Path out = temp.resolve("later");
    Cli.ok(command, FLAGS, "--overwrite --output", out, "--start-from", temp.resolve("state"));
    assertThat(Cli.json(out.resolve("summary.json")).get("engine").asText()).isEqualTo(engine);
    List<Double> errors =
        Files.readAllLines(out.resolve("predictions.jsonl")).stream()
            .map(Cli::json)
            .map(
                line ->
                    Math.abs(line.get("prediction").asDouble() / line.get("label").asDouble() - 1))
            .toList();
    // The ensemble relearns without the weekday, which the forecaster does not keep.
    double most = engine.equals("ensemble") ? 0.15 : 0.1;
    assertThat(errors).hasSize(14).allMatch(error -> error < most);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--agent-column store", NAMED})
  void theForecasterRelearnsTheEnsemblesSeries(String series) throws IOException {
    learnTenWeeks("--recipe 2 " + series);
    assertKnowsTheNextWeek(
        "forecaster", "simulate --experts forecaster", series, "--input", file(70, 7));
  }

  @Test
  void theForecastersSeriesGoOnWithOtherFeaturesOrInTheEnsemble() throws IOException {
    learnTenWeeks(NAMED);
    Path file = file(70, 7);
    assertKnowsTheNextWeek("forecaster", "simulate --ignore price", NAMED, "--input", file);
    assertKnowsTheNextWeek(
        "ensemble", "simulate --experts history,neighbours,neural", NAMED, "--input", file);
  }

  @ParameterizedTest
  @ValueSource(strings = {"forecaster", "ensemble"})
  void aJobOnATopicStartsFromOneOnAFile(String engine) throws Exception {
    String flags = "--agent-column store" + (engine.equals("ensemble") ? " --experts history" : "");
    learnTenWeeks(flags);
    Topic topic = Kafka.newTopic();
    Kafka.writeValues(topic, rows(70, 7).map(Json::line).toList());
    assertKnowsTheNextWeek(engine, "run", flags, "--input", topic, "--bounded");
  }

  @Test
  void daysThatAreInBothTheFileAndTheTopicCountOnce() throws Exception {
    learnTenWeeks(NAMED);
    Topic topic = Kafka.newTopic();
    Stream<JsonNode> lastWeek =
        Files.readAllLines(temp.resolve("0.jsonl")).stream().skip(2 * 63).map(Cli::json);
    Kafka.writeValues(topic, Stream.concat(lastWeek, rows(70, 7)).map(Json::line).toList());
    assertKnowsTheNextWeek("forecaster", "run", NAMED, "--input", topic, "--bounded");
    JsonNode summary = Cli.json(temp.resolve("later/summary.json"));
    assertThat(summary.get("samples").asInt()).isEqualTo(14);
    assertThat(summary.at("/data/repeated").asInt()).isEqualTo(14);
  }
}
