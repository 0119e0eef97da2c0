package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.io.json.Json;
import deco.io.kafka.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A new job takes over what an old one learned. */
class StartFromTest {
  private static final double[] WEIGHTS = {3, -2, 1, 0.5};
  private final Random random = new Random(1);
  @TempDir Path temp;

  /** Writes a stream of one linear model with noise, by names, to a new topic. */
  private Topic stream(List<String> agents, int rounds) throws Exception {
    Topic topic = Kafka.created(Kafka.newTopic(), 1);
    try (KafkaProducer<String, String> producer = Kafka.producer(topic)) {
      for (int i = 0; i < rounds * agents.size(); i++) {
        ObjectNode record = Json.object().put("agent", agents.get(i % agents.size())).put("id", i);
        ObjectNode features = record.putObject("features");
        double label = 0.1 * random.nextGaussian();
        for (int j = 0; j < WEIGHTS.length; j++) {
          double value = random.nextDouble() - 0.5;
          features.put("x" + j, value);
          label += WEIGHTS[j] * value;
        }
        producer.send(new ProducerRecord<>(topic.name(), record.put("label", label).toString()));
      }
    }
    return topic;
  }

  /**
   * Runs a job to the end of its topic, and returns its absolute errors in the order of the input.
   */
  private double[] errors(
      String name, String learner, List<String> agents, int rounds, Object... more)
      throws Exception {
    Cli.ok(
        "run --bounded --loss absolute --rounds count --learner",
        learner,
        "--agents",
        String.join(",", agents),
        more,
        "--input",
        stream(agents, rounds),
        "--output",
        temp.resolve(name),
        "--state",
        temp.resolve(name + "-state"));
    return Files.readAllLines(temp.resolve(name).resolve("predictions.jsonl")).stream()
        .map(Cli::json)
        .sorted(Comparator.comparingInt(line -> line.get("id").asInt()))
        .mapToDouble(
            line -> Math.abs(line.get("prediction").asDouble() - line.get("label").asDouble()))
        .toArray();
  }

  private static double mean(double[] errors, int from, int to) {
    return Arrays.stream(errors, from, to).average().orElseThrow();
  }

  private static Map<Path, String> contents(Path directory) throws IOException {
    Map<Path, String> contents = new HashMap<>();
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        contents.put(file, HexFormat.of().formatHex(Files.readAllBytes(file)));
      }
    }
    return contents;
  }

  @ParameterizedTest
  @ValueSource(strings = {"deco-ef", "adaptive", "auto"})
  void withANewTopicAndHalfAsManyAgentsAgainTheFirstPredictionsAreAsGoodAsTheLast(String learner)
      throws Exception {
    List<String> before = IntStream.range(0, 8).mapToObj(i -> "site" + i).toList();
    List<String> after = IntStream.range(0, 12).mapToObj(i -> "site" + (11 - i)).toList();
    double[] old = errors("old", learner, before, 2000, "--features x0,x1,x2,x3");
    Map<Path, String> state = contents(temp.resolve("old-state"));
    double[] taken =
        errors(
            "new",
            learner,
            after,
            50,
            "--features x3,extra,x1,x0,x2 --graph complete --start-from",
            temp.resolve("old-state"));
    double last = mean(old, old.length - 600, old.length);
    // The margin is three standard errors of the difference of two such means.
    assertThat(mean(taken, 0, 240)).isLessThan(1.18 * last);
    assertThat(mean(old, 0, 240)).isGreaterThan(1.5 * last);
    assertThat(contents(temp.resolve("old-state"))).isEqualTo(state);
  }

  /** Without tracking, no other expert hides a wrong weight. */
  @ParameterizedTest
  @CsvSource({"auto --track false, 4", "adaptive, 1"})
  void aLoneAgentsWeightsAreKeptByAnotherNumberOfAgentsOrAnotherLearner(String learner, int agents)
      throws Exception {
    errors("old", learner, List.of("site0"), 3000, "--features x0,x1,x2,x3");
    double[] taken =
        errors(
            "new",
            "auto --track false",
            IntStream.range(0, agents).mapToObj(i -> "site" + i).toList(),
            20 / agents,
            "--features x0,x1,x2,x3 --start-from",
            temp.resolve("old-state"));
    assertThat(mean(taken, 0, 20)).as("the noise alone gives 0.08").isLessThan(0.13);
  }

  @Test
  void aDirectoryThatCannotBeStartedFromIsRefusedWithTheReason() throws Exception {
    Workload workload = Workload.of(temp, 4, 400, "");
    Path old = temp.resolve("old");
    Object[] next = {
      "simulate",
      workload.flags(),
      "--input",
      workload.file(),
      "--overwrite --output",
      temp.resolve("next"),
      "--start-from",
      old
    };
    assertThat(Cli.refused(next)).contains("start-from", "it has no file learned");
    Cli.ok(
        "run",
        workload.flags(),
        "--input",
        workload.file(),
        "--output",
        temp.resolve("out"),
        "--state",
        old);
    Cli.ok(next);
    assertThat(Cli.refused(next, "--learner adaptive")).contains("start-from", "learner");
    byte[] learned = Files.readAllBytes(old.resolve("learned"));
    Files.write(old.resolve("learned"), Arrays.copyOf(learned, learned.length - 9));
    assertThat(Cli.refused(next)).contains("it is cut short");
  }
}
