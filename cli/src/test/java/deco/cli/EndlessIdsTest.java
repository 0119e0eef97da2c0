package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import deco.io.json.Json;
import deco.io.kafka.Topic;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A job that starts on an empty topic hashes every field, also one whose values never repeat. */
@Tag("long")
class EndlessIdsTest {
  private static final int ROWS = 10_000_000;
  private static final List<String> COLOURS = List.of("red", "green", "blue", "grey", "pink");

  @TempDir Path temp;

  private Child job(Topic in, String name, String more) throws IOException {
    return new Child(
        temp,
        List.of("-Xmx512m", "-XX:+UseParallelGC"),
        Child.CLASS_PATH,
        Main.class.getName(),
        "run --learner auto --recipe 2 --label price --predictions none --checkpoint-interval 5s",
        more,
        "--input",
        in,
        "--output",
        temp.resolve(name),
        "--state",
        temp.resolve(name + "-state"));
  }

  private static void write(Topic topic) {
    Random random = new Random(1);
    try (KafkaProducer<String, String> producer = Kafka.producer(topic)) {
      for (int row = 0; row < ROWS; row++) {
        int area = 20 + random.nextInt(100);
        int colour = random.nextInt(COLOURS.size());
        int shop = random.nextInt(1000);
        double price = area + 10 * colour + shop % 20 + 5 * random.nextGaussian();
        producer.send(
            new ProducerRecord<>(
                topic.name(),
                Json.object()
                    .put("request", "r" + Long.toHexString(random.nextLong()))
                    .put("area", area)
                    .put("colour", COLOURS.get(colour))
                    .put("shop", "s" + shop)
                    .put("price", (float) price)
                    .toString()));
      }
    }
  }

  private JsonNode status(String name) throws IOException {
    return Cli.json(temp.resolve(name).resolve("status.json"));
  }

  private void awaitSamples(Child job, String name, int samples) {
    await()
        .atMost(Duration.ofHours(1))
        .pollInterval(Duration.ofSeconds(1))
        .until(
            () ->
                !job.isAlive()
                    || job.output().contains("restarts")
                    || status(name).get("samples").asInt() >= samples);
    assertThat(job.isAlive()).as(job::output).isTrue();
    assertThat(job.output()).doesNotContain("restarts");
  }

  @Test
  void tenMillionIdsPassThroughHalfAGigabyteAndAKillAndCostLittleLoss() throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 1);
    try (Child ignoring = job(in, "ignored", "--ignore request")) {
      try (Child first = job(in, "hashed", "")) {
        ignoring.until(() -> Cli.lastCheckpoint(temp.resolve("ignored-state")) > 0);
        first.until(() -> Cli.lastCheckpoint(temp.resolve("hashed-state")) > 0);
        write(in);
        awaitSamples(first, "hashed", ROWS / 2);
        assertThat(first.output())
            .contains("The field 'request' has had a new value")
            .doesNotContain("'shop' has had");
      }
      try (Child resumed = job(in, "hashed", "")) {
        awaitSamples(resumed, "hashed", ROWS);
        resumed.stop();
      }
      awaitSamples(ignoring, "ignored", ROWS);
      ignoring.stop();
    }
    double hashed = status("hashed").get("mean_loss").asDouble();
    double ignored = status("ignored").get("mean_loss").asDouble();
    System.out.printf("Loss with the id %.4f, and with it ignored %.4f%n", hashed, ignored);
    assertThat(status("hashed").get("samples").asInt()).isEqualTo(ROWS);
    assertThat(hashed).isLessThan(1.02 * ignored);
  }
}
