package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.io.json.Json;
import deco.io.kafka.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What {@code status}, {@code /health}, {@code /metrics} and the page say when a job is not
 * learning.
 */
class TroublesTest {
  @TempDir Path temp;

  private static void send(Topic topic, int count, IntFunction<String> row) {
    Kafka.writeValues(
        topic, IntStream.range(0, count).mapToObj(i -> row.apply(i).getBytes(UTF_8)).toList());
  }

  private static void sendToBoth(Topic topic, int count, String label) {
    try (KafkaProducer<String, String> producer = Kafka.producer(topic)) {
      IntStream.range(0, count)
          .forEach(
              i -> producer.send(new ProducerRecord<>(topic.name(), i % 2, null, flat(i, label))));
    }
  }

  private static String flat(int i, String label) {
    return "{\"town\":\"Zermatt\",\"area\":%d,\"%s\":%d.5}".formatted(i, label, 2 * i);
  }

  private static JsonNode health(Served server) throws IOException, InterruptedException {
    return Cli.json(Http.get(server.port, "/health").body());
  }

  private static JsonNode status(Object out) {
    Cli status = Cli.run("status --json --output", out);
    assertThat(status.out()).as(status.err()).isNotEmpty();
    return Cli.json(status.out());
  }

  private static void awaitTrouble(Served server, String cause, String words) throws Exception {
    server.command.until(() -> health(server).get("troubles").toString().contains(words));
    assertThat(Http.text(server.port, "/metrics"))
        .containsPattern("deco_job_trouble\\{cause=\"" + cause + "\",?} 1");
    assertThat(Http.text(server.port, "/")).contains(words);
  }

  private static void abortATransaction(Topic topic, int partition) {
    Properties properties = topic.properties(Map.of());
    properties.put("transactional.id", topic.name());
    try (KafkaProducer<String, String> producer =
        new KafkaProducer<>(properties, new StringSerializer(), new StringSerializer())) {
      producer.initTransactions();
      producer.beginTransaction();
      IntStream.range(0, 30)
          .forEach(
              i ->
                  producer.send(
                      new ProducerRecord<>(topic.name(), partition, null, flat(i, "price"))));
      producer.flush();
      producer.abortTransaction();
    }
  }

  @Test
  void aJobThatWritesButIsSlowToCommitIsNotDead() throws Exception {
    Topic in = Kafka.newTopic();
    send(in, 10, i -> flat(i, "price"));
    Cli.ok("run --bounded --agents 1 --label price --features area --input", in, "--output", temp);
    ObjectNode record =
        ((ObjectNode) Cli.json(temp.resolve("status.json"))).put("phase", "running");
    record.remove("input");
    record
        .putObject("checkpoint")
        .put("id", 1)
        .put("time", Instant.now().toString())
        .put("period_ms", 30_000);
    Topic out = Kafka.newTopic();
    Topic statuses = Kafka.beside(out, "status");
    Kafka.writeValues(
        statuses,
        List.of(Json.line(record.put("time", Instant.now().minusSeconds(600).toString()))));
    assertThat(status(out).get("health").asText()).isEqualTo("dead");
    Properties properties = statuses.properties(Map.of());
    properties.put("transactional.id", out.name());
    try (KafkaProducer<String, String> job =
        new KafkaProducer<>(properties, new StringSerializer(), new StringSerializer())) {
      job.initTransactions();
      job.beginTransaction();
      job.send(
              new ProducerRecord<>(
                  statuses.name(), record.put("time", Instant.now().toString()).toString()))
          .get();
      assertThat(status(out).get("health").asText()).isEqualTo("running");
    }
  }

