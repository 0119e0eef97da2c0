package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import deco.io.json.Json;
import deco.io.kafka.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Time rounds from Kafka must give what {@code simulate} gives. */
class EventTimeTest {
  @TempDir Path temp;

  /**
   * Thirty agents, the busiest with a hundred times the samples of the quietest, and a gap of
   * years.
   */
  private Path unevenStream() throws IOException {
    Random random = new Random(25);
    return Files.writeString(
        temp.resolve("in.csv"),
        IntStream.range(0, 12_000)
            .mapToObj(
                i ->
                    (978_307_200 + 400L * i + (i < 7000 ? 0 : 100_000_000))
                        + ","
                        + random.nextInt(100)
                        + ","
                        + random.nextInt(9)
                        + ",s"
                        + random.nextInt(1 + random.nextInt(30))
                        + "\n")
            .collect(Collectors.joining("", "date,delay,distance,origin\n", "")));
  }

  @Test
  void unevenAgentsGiveTheSameBitsThroughAKillAndRescaling() throws Exception {
    assertSameBits(unevenStream(), 3, 1);
  }

  @Tag("long")
  @ParameterizedTest
  @ValueSource(strings = {"1", "3", "1 1 1", "3 3 3", "1 3 2 3"})
  void soDoRealFlights(String parallelisms) throws Exception {
    assertSameBits(
        Cli.dataSet("streams/us_flights_2001.csv.gz"),
        Arrays.stream(parallelisms.split(" ")).mapToInt(Integer::parseInt).toArray());
  }

  /** Starts the job at each parallelism in turn, and kills it each time but the last. */
  private void assertSameBits(Path file, int... parallelisms) throws Exception {
    String columns = "--learner auto --label delay --agent-column origin --time-column date";
    Cli.ok(
        "simulate --rounds time:1h", columns, "--input", file, "--output", temp.resolve("plain"));
    List<String> expected = Cli.sortedLines(temp.resolve("plain/predictions.jsonl"));
    JsonNode chosen = Cli.json(temp.resolve("plain/summary.json")).get("settings");
    Path config =
        Files.writeString(
            temp.resolve("job.yaml"),
            "agents: " + chosen.get("agents") + "\nfeatures: " + chosen.get("features") + "\n");
    Topic in = Kafka.newTopic();
    Topic out = Kafka.newTopic();
    Cli.ok("generate --partitions 5", columns, "--input", file, "--output", in);
    Object[] job = {
      "run --bounded --learner auto --rounds time:1h --buffer-limit 1MB --checkpoint-interval 100ms"
          + " --kafka.max.poll.records 50 --config",
      config,
      "--state",
      temp.resolve("state"),
      "--input",
      in,
      "--output",
      out,
      "--parallelism"
    };
    for (int life = 1; life < parallelisms.length; life++) {
      int goal = expected.size() * life / (2 * parallelisms.length);
      long before = Cli.lastCheckpoint(temp.resolve("state"));
      try (Child killed = Child.deco(temp, job, parallelisms[life - 1])) {
        killed.until(() -> Cli.lastCheckpoint(temp.resolve("state")) > before);
        try (Kafka.Tail predictions = new Kafka.Tail(out)) {
          killed.until(() -> predictions.step() >= goal);
        }
      }
    }
    Cli last = Cli.ok(job, parallelisms[parallelisms.length - 1]);
    assertThat(last.err().contains("Resuming from")).isEqualTo(parallelisms.length > 1);
    assertThat(Cli.json(last.out()).get("late").asInt()).isZero();
    // A sample has its agent's number beside its series, where a row has only the name.
    List<String> found =
        Kafka.read(out).stream()
            .map(line -> line.replaceFirst("\\d+,\"series\":", ""))
            .sorted()
            .toList();
    assertThat(found.equals(expected)).as("the predictions are those of simulate").isTrue();
    assertThat(Kafka.records(out))
        .allMatch(
            record ->
                record.timestamp()
                    == Instant.parse(Cli.json(record.value()).get("time").asText()).toEpochMilli());
  }

