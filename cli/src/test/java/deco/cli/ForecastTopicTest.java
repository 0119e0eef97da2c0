package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import deco.io.kafka.Topic;
import deco.io.kafka.Topics;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code run} with {@code ahead} on a real broker. */
class ForecastTopicTest {
  private static final LocalDate MONDAY = LocalDate.parse("2024-01-01");

  @TempDir Path temp;

  private final Random random = new Random(1);

  private static byte[] row(int day, String store, int price, Double sales) {
    return "{\"date\":\"%s\",\"store\":\"%s\",\"price\":%s,\"sales\":%s}"
        .formatted(MONDAY.plusDays(day), store, price, sales)
        .getBytes(UTF_8);
  }

  private List<byte[]> days(int from, int to, String... stores) {
    List<byte[]> rows = new ArrayList<>();
    for (int day = from; day < to; day++) {
      for (String store : stores) {
        int price = 1 + random.nextInt(3);
        rows.add(row(day, store, price, 200 - 20 * price + random.nextGaussian()));
      }
    }
    return rows;
  }

  /** Returns what compaction would leave. */
  private static Map<String, JsonNode> latest(Topic topic) {
    Map<String, JsonNode> latest = new HashMap<>();
    for (ConsumerRecord<String, String> record : Kafka.records(topic)) {
      latest.compute(
          record.key(), (key, earlier) -> record.value() == null ? null : Cli.json(record.value()));
    }
    return latest;
  }

  private static boolean endsOn(Topic topic, String store, int day) {
    JsonNode record = latest(topic).get(store);
    return record != null
        && record.get("last_label_time").asText().startsWith(MONDAY.plusDays(day).toString());
  }

  private static long count(Topic topic, String store) {
    return Kafka.records(topic).stream().filter(record -> record.key().equals(store)).count();
  }

  @Test
  void aSeriesIsRenewedWhenItChangesAndDeletedWhenItEnds() throws Exception {
    Topic in = Kafka.newTopic();
    Topic out = Kafka.newTopic();
    Topic forecasts = Kafka.beside(out, "forecasts");
    Object[] run = {
      "run --learner auto --label sales --time-column date --series-column store --interval 0.9",
      "--ahead 3d --series-expiry 20d --checkpoint-interval 300ms",
      "--input",
      in,
      "--output",
      out,
      "--state",
      temp.resolve("state")
    };
    Kafka.writeValues(in, days(0, 56, "a", "b"));
    try (Background job = new Background(run, "--model-interval 300ms")) {
      try (Topics topics = new Topics(out)) {
        job.until(
            () -> topics.find(forecasts.name()).isPresent() && topics.isUsed(forecasts.name()));
        assertThat(topics.configuration(forecasts.name()))
            .containsEntry("cleanup.policy", "compact");
      }
      job.until(() -> endsOn(forecasts, "a", 55) && endsOn(forecasts, "b", 55));
      long recordsOfB = count(forecasts, "b");

      Kafka.writeValues(in, days(56, 57, "a"));
      job.until(() -> endsOn(forecasts, "a", 56));
      long recordsOfA = count(forecasts, "a");
      Kafka.writeValues(in, List.of(row(57, "a", 3, null)));
      job.until(() -> count(forecasts, "a") > recordsOfA);
      assertThat(latest(forecasts).get("a").at("/forecasts/0/prediction").asDouble())
          .isCloseTo(140, within(5.0));
      assertThat(count(forecasts, "b")).isEqualTo(recordsOfB);
      job.stop();
    }

    try (Served served = new Served(out, "")) {
      served.command.until(() -> Http.get(served.port, "/ready").statusCode() == 200);
      JsonNode record = latest(forecasts).get("a");
      assertThat(record.get("forecasts")).hasSize(3);
      assertThat(Cli.json(Http.get(served.port, "/forecast?series=a").body())).isEqualTo(record);
      assertThat(
              Cli.json(Http.get(served.port, "/forecast?series=b&ahead=14d").body())
                  .get("forecasts"))
          .hasSize(14);
      for (String query :
          List.of(
              "", "series=c", "series=a&ahead=soon", "series=a&ahead=30000", "series=a&ahed=3")) {
        assertThat(Http.get(served.port, "/forecast?" + query).statusCode())
            .as(query)
            .isEqualTo(400);
      }
      JsonNode answer = served.answer("{\"store\":\"a\",\"date\":\"2024-03-01\",\"price\":1}");
      assertThat(answer.get("series").asText()).isEqualTo("a");
      assertThat(answer.get("time").asText()).isEqualTo("2024-03-01T00:00:00Z");
    }

    // If b ends before the resumed job's first model, only the saved state knows of its record.
    Kafka.writeValues(in, days(57, 100, "a"));
    try (Background job = new Background(run, "--model-interval 3s")) {
      job.until(() -> endsOn(forecasts, "a", 99));
      job.stop();
    }
    assertThat(latest(forecasts)).containsOnlyKeys("a");
  }
}