  @Test
  void aRenamedLabelAndRefusalsAreNamedAndDeletesAndAbortedRecordsAreNoTrouble() throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 2);
    Topic out = Kafka.newTopic();
    send(in, 100, i -> flat(i, "price"));
    try (Background job =
            new Background(
                "run --learner auto --label price --agent-column town --parallelism 2"
                    + " --checkpoint-interval 200ms --model-interval 200ms --input",
                in,
                "--output",
                out);
        Served server = new Served(out, "")) {
      job.until(() -> health(server).path("samples").asInt() == 100);
      Kafka.writeValues(in, Collections.nCopies(50, null));
      abortATransaction(in, 0);
      job.until(
          () ->
              health(server).path("passed_over").asInt() == 50
                  && health(server).path("lag").asInt() == 0);
      assertThat(health(server).get("troubles")).isEmpty();

      sendToBoth(in, 40, "cost");
      awaitTrouble(server, "label", "may have been renamed");
      assertThat(job.output())
          .containsOnlyOnce("The field 'cost' is new")
          .containsOnlyOnce("renamed to 'cost'");
      assertThat(Cli.ok("status --output", out).out())
          .contains("renamed to 'cost'")
          .containsPattern("Last label +\\d+ s ago; since then 40 records");

      sendToBoth(in, 2, "price");
      job.until(
          () ->
              health(server).path("samples").asInt() == 102
                  && health(server).get("troubles").isEmpty());
      job.until(
          () -> {
            send(in, 5, i -> "{\"town\":\"Zermatt\",\"area\":1,\"price\":\"confidential\"}");
            return health(server).get("troubles").toString().contains("confidential");
          });
      awaitTrouble(server, "rejected", "latest records were refused");
      for (String path : List.of("/health", "/", "/report")) {
        assertThat(Http.getAs("localhost:" + server.port, server.port, path))
            .contains("confidential");
        assertThat(Http.getAs("deco.example.com", server.port, path))
            .startsWith("HTTP/1.1 200")
            .contains("latest records were refused")
            .doesNotContain("confidential", "Zermatt");
      }
      job.until(() -> Http.get(server.port, "/ready").statusCode() == 200);
      DeploymentTest.assertAlertsFit(Http.text(server.port, "/metrics"), temp);
    }
  }

  @Tag("long")
  @Test
  void theLagOfAKilledJobGrowsAndItsTransactionIsNamedOnceItHidesANewJob() throws Exception {
    Topic in = Kafka.newTopic();
    Topic out = Kafka.newTopic();
    Object[] run = {
      "run --agents 1 --label price --features area --checkpoint-interval 200ms --input",
      in,
      "--output",
      out
    };
    send(in, 100, i -> flat(i, "price"));
    try (Served server = new Served(out, "")) {
      try (Child job = Child.deco(temp, run, "--state", temp.resolve("first"))) {
        job.until(
            () ->
                health(server).path("samples").asInt() == 100
                    && health(server).path("lag").asInt() == 0);
        assertThat(job.output()).doesNotContain("already has predictions", "transaction");
      }
      Kafka.abandonTransaction(Kafka.beside(out, "status"), "left-open");
      send(in, 500, i -> flat(i, "price"));
      awaitTrouble(server, "dead", "has been heard of the job");
      // By then the transaction is old enough for its record, which is no JSON, to be looked at.
      server.command.until(
          () ->
              health(server)
                  .path("reason")
                  .asText()
                  .matches(".* for (1[6-9]|[2-9]\\d|\\d{3}) s.*"));
      assertThat(List.of(health(server), status(out)))
          .allSatisfy(
              answer -> {
                assertThat(answer.get("health").asText()).isEqualTo("dead");
                assertThat(answer.get("lag").asInt()).isEqualTo(500);
              });
      try (Background job = new Background(run, "--state", temp.resolve("second"))) {
        awaitTrouble(server, "transaction", "hides what the job writes");
        assertThat(job.output()).contains("already has predictions", "The transaction 'left-open'");
        assertThat(status(out).get("health").asText()).isEqualTo("stuck");
      }
    }
  }

  @Test
  void aStatusThatIsNoJsonIsCalledDamaged() throws IOException {
    Files.writeString(temp.resolve("status.json"), "no JSON");
    JsonNode answer = status(temp);
    assertThat(answer.get("health").asText()).isEqualTo("unknown");
    assertThat(answer.get("reason").asText()).contains("status is damaged");
  }

  @Test
  void aSilentPartitionIsNamedWhileItHoldsTimeBack() throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 2);
    Path out = Files.createDirectory(temp.resolve("out"));
    IntFunction<String> row =
        i ->
            "{\"agent\":0,\"features\":[1],\"label\":2,\"time\":\""
                + Instant.parse("2024-01-01T00:00:00Z").plusSeconds(i)
                + "\"}";
    send(in, 100, row);
    abortATransaction(in, 1);
    try (Background job =
            new Background(
                "run --agents 1 --dimension 1 --rounds time:10s --idle-timeout 1h --parallelism 2"
                    + " --input",
                in,
                "--output",
                out);
        Served server = new Served(out, "")) {
      awaitTrouble(server, "partition", "is silent and holds event time back, so 100 records wait");
      assertThat(health(server).get("troubles").toString())
          .contains(in.name() + "-1", "idle-timeout of 1h");
      job.until(() -> health(server).path("unread").asInt(-1) == 0);
      try (KafkaProducer<String, String> producer = Kafka.producer(in)) {
        IntStream.range(0, 100)
            .forEach(i -> producer.send(new ProducerRecord<>(in.name(), 1, null, row.apply(i))));
      }
      job.until(
          () ->
              health(server).path("samples").asInt() == 180
                  && health(server).get("troubles").isEmpty());
    }
  }
}
