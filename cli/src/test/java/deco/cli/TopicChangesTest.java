package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import deco.cli.engine.Broker;
import deco.cli.serve.LatestRecord;
import deco.core.sites.Transport;
import deco.io.json.Json;
import deco.io.kafka.KafkaTransport;
import deco.io.kafka.Topic;
import deco.io.kafka.TopicReader;
import deco.io.kafka.Topics;
import deco.jobs.config.Flags;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobSettings;
import deco.jobs.config.ModelParts;
import deco.jobs.kafka.KafkaConnectors;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What others do to a job's topics, and what brokers refuse. */
class TopicChangesTest {
  private static final String JOB =
      "run --agents 1 --dimension 1 --parallelism 1 --checkpoint-interval 200ms ";
  @TempDir Path temp;

  private static void send(Topic topic, int partition, int count, String value) {
    try (KafkaProducer<String, String> producer = Kafka.producer(topic)) {
      IntStream.range(0, count)
          .forEach(i -> producer.send(new ProducerRecord<>(topic.name(), partition, null, value)));
    }
  }

  private static void send(Topic topic, int partition, int count) {
    send(topic, partition, count, "{\"agent\":0,\"features\":[1],\"label\":1}");
  }

  private static void change(Topic topic, Function<Admin, Future<?>> change) throws Exception {
    try (Admin admin = Admin.create(topic.properties(Map.of()))) {
      change.apply(admin).get();
    }
  }

  private Object[] job(Topic in, Topic out) {
    return new Object[] {JOB + "--state", temp.resolve("state"), "--input", in, "--output", out};
  }

