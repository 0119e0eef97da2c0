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
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A file and then a topic, in one job. */
class HistoryTest {
  private static final LocalDate FIRST = LocalDate.parse("2020-01-01");
  private static final String FLAGS =
      "--learner auto --label sales --agent-column store --time-column date"
          + " --checkpoint-interval 100ms";
  @TempDir Path temp;

  private static int sales(int store, int day) {
    return 100 + 10 * store + 5 * (day % 7) + day * day % 11;
  }

  /** Writes the first days of some stores, one store after the other. */
  private Path history(int stores, int days) throws IOException {
    return Files.writeString(
        temp.resolve("history.csv"),
        IntStream.range(0, stores * days)
            .mapToObj(
                i ->
                    "%s,s%s,%s\n"
                        .formatted(FIRST.plusDays(i % days), i / days, sales(i / days, i % days)))
            .collect(Collectors.joining("", "date,store,sales\n", "")));
  }

  private static void send(Topic topic, int stores, int from, int to) {
    try (KafkaProducer<String, String> producer = Kafka.producer(topic)) {
      for (int i = from * stores; i < to * stores; i++) {
        String store = "s" + i % stores;
        JsonNode row =
            Json.object()
                .put("date", FIRST.plusDays(i / stores).toString())
                .put("store", store)
                .put("sales", sales(i % stores, i / stores));
        producer.send(new ProducerRecord<>(topic.name(), store, row.toString()));
      }
    }
  }

  private static void assertEachDayComesOnceAndInOrder(Path out, int stores, int days)
      throws IOException {
    List<String> expected =
        IntStream.range(0, days).mapToObj(day -> FIRST.plusDays(day) + "T00:00:00Z").toList();
    assertThat(
            Files.readAllLines(out.resolve("predictions.jsonl")).stream()
                .map(Cli::json)
                .collect(
                    Collectors.groupingBy(
                        line -> line.get("agent").asText(),
                        Collectors.mapping(
                            line -> line.get("time").asText(), Collectors.toList()))))
        .hasSize(stores)
        .allSatisfy((store, times) -> assertThat(times.equals(expected)).as(store).isTrue());
  }

  private static long lines(Path out) throws IOException {
    Path file = out.resolve("predictions.jsonl");
    return Files.exists(file) ? Files.readAllLines(file).size() : 0;
  }

  @Test
  void aKillWithinTheFileLosesNothingAndALaterResumeNeedsNoFile() throws Exception {
    Path file = history(12, 1500);
    Topic in = Kafka.created(Kafka.newTopic(), 3);
    Path out = temp.resolve("out");
    Path state = temp.resolve("state");
    Object[] run = {
      "run --buffer-limit 1MB", FLAGS, "--input", in, "--output", out, "--state", state
    };
    try (Child job = Child.deco(temp, run, "--parallelism 2 --history", file)) {
      job.until(() -> lines(out) > 500);
      long before = Cli.lastCheckpoint(state);
      job.until(() -> Cli.lastCheckpoint(state) > before);
    }
    assertThat(lines(out)).as("it was killed midway").isLessThan(12 * 1200);
    Path moved = Files.move(file, temp.resolve("moved.csv"));
    assertThat(Cli.refused(run, "--history", file)).contains("not yet learned", "history.csv");
    send(in, 12, 1500, 1503);
    try (Background job = new Background(run, "--parallelism 3 --history", moved)) {
      job.until(() -> lines(out) == 12 * 1503);
      job.stop();
    }
    Files.delete(moved);
    send(in, 12, 1503, 1505);
    try (Background job = new Background(run, "--parallelism 1")) {
      job.until(() -> lines(out) == 12 * 1505);
      job.stop();
    }
    assertEachDayComesOnceAndInOrder(out, 12, 1505);
    assertThat(Cli.json(out.resolve("model.json")).at("/settings/experts/0").asText())
        .isEqualTo("forecaster");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--recipe 2", "--aggregate sum:1d"})
  void whatIsInBothCountsOnce(String flags) throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 3);
    send(in, 4, 50, 70);
    Path out = temp.resolve("out");
    Cli run =
        Cli.ok(
            "run --bounded --parallelism 2",
            FLAGS,
            flags,
            "--history",
            history(4, 60),
            "--input",
            in,
            "--output",
            out);
    assertEachDayComesOnceAndInOrder(out, 4, 70);
    assertThat(Cli.json(out.resolve("summary.json")).get("passed_over").asInt()).isEqualTo(40);
    assertThat(run.out()).contains("40 rows within the history");
  }

  @Test
  void theForecasterKnowsTheOverlapByItself() throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 3);
    send(in, 4, 50, 70);
    Path out = temp.resolve("out");
    Cli.ok(
        "run --bounded --parallelism 2",
        FLAGS,
        "--history",
        history(4, 60),
        "--input",
        in,
        "--output",
        out);
    JsonNode summary = Cli.json(out.resolve("summary.json"));
    assertThat(summary.get("samples").asInt()).isEqualTo(4 * 70);
    assertThat(summary.get("passed_over").asInt()).isZero();
  }

  @Test
  void itIsRefusedWhereItCannotWork() throws Exception {
    Path file = history(2, 30);
    Object[] rest = {"--history", file, "--output", temp.resolve("out")};
    Topic in = Kafka.created(Kafka.newTopic(), 1);
    assertThat(Cli.refused("run", FLAGS, "--input", file, rest)).contains("history has no effect");
    assertThat(Cli.refused("run --input", in, rest)).contains("history", "--label");
    assertThat(Cli.refused("run --start-from x", FLAGS, "--input", in, rest))
        .contains("history", "start-from");
  }
}
