package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import deco.cli.engine.Broker;
import deco.io.kafka.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Jobs that are killed, stopped and rescaled must give exactly what {@code simulate} gives. */
class RecoveryTest {
  private static final int[] PARALLELISMS = {1, 3, 2};

  @TempDir Path temp;

  private final Random random = new Random(11);

  private Object[] places(Object input, Object output) {
    return new Object[] {"--state", temp.resolve("state"), "--input", input, "--output", output};
  }

  private Child start(Workload workload, Object input, Object output, String more)
      throws IOException {
    return Child.deco(
        temp, "run --checkpoint-interval 100ms", workload.flags(), more, places(input, output));
  }

  private long checkpoint() {
    return Cli.lastCheckpoint(temp.resolve("state"));
  }

  private void letRun(Child job, int mostMillis) {
    job.runFor(Duration.ofMillis(random.nextInt(mostMillis)));
  }

  @Test
  void kafkaOutputSurvivesKillsAndRescaling() throws Exception {
    killKafkaJob(2, "hashmap");
  }

  @Tag("long")
  @ParameterizedTest
  @ValueSource(strings = {"hashmap", "rocksdb"})
  void kafkaOutputSurvivesTwentyKills(String backend) throws Exception {
    killKafkaJob(20, backend);
  }

  /** After each start the job gets more samples, and a bad record, and is killed while it works. */
  private void killKafkaJob(int kills, String backend) throws Exception {
    int chunk = 10_000;
    Workload workload =
        Workload.of(temp, 20, (kills + 1) * chunk, "--compressor random-k:3 --schedule constant:4");
    Topic in = Kafka.created(Kafka.newTopic(), 3);
    Topic out = Kafka.newTopic();
    try (Kafka.Tail predictions = new Kafka.Tail(out);
        KafkaProducer<String, String> producer = Kafka.producer(in)) {
      for (int life = 0; life <= kills; life++) {
        producer.send(new ProducerRecord<>(in.name(), "bad " + life)).get();
        Kafka.write(in, 3, workload, workload.samples().subList(life * chunk, (life + 1) * chunk));
        if (life == 1) {
          assertThat(
                  Cli.refused(
                      "run --delivery at-least-once",
                      workload.flags(),
                      "--flink.state.backend.type",
                      backend,
                      places(in, out)))
              .contains("delivery was exactly-once");
          assertThat(
                  Cli.refused(
                      "run",
                      workload.flags(),
                      "--flink.state.backend.type",
                      backend.equals("hashmap") ? "rocksdb" : "hashmap",
                      places(in, out)))
              .contains("another state backend");
        }
        long before = checkpoint();
        try (Child job =
            start(
                workload,
                in,
                out,
                "--flink.state.backend.type "
                    + backend
                    + " --parallelism "
                    + PARALLELISMS[life % 3])) {
          if (life == kills) {
            job.until(() -> predictions.count() >= workload.samples().size());
            job.stop();
          } else if (life % 4 == 3) {
            letRun(job, 8000);
          } else {
            job.until(() -> checkpoint() > before);
            letRun(job, 1000);
          }
        }
      }
    }
    assertThat(Cli.refused("run --bounded", workload.flags(), places(in, out)))
        .contains("not bounded, and is now");
    try (Broker anew = Broker.temporary()) {
      assertThat(
              Cli.refused(
                  "run",
                  workload.flags(),
                  places(Kafka.created(new Topic(anew.servers(), in.name(), Map.of()), 3), out)))
          .contains("it was made anew");
    }
    assertThat(Kafka.read(Kafka.beside(out, "models")))
        .anyMatch(model -> Cli.json(model).get("samples").asInt() == workload.samples().size());
    workload.assertPredicted(Kafka.read(out));
    assertThat(Kafka.read(Kafka.beside(out, "rejected")))
        .hasSize(kills + 1)
        .doesNotHaveDuplicates();
  }

  @Tag("long")
  @Test
  void aDirectorySurvivesAKillAStopAndRescaling() throws Exception {
    interruptFileJob(2, "rocksdb");
  }

