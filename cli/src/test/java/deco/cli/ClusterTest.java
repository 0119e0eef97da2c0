package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import deco.io.kafka.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The job jar on a cluster of separate JVMs must give exactly what {@code simulate} gives. */
class ClusterTest {
  @TempDir Path temp;

  private Cluster cluster;
  private Topic in;
  private Topic out;

  @BeforeEach
  void nameTopics() throws IOException {
    cluster = new Cluster(temp);
    in = cluster.topic("in");
    out = cluster.topic("out");
  }

  @AfterEach
  void endCluster() {
    cluster.close();
  }

  /** Submits the jar, and returns the job's id. */
  private String submit(Workload workload, String flags, Object... clientWords) throws IOException {
    return cluster.submit(
        clientWords,
        Cluster.JAR,
        workload.flags(),
        flags,
        "--checkpoint-interval 300ms --state",
        temp.resolve("state"),
        "--input",
        in,
        "--output",
        out);
  }

  private void write(Workload workload, int from, int to) {
    Kafka.write(in, 4, workload, workload.samples().subList(from, to));
  }

  @Test
  void theJarHoldsNeitherFlinkNorTheBrokerNorTheOtherCommands() throws IOException {
    try (ZipFile jar = new ZipFile(Cluster.JAR.toFile())) {
      List<String> names = jar.stream().map(ZipEntry::getName).toList();
      assertThat(names).contains("deco/jobs/ClusterMain.class", "picocli/CommandLine.class");
      assertThat(
              names.stream()
                  .filter(
                      name ->
                          name.matches(
                              "(org/apache/flink/(runtime|core|api|streaming/(api|runtime))|kafka|scala|deco/cli|org/slf4j)/.*class")))
          .isEmpty();
    }
  }

  @Tag("long")
  @Test
  void survivesAKilledTaskManagerAndARestartedBroker() throws Exception {
    Workload workload = Workload.of(temp, 20, 18_000, "");
    cluster.start(1);
    Child jobManager = cluster.jobManager();
    write(workload, 0, 4000);
    String id = submit(workload, "", "-p 2");

    try (Kafka.Tail predictions = new Kafka.Tail(out)) {
      jobManager.until(() -> predictions.count() > 0);
      write(workload, 4000, 8000);
      cluster.killTaskManager(0);
      write(workload, 8000, 12_000);
      jobManager.until(() -> predictions.step() > 8000);
      write(workload, 12_000, 16_000);
      cluster.killBroker();
      jobManager.until(() -> predictions.count() >= 16_000);

      String said = cluster.client("stop --savepointPath", temp.resolve("savepoints"), id);
      write(workload, 16_000, 18_000);
      submit(
          workload,
          "",
          "-p 1 -s",
          Path.of(said.replaceFirst("(?s).*Path: file:([^\\n]*).*", "$1")));
      jobManager.until(() -> predictions.count() >= 18_000);
    }
    assertThat(jobManager.output()).contains("to RESTARTING");
    workload.assertPredicted(Kafka.read(out));
  }

  /** When the JobManager is killed, the job is submitted again at the next parallelism. */
  @Tag("long")
  @Test
  void survivesTwentyKillsAndRescaling() throws Exception {
    int kills = 20;
    int chunk = 20_000;
    Workload workload = Workload.of(temp, 20, (kills + 1) * chunk, "--schedule constant:4");
    Random random = new Random(5);
    Iterator<Integer> parallelisms = List.of(1, 3, 2).iterator();
    cluster.start(2);
    write(workload, 0, chunk);
    submit(workload, "", "-p", parallelisms.next());

    try (Kafka.Tail predictions = new Kafka.Tail(out)) {
      for (int kill = 1; kill <= kills; kill++) {
        // Most kills fall on a job that is learning, and some on one that is still recovering.
        int earlier = kill * chunk;
        if (kill % 4 != 0) {
          cluster.jobManager().until(() -> predictions.count() >= earlier);
        }
        write(workload, earlier, earlier + chunk);
        cluster.jobManager().runFor(Duration.ofMillis(random.nextInt(kill % 4 == 0 ? 8000 : 1500)));
        if (kill % 7 == 0) {
          cluster.killJobManager();
          submit(workload, "", "-p", parallelisms.next());
        } else if (kill % 5 == 0) {
          cluster.killBroker();
        } else {
          cluster.killTaskManager(random.nextInt(2));
        }
      }
      cluster.jobManager().until(() -> predictions.count() >= workload.samples().size());
    }
    workload.assertPredicted(Kafka.read(out));
  }

  @Tag("long")
  @Test
  void aBoundedRunIsRestoredNearItsEnd() throws Exception {
    Workload workload = Workload.of(temp, 4, 4002, "--schedule constant:40 --buffer-limit 1MB");
    cluster.start(1);
    write(workload, 0, 4002);
    Topic uncommitted =
        new Topic(out.servers(), out.name(), Map.of("isolation.level", "read_uncommitted"));
    try (Kafka.Tail predictions = new Kafka.Tail(uncommitted)) {
      submit(workload, "--bounded", "-p 2");
      cluster.jobManager().until(() -> predictions.step() >= 3400);
    }
    cluster.killTaskManager(0);
    cluster.jobManager().untilItSays("reached terminal state FINISHED");
    assertThat(cluster.jobManager().output()).contains("to RESTARTING");
    workload.assertPredicted(Kafka.read(out));
  }

  @Tag("long")
  @Test
  void aSiteOnAClusterReadsRowsAndKeepsItsPeerThroughAKilledTaskManager() throws Exception {
    cluster.start(1);
    Random random = new Random(8);
    Topic exchange = cluster.topic("exchange");
    Path table =
        Files.write(
            temp.resolve("peer.csv"),
            Stream.concat(
                    Stream.of("a,b,y"),
                    Stream.generate(() -> random.nextInt(10))
                        .limit(3000)
                        .map(b -> random.nextInt(10) + "," + b + "," + 20 * b))
                .toList());
    Object[] site = {
      "--learner auto --label y --features a,b --exchange-interval 200ms --exchange", exchange
    };
    Cli.ok("run --site peer", site, "--input", table, "--output", temp.resolve("peer"));
    Supplier<List<byte[]>> question = () -> List.of("{\"a\":1,\"b\":8}".getBytes(UTF_8));
    Kafka.created(in, 1);
    cluster.submit(
        "-p 2",
        Cluster.JAR,
        "--site home --agents 2 --checkpoint-interval 300ms",
        site,
        "--state",
        temp.resolve("state"),
        "--input",
        in,
        "--output",
        out);
    try (Kafka.Tail predictions = new Kafka.Tail(out)) {
      Kafka.writeValues(in, question.get());
      cluster.jobManager().until(() -> predictions.count() == 1);
      cluster.killTaskManager(0);
      Kafka.writeValues(in, question.get());
      cluster.jobManager().until(() -> predictions.count() == 2);
      assertThat(predictions.values)
          .allSatisfy(
              line ->
                  assertThat(Cli.json(line).path("prediction").asDouble())
                      .isCloseTo(160, within(8.0)));
    }
  }
}
