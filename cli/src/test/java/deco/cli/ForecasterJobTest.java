package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import deco.io.json.Json;
import deco.io.kafka.Topic;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The forecaster on Flink. */
class ForecasterJobTest {
  private static final LocalDate FRIDAY = LocalDate.parse("2024-01-05");
  private static final String FLAGS =
      "--learner auto --label sales --agent-column store --time-column date --interval 0.9";

  @TempDir Path temp;

  @Test
  void aJobThatResumesAtAnotherParallelismGivesTheBitsOfSimulate() throws Exception {
    Path file =
        new Simulation(temp)
            .write(
                "sales.csv",
                "date,store,item,price,sales",
                24_000,
                (i, random) -> {
                  double price = random.nextDouble();
                  return "%s,s%s,i%s,%s,%s"
                      .formatted(
                          FRIDAY.plusDays(i / 24),
                          i % 4,
                          i / 4 % 6,
                          price,
                          100 + 10 * (i / 24 % 7) - 30 * price + random.nextGaussian());
                });
    Path whole = temp.resolve("whole");
    Path out = temp.resolve("out");
    Path state = temp.resolve("state");
    String flags = FLAGS + " --holdout none --buffer-limit 1MB";
    Cli.ok("simulate", flags, "--input", file, "--output", whole);
    long size = Files.size(whole.resolve("predictions.jsonl"));
    Object[] run = {
      "run --checkpoint-interval 100ms", flags, "--input", file, "--output", out, "--state", state
    };
    try (Child job = Child.deco(temp, run, "--parallelism 2")) {
      job.until(() -> out.resolve("predictions.jsonl").toFile().length() > size / 10);
      long before = Cli.lastCheckpoint(state);
      job.until(() -> Cli.lastCheckpoint(state) > before);
    }
    assertThat(out.resolve("summary.json")).as("it was killed midway").doesNotExist();
    assertThat(Cli.ok(run, "--parallelism 3 --quantiles 0.9").err()).contains("Resuming from");
    assertThat(Cli.json(out.resolve("summary.json")).get("engine").asText())
        .isEqualTo("forecaster");
    Workload.assertSame(
        Cli.sortedLines(out.resolve("predictions.jsonl")),
        Cli.sortedLines(whole.resolve("predictions.jsonl")));
    assertThat(Cli.ok("predict --ahead 7 --format csv --model", out).out())
        .isEqualTo(Cli.ok("predict --ahead 7 --format csv --quantiles 0.9 --model", whole).out());
  }

  /** Returns a row of each of two stores for some days after a Friday. */
  private static List<byte[]> rows(String priceField, int... days) {
    Random random = new Random(days[0]);
    return IntStream.range(0, 2 * days.length)
        .mapToObj(
            i ->
                Json.line(
                    Json.object()
                        .put("date", FRIDAY.plusDays(days[i / 2]).toString())
                        .put("store", "s" + i % 2)
                        .put(priceField, random.nextDouble())
                        .put("sales", 100 + random.nextGaussian())))
        .toList();
  }

  @Test
  void aYoungTopicGetsTheForecasterWhichWarnsOfANewFieldAndIsKeptOnResuming() throws Exception {
    Topic in = Kafka.newTopic();
    Path out = temp.resolve("out");
    Object[] run = {
      "run --checkpoint-interval 300ms --rounds count",
      FLAGS,
      "--input",
      in,
      "--output",
      out,
      "--state",
      temp.resolve("state")
    };
    Path predictions = out.resolve("predictions.jsonl");
    Kafka.writeValues(in, rows("price", 0, 3, 4));
    try (Background job = new Background(run)) {
      job.until(() -> Files.exists(predictions) && Files.readAllLines(predictions).size() == 6);
      Kafka.writeValues(in, rows("cost", 5, 6));
      job.untilItSays("'cost', so it is not learned from");
      job.until(() -> Files.readAllLines(predictions).size() == 10);
      job.stop();
    }
    // These would get the ensemble, if the engine were chosen again.
    Kafka.writeValues(in, rows("price", 7, 7, 7));
    try (Background job = new Background(run)) {
      job.untilItSays("Resuming from");
      job.until(() -> Cli.json(out.resolve("status.json")).at("/data/corrected").asInt() == 4);
      job.stop();
    }
    assertThat(Files.readAllLines(predictions)).hasSize(12);
    JsonNode settings = Cli.json(out.resolve("model.json")).get("settings");
    assertThat(settings.get("experts")).map(JsonNode::asText).containsExactly("forecaster");
    assertThat(settings.get("gossip").asText()).isEqualTo("dense");
  }
}