  @Tag("long")
  @Test
  void aDirectorySurvivesTwentyInterruptions() throws Exception {
    interruptFileJob(20, "hashmap");
  }

  private void interruptFileJob(int times, String backend) throws Exception {
    Workload workload =
        Workload.of(temp, 20, 30_000 * (times + 1), "--schedule constant:10 --buffer-limit 1MB");
    List<String> lines = new ArrayList<>(Files.readAllLines(workload.file()));
    IntStream.range(0, 50).forEach(bad -> lines.add(random.nextInt(lines.size()), "bad " + bad));
    Files.write(workload.file(), lines);
    Path out = temp.resolve("out");
    long size = Files.size(workload.file().resolveSibling("predictions.jsonl"));
    for (int life = 0; life <= times; life++) {
      long before = checkpoint();
      long length = (long) (size * (life + random.nextDouble()) / (times + 3));
      try (Child job =
          start(
              workload,
              workload.file(),
              out,
              "--flink.state.backend.type "
                  + backend
                  + " --parallelism "
                  + PARALLELISMS[(life + 1) % 3])) {
        if (life == times) {
          job.endsWith(0);
          assertThat(job.output()).contains("Resuming from");
        } else {
          job.until(
              () ->
                  checkpoint() > before
                      && out.resolve("predictions.jsonl").toFile().length() > length);
          if (life % 10 == 1) {
            job.stop();
            assertThat(Cli.json(out.resolve("model.json")).get("samples").asInt())
                .as("the model of a stop has learned all that was predicted")
                .isEqualTo(Files.readAllLines(out.resolve("predictions.jsonl")).size());
            assertRefusedUntouched(workload, out);
          }
        }
      }
    }
    workload.assertPredicted(Cli.sortedLines(out.resolve("predictions.jsonl")));
    assertThat(Files.readAllLines(out.resolve("rejected.jsonl")))
        .hasSize(50)
        .doesNotHaveDuplicates();
    assertThat(out.resolve("metrics.jsonl"))
        .hasSameTextualContentAs(workload.file().resolveSibling("metrics.jsonl"));
    assertThat(Cli.ok("run", workload.flags(), places(workload.file(), out)).err())
        .contains("already finished");
    assertThat(
            Cli.refused(
                "run --seed 1", workload.flags(), places(workload.file(), temp.resolve("more"))))
        .contains("a finished run with another output, seed");
    Files.writeString(temp.resolve("state/completed-" + checkpoint()), "version 2\n");
    assertThat(Cli.refused("run", workload.flags(), places(workload.file(), out)))
        .contains("'version 2'", "a later release");
    workload.assertPredicted(Cli.sortedLines(out.resolve("predictions.jsonl")));
  }

  /** Writes hourly sales of eight shops, each with a level that drifts, and some hours missing. */
  private Path sales(int hours) throws IOException {
    List<String> lines = new ArrayList<>(List.of("shop,time,price,item,sales"));
    double[] levels = new double[8];
    for (int i = 0; i < hours * levels.length; i++) {
      int shop = i % levels.length;
      int price = random.nextInt(10);
      int item = random.nextInt(50);
      levels[shop] += random.nextGaussian();
      if (random.nextInt(10) > 0) {
        Instant time = Instant.ofEpochSecond(1_700_000_000 + 3600L * (i / levels.length));
        double sales = levels[shop] - 3 * price + item % 7;
        lines.add("shop" + shop + "," + time + "," + price + "," + item + "," + sales);
      }
    }
    return Files.write(temp.resolve("sales.csv"), lines);
  }

  /** The job has open windows, delayed labels, tracking, and dense and sparse sums. */
  @Tag("long")
  @Test
  void autoSurvivesAKillAndRescaling() throws Exception {
    killAuto(1);
  }

  @Tag("long")
  @Test
  void autoSurvivesTenKills() throws Exception {
    killAuto(10);
  }

