package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import deco.io.kafka.Topic;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.FeatureUpdate;
import org.apache.kafka.clients.admin.UpdateFeaturesOptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A broker goes away while samples flow, and comes back. */
class OutageTest {
  private static final int CHUNK = 3000;

  /** The last also bounds the checks at the start, when the broker and the job are both cold. */
  private static final String SHORT_TIMEOUTS =
      "--kafka.max.block.ms 2000 --kafka.delivery.timeout.ms 2000 --kafka.request.timeout.ms 1500"
          + " --kafka.default.api.timeout.ms 20000";

  private static final List<Integer> SECONDS = List.of(5, 70, 130, 300, 130);

  @TempDir Path temp;
  private Workload workload;
  private Topic in;
  private Topic out;

  private Object[] job(BrokerProcess broker, int outages, String more) throws IOException {
    workload = Workload.of(temp, 6, (2 * outages + 1) * CHUNK, "");
    in = broker.topic("in");
    out = Kafka.created(broker.topic("out"), 1);
    write(0);
    return new Object[] {
      workload.flags(),
      more,
      "--parallelism 2 --checkpoint-interval 2s --state",
      temp.resolve("state"),
      "--input",
      in,
      "--output",
      out
    };
  }

  private void write(int chunk) {
    Kafka.write(in, 3, workload, workload.samples().subList(chunk * CHUNK, (chunk + 1) * CHUNK));
  }

  private void awaitPredictions(Child job, int count) {
    try (Kafka.Tail predictions = new Kafka.Tail(out)) {
      job.until(() -> predictions.count() >= count);
    }
  }

  /**
   * Each outage begins while a transaction is open, and lasts as long as its task takes. The job
   * must go on within a minute of its end.
   */
  private void survive(Child job, BrokerProcess broker, List<Runnable> outages) throws IOException {
    int chunks = 1;
    for (Runnable outage : outages) {
      awaitPredictions(job, chunks * CHUNK);
      try (Kafka.Tail written =
          new Kafka.Tail(
              new Topic(
                  out.servers(), out.name(), Map.of("isolation.level", "read_uncommitted")))) {
        int before = written.count();
        write(chunks++);
        job.until(() -> written.step() > before);
        broker.kill();
      }
      outage.run();
      broker.start();
      Instant back = Instant.now();
      write(chunks++);
      awaitPredictions(job, chunks * CHUNK);
      assertThat(Duration.between(back, Instant.now())).isLessThan(Duration.ofMinutes(1));
    }
    workload.assertPredicted(Kafka.read(out));
  }

  private static List<Runnable> timed(Child job, List<Integer> lengths) {
    return lengths.stream()
        .<Runnable>map(
            seconds ->
                () ->
                    IntStream.range(0, seconds)
                        .forEach(second -> job.runFor(Duration.ofSeconds(1))))
        .toList();
  }

  @Tag("long")
  @Test
  void anEmbeddedJobNamesTheCauseAndGoesOn() throws Exception {
    try (BrokerProcess broker = new BrokerProcess(temp).start();
        Child job = Child.deco(temp, "run", job(broker, 1, SHORT_TIMEOUTS))) {
      survive(
          job,
          broker,
          List.of(() -> job.until(() -> job.output().split("and restarts").length > 2)));
      job.stop();
      assertThat(job.output()).containsPattern("the job failed \\(.*Timeout");
    }
  }

  /**
   * Checkpoints are rare, so the last one holds transactions. The job restarts early on, so the
   * commit of its restored transactions times out. That commit must succeed in the end to show the
   * connector's fault. In the first version of Kafka's transactions it always does, and in the
   * second only if the outage had cut it off.
   */
  @Tag("long")
  @Test
  void aJobGoesOnWithinAMinuteOfAnOutageOfThree() throws Exception {
    try (BrokerProcess broker = new BrokerProcess(temp).start()) {
      try (Admin admin = Admin.create(broker.topic("in").properties(Map.of()))) {
        FeatureUpdate first =
            new FeatureUpdate((short) 1, FeatureUpdate.UpgradeType.SAFE_DOWNGRADE);
        admin
            .updateFeatures(Map.of("transaction.version", first), new UpdateFeaturesOptions())
            .all()
            .get();
      }
      try (Child job =
          Child.deco(
              temp,
              "run",
              job(
                  broker,
                  1,
                  "--kafka.delivery.timeout.ms 31000 --flink.execution.checkpointing.min-pause"
                      + " 15s"))) {
        survive(job, broker, timed(job, List.of(180)));
        job.stop();
        assertThat(job.output()).contains("and restarts");
      }
    }
  }

  @Tag("long")
  @Test
  void embeddedThroughOutagesOfUpToFiveMinutes() throws Exception {
    try (BrokerProcess broker = new BrokerProcess(temp).start();
        Child job = Child.deco(temp, "run", job(broker, SECONDS.size(), ""))) {
      survive(job, broker, timed(job, SECONDS));
      job.stop();
    }
  }

  @Tag("long")
  @Test
  void aClusterLosesNoTaskManager() throws Exception {
    onCluster(
        1,
        SHORT_TIMEOUTS,
        jobManager ->
            List.of(
                () ->
                    jobManager.until(
                        () -> jobManager.output().split("RUNNING to RESTARTING").length > 2)));
  }

  @Tag("long")
  @Test
  void clusterThroughOutagesOfUpToFiveMinutes() throws Exception {
    onCluster(SECONDS.size(), "", jobManager -> timed(jobManager, SECONDS));
  }

  private void onCluster(int count, String more, Function<Child, List<Runnable>> outages)
      throws IOException {
    try (Cluster cluster = new Cluster(temp)) {
      cluster.start(1);
      String id = cluster.submit(Cluster.JAR, job(cluster.broker(), count, more));
      survive(cluster.jobManager(), cluster.broker(), outages.apply(cluster.jobManager()));
      cluster.client("cancel", id);
      for (Child taskManager : cluster.taskManagers()) {
        assertThat(taskManager.isAlive()).as(taskManager::output).isTrue();
        assertThat(
                taskManager.output().lines().filter(line -> line.contains("NoClassDefFoundError")))
            .isEmpty();
        assertThat(taskManager.output().length()).isLessThan(count * (4 << 20));
        taskManager.until(() -> !taskManager.threads().contains("kafka-admin-client"));
      }
    }
  }
}