  @Test
  void onlyTheRecordsThatRetentionDeletedAreSkippedAndTheUserHearsOfThem() throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 1);
    Topic out = Kafka.newTopic();
    send(in, 0, 10);
    try (Kafka.Tail predictions = new Kafka.Tail(out)) {
      try (Background job = new Background(job(in, out))) {
        job.until(() -> predictions.count() == 10);
        job.stop();
      }
      send(in, 0, 4000);
      change(
          in,
          admin ->
              admin
                  .deleteRecords(
                      Map.of(new TopicPartition(in.name(), 0), RecordsToDelete.beforeOffset(14)))
                  .all());
      assertThat(Cli.refused(job(in, out), "--kafka.auto.offset.reset none"))
          .contains("Kafka deleted 4 records of partition 0");
      int metrics = ReservedPorts.next();
      try (Background job =
          new Background(job(in, out), "--kafka.auto.offset.reset latest --prometheus", metrics)) {
        job.until(() -> predictions.count() >= 4006 && Http.metric(metrics, "deletedRecords") == 4);
        job.untilItSays("Warning: Kafka deleted 4 records of partition 0");
        job.stop();
      }
    }
    assertThat(Kafka.read(out)).hasSize(4006);
  }

  @Test
  void aNewPartitionIsReadAndADeletedTopicStopsTheJobAndStaysDeleted() throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 1);
    Topic out = Kafka.newTopic();
    send(in, 0, 10);
    try (Kafka.Tail predictions = new Kafka.Tail(out);
        Background job = new Background(job(in, out));
        Topics topics = new Topics(in)) {
      job.until(() -> predictions.count() == 10);
      change(
          in,
          admin -> admin.createPartitions(Map.of(in.name(), NewPartitions.increaseTo(2))).all());
      send(in, 1, 5);
      job.until(() -> predictions.count() == 15);
      change(in, admin -> admin.deleteTopics(List.of(in.name())).all());
      job.endsWith(2);
      assertThat(job.output()).contains("The input topic '" + in.name() + "' was deleted");
      assertThat(topics.find(in.name())).isEmpty();
    }
  }

  @Test
  void aResumedBoundedRunLeavesANewPartitionAlone() throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 1);
    Topic out = Kafka.newTopic();
    int count = 20_000;
    send(in, 0, count);
    Object[] slow = {job(in, out), "--bounded --buffer-limit 1MB --schedule constant:20"};
    try (Kafka.Tail predictions = new Kafka.Tail(out);
        Background job = new Background(slow)) {
      job.until(() -> predictions.step() > 0);
      job.stop();
    }
    change(
        in, admin -> admin.createPartitions(Map.of(in.name(), NewPartitions.increaseTo(2))).all());
    send(in, 1, 5);
    assertThat(Cli.ok((Object) slow).err()).contains("Resuming from");
    assertThat(Kafka.read(out).size()).isEqualTo(count);
  }

  @Test
  void aBoundedRunThatRefusesEveryRecordFails() throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 1);
    send(in, 0, 3, "not JSON");
    assertThat(Cli.refused(job(in, Kafka.newTopic()), "--bounded"))
        .contains("All 3 records of the input were refused");
  }

  @Test
  void everyRecordFitsTheLimitOfItsTopic() throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 1);
    Topic out = Kafka.newTopic();
    try (Topics topics = new Topics(out)) {
      topics.create(
          Stream.of("", ".models", ".metrics", ".rejected", ".status", ".exchange")
              .map(
                  suffix ->
                      new NewTopic(out.name() + suffix, 1, (short) 1)
                          .configs(
                              Map.of(
                                  "max.message.bytes",
                                  suffix.isEmpty() ? "4000" : "8000",
                                  "cleanup.policy",
                                  suffix.equals(".exchange") ? "compact" : "delete")))
              .toList());
    }
    Random random = new Random(1);
    send(in, 0, 1, "\1".repeat(200_000));
    for (int row = 0; row < 4; row++) {
      send(
          in,
          0,
          25,
          "{\"id\":\"%s\",\"features\":%s,\"label\":1}"
              .formatted("x".repeat(row * 50), Arrays.toString(random.doubles(1000).toArray())));
    }
    send(
        in,
        0,
        1,
        "{\"id\":\"%s\",\"features\":%s}"
            .formatted("x".repeat(4000), Arrays.toString(new double[1000])));

    Cli run =
        Cli.ok(
            "run --bounded --learner adaptive --agents 1 --dimension 1000 --input",
            in,
            "--output",
            out);

    assertThat(run.err())
        .contains("too large for the topic '" + out.name() + "'")
        .doesNotContain("restarts");
    assertThat(Kafka.read(out)).hasSize(100);
    assertThat(Kafka.read(Kafka.beside(out, "rejected")))
        .singleElement()
        .asString()
        .contains("\"truncated\":true");
    ModelParts parts = new ModelParts();
    try (LatestRecord<byte[]> models =
        LatestRecord.of(
            Kafka.beside(out, "models"),
            records -> {
              Optional<byte[]> newest = Optional.empty();
              for (byte[] record : records) {
                Optional<ModelParts.Document> whole = parts.add(record);
                newest = whole.isPresent() ? Optional.of(whole.get().bytes()) : newest;
              }
              return newest;
            })) {
      byte[] model = models.poll().orElseThrow();
      assertThat(model).hasSizeGreaterThan(8000);
      assertThat(Json.parse(model).path("samples").asInt()).isEqualTo(100);
    }
    try (Transport.Connection exchange =
        new KafkaTransport(Kafka.beside(out, "exchange"), List.of(), 2).connect(null)) {
      assertThat(exchange.largestRecord()).isBetween(6000, 8000);
    }
  }

  @ParameterizedTest
  @CsvSource({"delete, 1", "'compact,delete', 1", "compact, 0"})
  void aModelsTopicFromWhichRetentionDeletesGetsAWarning(String policy, int warnings)
      throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 1);
    Topic out = Kafka.newTopic();
    String models = out.name() + ".models";
    try (Topics topics = new Topics(out)) {
      topics.create(
          List.of(new NewTopic(models, 1, (short) 1).configs(Map.of("cleanup.policy", policy))));
    }
    List<String> notes = new ArrayList<>();
    KafkaConnectors.prepare(
        JobConfig.of(
            Flags.read(Cli.split("--dimension 1 --input", in, "--output", out), JobSettings.ALL)),
        notes::add);
    assertThat(notes)
        .hasSize(warnings)
        .allSatisfy(note -> assertThat(note).contains(models, "cleanup.policy to compact"));
  }

  @Test
  void aSitesReaderReportsAFailureAndGoesOn() throws Exception {
    Topic exchange = Kafka.created(Kafka.newTopic(), 1);
    List<String> heard = new CopyOnWriteArrayList<>();
    Transport.Listener listener =
        new Transport.Listener() {
          @Override
          public void onRecord(String origin, long offset, byte[] value) {
            throw offset == 0 ? new OutOfMemoryError("no room") : new LinkageError("no class");
          }

          @Override
          public void onCaughtUp(String origin) {}

          @Override
          public void onWarning(String text) {}

          @Override
          public void onTrouble(String origin, String why) {
            Optional.ofNullable(why).ifPresent(heard::add);
          }
        };
    Transport.Connection site =
        new KafkaTransport(exchange, List.of(exchange), 3).connect(listener);
    try (site) {
      for (String trouble : List.of("no room", "restart the job: no class")) {
        send(exchange, 0, 1);
        await()
            .atMost(RunningCommand.PATIENCE)
            .until(() -> heard.stream().anyMatch(why -> why.endsWith(trouble)));
      }
    }
  }

  @Test
  void aReaderCommitsNothingIntoTheJobsGroup() throws Exception {
    Topic plain = Kafka.created(Kafka.newTopic(), 1);
    Topic shared =
        new Topic(
            plain.servers(),
            plain.name(),
            Map.of(
                "group.id",
                plain.name(),
                "enable.auto.commit",
                "true",
                "auto.commit.interval.ms",
                "0"));
    send(plain, 0, 10);
    List<byte[]> values = new ArrayList<>();
    try (Topics topics = new Topics(plain);
        TopicReader reader = new TopicReader(shared)) {
      // This waits for the group's coordinator.
      assertThat(topics.lag(plain.name(), plain.name()).offsets()).isEqualTo(10);
      for (int polls = 0; values.size() < 10 || polls < 10; polls++) {
        reader.poll(values::add);
      }
      assertThat(topics.lag(plain.name(), plain.name()).offsets()).isEqualTo(10);
    }
  }

  /** Caps a topic's messages at 8 MB. */
  public static final class SizePolicy implements CreateTopicPolicy {
    @Override
    public void validate(RequestMetadata request) {
      if (Long.parseLong(request.configs().getOrDefault("max.message.bytes", "0")) > 8 << 20) {
        throw new PolicyViolationException("messages of at most 8 MB");
      }
    }

    @Override
    public void configure(Map<String, ?> configs) {}

    @Override
    public void close() {}
  }

  @Test
  void aJobFitsItselfToABrokersLimitsOrSaysWhichItCannotKeep() throws Exception {
    try (Broker broker =
        new Broker(
            0,
            temp.resolve("kafka"),
            Map.of(
                "create.topic.policy.class.name",
                SizePolicy.class.getName(),
                "transaction.max.timeout.ms",
                "600000"))) {
      Topic in = Kafka.created(new Topic(broker.servers(), "in", Map.of()), 1);
      send(in, 0, 10);
      assertThat(Cli.refused(job(in, in.sibling("out")), "--kafka.transaction.timeout.ms 900000"))
          .contains("kafka.transaction.timeout.ms '900000'", "at most 600000");
      assertThat(
              Cli.refused(
                  "run --agents 1 --dimension 1000000 --input", in, "--output", in.sibling("wide")))
          .contains("wide.models", "at most 8 MB");
      Cli.ok(job(in, in.sibling("out")), "--bounded");
      assertThat(Kafka.read(in.sibling("out"))).hasSize(10);
      assertThat(Kafka.read(in.sibling("out.models"))).isNotEmpty();
    }
  }

  @Tag("long")
  @Test
  void aResumeAfterACrashAndTheTransactionTimeoutWarns() throws Exception {
    Topic in = Kafka.created(Kafka.newTopic(), 1);
    Topic out = Kafka.newTopic();
    send(in, 0, 10);
    try (Kafka.Tail predictions = new Kafka.Tail(out);
        Child job = Child.deco(temp, job(in, out))) {
      job.until(() -> predictions.count() == 10);
    }
    Instant timedOut = Instant.now().plusSeconds(5);
    await().until(() -> Instant.now().isAfter(timedOut));
    int metrics = ReservedPorts.next();
    try (Background job =
        new Background(job(in, out), "--kafka.transaction.timeout.ms 5000 --prometheus", metrics)) {
      job.untilItSays("later than the transaction timeout");
      job.until(() -> Http.metric(metrics, "lateResumes") == 1);
    }
  }
}