  private void killAuto(int kills) throws Exception {
    Path file = sales(2000 * (kills + 1));
    String flags =
        "--learner auto --label sales --agent-column shop --time-column time --categories item"
            + " --label-delay 2h --schedule constant:4 --buffer-limit 1MB";
    Path whole = temp.resolve("whole");
    Path out = temp.resolve("out");
    Cli.ok("simulate", flags, "--input", file, "--output", whole);
    long size = Files.size(whole.resolve("predictions.jsonl"));
    Object[] run = {"run --checkpoint-interval 100ms", flags, places(file, out), "--parallelism"};
    for (int life = 0; life < kills; life++) {
      long length = size * (life + 1) / (kills + 5);
      try (Child job = Child.deco(temp, run, PARALLELISMS[(life + 2) % 3])) {
        job.until(() -> out.resolve("predictions.jsonl").toFile().length() > length);
        long before = checkpoint();
        job.until(() -> checkpoint() > before);
      }
    }
    assertThat(Cli.ok(run, 3).err()).contains("Resuming from");
    Workload.assertSame(
        Cli.sortedLines(out.resolve("predictions.jsonl")),
        Cli.sortedLines(whole.resolve("predictions.jsonl")));
    assertThat(out.resolve("metrics.jsonl"))
        .hasSameTextualContentAs(whole.resolve("metrics.jsonl"));
  }

  private void assertRefusedUntouched(Workload workload, Path out) throws IOException {
    Map<Path, Long> before = sizes(temp.resolve("state"), out);
    assertThat(
            Cli.refused(
                "run",
                workload.flags(),
                "--agents 21 --compressor identity",
                places(workload.file(), out)))
        .contains(
            "agents was '20' and is now '21'", "compressor was 'quantize:5' and is now 'identity'");
    assertThat(sizes(temp.resolve("state"), out)).isEqualTo(before);
    Path other = workload.file().getParent();
    assertThat(Cli.refused("run", workload.flags(), places(workload.file(), other)))
        .contains("results of another run");
    workload.assertPredicted(Cli.sortedLines(other.resolve("predictions.jsonl")));
  }

  private static Map<Path, Long> sizes(Path... roots) throws IOException {
    Map<Path, Long> sizes = new TreeMap<>();
    for (Path root : roots) {
      try (Stream<Path> files = Files.walk(root)) {
        files.filter(Files::isRegularFile).forEach(file -> sizes.put(file, file.toFile().length()));
      }
    }
    return sizes;
  }

  @Tag("long")
  @Test
  void aBoundedRunIsRestoredNearItsEnd() throws Exception {
    killNearTheEnd(0.7, 0);
  }

  @Tag("long")
  @ParameterizedTest
  @CsvSource({"0.05,1", "0.9,200", "0.97,300", "1,1", "1,30", "1,100", "1,300"})
  void aBoundedRunIsRestoredAtAnyMomentOfItsEnd(double share, int mostMillis) throws Exception {
    killNearTheEnd(share, mostMillis);
  }

  /**
   * One partition is empty, so its reader has long finished; the agents have many substeps left.
   */
  private void killNearTheEnd(double share, int mostMillis) throws Exception {
    Workload workload = Workload.of(temp, 4, 4002, "--schedule constant:40 --buffer-limit 1MB");
    Topic in = Kafka.newTopic();
    Topic out = Kafka.newTopic();
    Kafka.write(in, 5, workload, workload.samples());
    try (Kafka.Tail predictions = new Kafka.Tail(out);
        Child job =
            start(workload, in, out, "--bounded --parallelism 2 --kafka.max.poll.records 20")) {
      job.until(() -> predictions.step() >= share * 4002 || !job.isAlive());
      letRun(job, mostMillis + 1);
    }

    Cli.ok(
        "run --checkpoint-interval 100ms --bounded --parallelism 3",
        workload.flags(),
        places(in, out));
    workload.assertPredicted(Kafka.read(out));
    assertThat(Kafka.read(Kafka.beside(out, "metrics")))
        .isEqualTo(Cli.sortedLines(workload.file().resolveSibling("metrics.jsonl")));
  }
}
