package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import deco.io.kafka.Topic;
import deco.io.kafka.TopicReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Lives the week of the page "Forecasting in production". */
class ProductionWeekTest {
  private static final int STORES = 8;

  /** The days from the history's first to the week's last. */
  private static final int DAYS = 707;

  @TempDir Path temp;

  @Test
  @Tag("long")
  void afterAllAccidentsTheTopicHasTheForecastsOfTheCleanTable() throws Exception {
    ManualPage page = ManualPage.read("docs/production.md");
    assertThat(page.text()).contains("within 3% of");
    try (ConsoleSession session = new ConsoleSession(page, temp)) {
      String settings = StringUtils.substringBetween(session.text, "```yaml\n", "```");
      // On a busy machine, the broker may need longer to answer than a command waits.
      Files.writeString(
          temp.resolve("job.yaml"), settings + "kafka.default.api.timeout.ms: 60000\n");
      Topic out =
          new Topic(
              "127.0.0.1:" + session.kafkaPort,
              "predictions",
              Map.of("default.api.timeout.ms", "60000"));
      // Only a day that the saved state has learned must be forgotten.
      session.play(() -> labelled(out).size() == (DAYS - 3) * STORES);
      session.latest().until(() -> nextWeek(out).size() == 7 * STORES);
      session.latest().stop();

      Map<String, Double> live = nextWeek(out);
      assertThat(Files.readAllLines(temp.resolve("out/forecast.csv")).stream().skip(1))
          .map(line -> line.split(","))
          .hasSize(7 * STORES)
          .allSatisfy(
              clean ->
                  assertThat(live.get(clean[0] + " " + clean[1]))
                      .as("%s at %s", clean[0], clean[1])
                      .isCloseTo(Double.parseDouble(clean[2]), withinPercentage(3)));

      List<JsonNode> labelled = labelled(out);
      assertThat(labelled)
          .map(one -> one.get("series").asText() + " " + one.get("time").asText())
          .doesNotHaveDuplicates()
          .hasSize(DAYS * STORES);
      assertThat(labelled)
          .filteredOn(one -> one.get("time").asText().startsWith("2025-12-04"))
          .hasSize(STORES)
          .allMatch(one -> one.path("unusual").asBoolean());
    }
  }

  private static List<JsonNode> labelled(Topic out) {
    return Kafka.read(out).stream().map(Cli::json).filter(one -> one.has("label")).toList();
  }

  /** Returns the latest committed forecasts that were made after Sunday, by series and time. */
  private static Map<String, Double> nextWeek(Topic out) {
    Map<String, Double> forecasts = new HashMap<>();
    TopicReader.readAll(
        Kafka.beside(out, "forecasts"),
        value -> {
          JsonNode record = Cli.json(new String(value, UTF_8));
          if (record.get("last_label_time").asText().startsWith("2025-12-07")) {
            for (JsonNode day : record.get("forecasts")) {
              forecasts.put(
                  record.get("series").asText() + " " + day.get("time").asText(),
                  day.get("prediction").asDouble());
            }
          }
        });
    return forecasts;
  }
}
