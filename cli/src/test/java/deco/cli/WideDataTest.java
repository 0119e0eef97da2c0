package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import deco.core.Model;
import deco.generators.ClickLog;
import deco.io.kafka.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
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
import org.junit.jupiter.params.provider.CsvSource;

/** Words, ids and many classes, from the command line. */
class WideDataTest {
  private static final List<String> TOPICS = List.of("<sport>", "food", "weather");
  @TempDir Path temp;

  /** Returns a message of six words, of which one gives its class away. */
  private static String message(Random random, int label) {
    return random.ints(5, 0, 500).mapToObj(word -> "w" + word).collect(Collectors.joining(" "))
        + " Key"
        + label;
  }

  @Test
  void classesAreLearnedFromWordsAndTheReportNamesThem() throws IOException {
    Random random = new Random(1);
    Path file =
        Files.write(
            temp.resolve("t.csv"),
            Stream.concat(
                    Stream.of("body,label"),
                    random.ints(900, 0, 3).boxed().toList().stream()
                        .map(label -> message(random, label) + "," + TOPICS.get(label)))
                .toList());
    Path out = temp.resolve("out");
    Cli.ok("simulate --learner auto --agents 3 --input", file, "--output", out);
    JsonNode summary = Cli.json(out.resolve("summary.json"));
    assertThat(summary.get("error_rate").asDouble()).isLessThan(0.1);
    assertThat(IntStream.range(0, 3).map(i -> summary.get("confusion").get(i).get(i).asInt()).sum())
        .isEqualTo((int) Math.round(900 * (1 - summary.get("error_rate").asDouble())));
    JsonNode last = Cli.json(Files.readAllLines(out.resolve("predictions.jsonl")).get(899));
    assertThat(last.get("prediction")).isEqualTo(last.get("label"));
    assertThat(-Math.log(last.get("probabilities").get(last.get("label").asText()).asDouble()))
        .isCloseTo(last.get("loss").asDouble(), within(1e-12));
    assertThat(Files.readString(out.resolve("report.html")))
        .contains("body&#61;key0, for &lt;sport&gt;", "predicted food")
        .doesNotContain("<sport>");
    assertThat(
            Cli.ok(
                    "predict --model",
                    out,
                    "--input",
                    Files.writeString(temp.resolve("new.csv"), "body\nKEY2 and more\nkey1\n"))
                .out()
                .lines())
        .containsExactly("weather", "food");
    assertThat(
            Model.read(out.resolve("model.json")).probabilities(Map.of("body", "key1")).get("food"))
        .isGreaterThan(0.8);

    Cli.ok(
        "run --parallelism 2 --learner auto --agents 3 --input",
        file,
        "--output",
        temp.resolve("flink"),
        "--state",
        temp.resolve("state"));
    assertThat(Cli.sortedLines(temp.resolve("flink/predictions.jsonl")))
        .isEqualTo(Cli.sortedLines(out.resolve("predictions.jsonl")));
    Cli.ok(
        "simulate --learner auto --agents 5 --input",
        file,
        "--output",
        temp.resolve("next"),
        "--start-from",
        temp.resolve("state"));
    assertThat(Cli.json(temp.resolve("next/summary.json")).get("error_rate").asDouble()).isZero();
  }

  @Test
  void aTopicNeedsNoDimensionAndAModelOfSeveralRecordsReachesServeAndPredict() throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 1);
    Topic out = Kafka.newTopic();
    Random random = new Random(2);
    try (KafkaProducer<String, String> producer = Kafka.producer(in)) {
      for (int i = 0; i < 2000; i++) {
        String body =
            random
                    .ints(100)
                    .mapToObj(word -> "w" + Integer.toHexString(word))
                    .collect(Collectors.joining(" "))
                + " key"
                + i % 2;
        producer.send(
            new ProducerRecord<>(
                in.name(),
                "{\"agent\":0,\"features\":{\"body\":\""
                    + body
                    + "\",\"size\":"
                    + i % 5
                    + "},\"label\":"
                    + i % 2
                    + "}"));
      }
    }
    assertThat(
            Cli.ok(
                    "run --learner auto --track false --agents 1 --bounded --input",
                    in,
                    "--output",
                    out)
                .err())
        .contains("Split into words: 'body'");
    assertThat(
            Kafka.read(Kafka.beside(out, "models")).stream()
                .filter(record -> record.startsWith("{\"format\":\"deco-model-part\""))
                .count())
        .isGreaterThan(1);
    String row = "{\"features\":{\"body\":\"key1\",\"size\":2}}";
    String predicted =
        Cli.ok("predict --model", out, "--input", Files.writeString(temp.resolve("row.jsonl"), row))
            .out()
            .strip();
    assertThat(Double.parseDouble(predicted)).isGreaterThan(0.9);
    int port = ReservedPorts.next();
    try (Background server = new Background("serve --model", out, "--port", port)) {
      server.until(() -> Http.text(port, "/ready").contains("2000"));
      assertThat(Http.send(port, "POST", "/predict", row).body()).contains(predicted);
    }
  }

  private Child clicks(int rows, String heap) throws IOException {
    return new Child(
        temp,
        List.of("-XX:+UseParallelGC", heap),
        Child.CLASS_PATH,
        Main.class.getName(),
        "simulate --learner auto --agents 20 --input",
        ClickLog.write(temp.resolve("clicks.csv"), rows, 100_000),
        "--output",
        temp.resolve("out"));
  }

  @Test
  void aStreamThatOutgrowsTheHeapGetsAMessage() throws IOException {
    try (Child run = clicks(200_000, "-Xmx64m")) {
      run.endsWith(2);
      assertThat(run.output())
          .contains("a third of the heap", "JAVA_OPTS")
          .doesNotContain("OutOfMemoryError");
    }
  }

  @Tag("long")
  @Test
  void twentyAgentsLearnAMillionClicksInAGigabyte() throws IOException {
    try (Child run = clicks(1_000_000, "-Xmx1g")) {
      run.endsWith(0);
    }
    JsonNode summary = Cli.json(temp.resolve("out/summary.json"));
    assertThat(summary.get("samples").asInt()).isEqualTo(1_000_000);
    assertThat(summary.get("mean_loss").asDouble())
        .isLessThan(0.9 * summary.get("constant_loss").asDouble());
  }

  @ParameterizedTest
  @CsvSource({
    "--gossip sparse --dimension 9,needs the learner auto or adaptive",
    "--classes 3 --dimension 9,need the learner auto or adaptive",
    "--learner auto --loss softmax --dimension 9,Give --classes",
    "--learner auto --gossip dense --dimension 2000000,1 to 1048576",
    "--learner auto --dimension 20000000,1 to 16777216",
    "--learner auto --recipe 1 --classes 3 --track --dimension 9,one for each class",
    "--learner auto --cross a,products of columns"
  })
  void settingsThatCannotWorkAreRefused(String flags, String reason) {
    assertThat(Cli.refused("plan", flags)).contains(reason);
  }
}