  /** Returns a job for two partitions of 1.3 MB of samples each, of which a fetch brings all. */
  private Object[] twoPartitionsPastTheLimit(String window) throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 2);
    String row = "{\"agent\":0,\"label\":1,\"features\":[" + "1,".repeat(99) + "1]}";
    try (KafkaProducer<String, String> producer = Kafka.producer(in)) {
      for (int i = 0; i < 3000; i++) {
        producer.send(
            new ProducerRecord<>(in.name(), i % 2, 1_700_000_000_000L + 50L * i, null, row));
      }
    }
    return new Object[] {
      "run --bounded --learner adaptive --agents 1 --dimension 100 --buffer-limit 1MB"
          + " --kafka.max.poll.records 5000 --rounds time:"
          + window,
      "--input",
      in,
      "--output",
      temp.resolve("out")
    };
  }

  @Test
  void aPartitionThatRanAheadPastTheLimitDoesNotStopTheOther() throws Exception {
    Cli.ok(twoPartitionsPastTheLimit("1s"));
    JsonNode summary = Cli.json(temp.resolve("out/summary.json"));
    assertThat(summary.get("samples").asInt()).isEqualTo(3000);
    assertThat(summary.get("late").asInt()).isZero();
  }

  @Tag("long")
  @Test
  void aWindowThatCannotFitIsStillRefused() throws Exception {
    assertThat(Cli.refused(twoPartitionsPastTheLimit("1h"))).contains("buffer-limit of 1MB");
  }

  /** Returns a row of each of some stores for some days. */
  private static Stream<byte[]> rows(int stores, String first, int days, boolean hasLabels) {
    return IntStream.range(0, stores * days)
        .mapToObj(
            i ->
                Json.line(
                    Json.object()
                        .put("date", LocalDate.parse(first).plusDays(i / stores).toString())
                        .put("store", "s" + i % stores)
                        .put("sales", hasLabels ? Integer.valueOf(100 + i % 11) : null)));
  }

  @Test
  void neitherRowsOfTheFutureNorOneStoresWrongDatesMakeOthersLateOrOld() throws Exception {
    Topic in = Kafka.newTopic();
    Kafka.writeValues(
        in,
        Stream.of(
                rows(15, "2024-01-01", 31, true),
                rows(15, "2024-02-01", 14, false),
                rows(15, "2024-02-01", 7, true),
                rows(1, "2099-01-01", 8, true),
                rows(15, "2024-02-08", 7, true))
            .flatMap(rows -> rows)
            .toList());
    Cli.ok(
        "run --bounded --learner auto --label sales --series-column store --time-column date"
            + " --agents 2 --rounds time:1d --input",
        in,
        "--output",
        temp.resolve("out"));
    JsonNode summary = Cli.json(temp.resolve("out/summary.json"));
    assertThat(summary.get("rounds").asInt()).isEqualTo(45);
    assertThat(summary.get("late").asInt()).as("only the wrong dates").isEqualTo(8);
    assertThat(summary.at("/series/kept").asInt()).isEqualTo(15);
    assertThat(summary.at("/series/expired").asInt()).isZero();
  }

  @Test
  void aSilentPartitionHoldsNothingUpAndKafkasTimestampsServeAsTimes() throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 2);
    Topic out = Kafka.newTopic();
    long start = (System.currentTimeMillis() / 1000 - 600) * 1000;
    try (KafkaProducer<String, String> producer = Kafka.producer(in);
        Kafka.Tail predictions = new Kafka.Tail(out);
        Background job =
            new Background(
                "run --learner auto --loss logistic --agents 3 --dimension 1 --rounds time:1s"
                    + " --idle-timeout 1s --parallelism 3 --checkpoint-interval 200ms --input",
                in,
                "--output",
                out)) {
      for (int i = 0; i < 100; i++) {
        producer.send(
            new ProducerRecord<>(
                in.name(), 0, start + 500L * i, null, "{\"features\":[1],\"label\":true}"));
      }
      job.until(() -> predictions.count() == 100);
      assertThat(Cli.json(predictions.values.get(99)).get("round").asInt()).isEqualTo(49);
      producer.send(
          new ProducerRecord<>(
              in.name(), 1, start, null, "{\"id\":\"late\",\"features\":[1],\"label\":true}"));
      job.until(() -> predictions.count() == 101);
      assertThat(predictions.values.get(100))
          .contains("\"round\":50", Instant.ofEpochMilli(start).toString());
      job.untilItSays("out of time order");
      job.stop();
    }
  }
}
