package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import deco.cli.engine.Broker;
import deco.core.input.Texts;
import deco.io.kafka.Topic;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What becomes of the sink's transactions when a job is stopped and resumed. */
class TransactionTest {
  private static final int CHUNK = 600;
  private static final String NO_CHECKPOINT = "--flink.execution.checkpointing.min-pause 10min ";

  @TempDir Path temp;

  private Workload workload;
  private Topic in;
  private Topic out;
  private int written;

  @BeforeEach
  void makeTopics() throws Exception {
    workload = Workload.of(temp, 6, 3 * CHUNK, "");
    in = Kafka.created(Kafka.newTopic(), 3);
    out = Kafka.created(Kafka.newTopic(), 1);
  }

  private void write(int chunks) {
    Kafka.write(in, 3, workload, workload.samples().subList(written, written + chunks * CHUNK));
    written += chunks * CHUNK;
  }

  private Background start(Topic output, String more) {
    return new Background(
        "run",
        workload.flags(),
        more,
        "--state",
        temp.resolve("state"),
        "--input",
        in,
        "--output",
        output,
        "--kafka.transactional.id",
        output.name());
  }

  /**
   * Learns a chunk with no checkpoint but that of its stop. Returns the ids of the transactions
   * that the savepoint holds.
   */
  private List<String> learnAndStop(int parallelism) throws IOException {
    write(1);
    try (Background job = start(out, NO_CHECKPOINT + "--parallelism " + parallelism)) {
      job.untilItSays(Texts.count(written) + " samples");
      job.until(() -> Kafka.openTransactions(out).size() == parallelism);
      List<String> ids = Kafka.openTransactions(out);
      job.stop();
      return ids;
    }
  }

  /** Runs without samples, and stops after a checkpoint. */
  private void idleAndStop(Topic output, int parallelism) throws IOException {
    long before = Cli.lastCheckpoint(temp.resolve("state"));
    try (Background job = start(output, "--parallelism " + parallelism)) {
      job.until(() -> Cli.lastCheckpoint(temp.resolve("state")) > before);
      job.stop();
    }
  }

  /** Resumes, and stops once the output has this many more predictions. */
  private void resumeUntil(int count, Topic output, int parallelism) throws IOException {
    try (Kafka.Tail predictions = new Kafka.Tail(output);
        Background job = start(output, "--parallelism " + parallelism)) {
      job.untilItSays("Resuming from");
      job.until(() -> predictions.count() >= count || job.output().contains("restarts"));
      job.stop();
      assertThat(job.output()).doesNotContain("restarts");
    }
  }

  /** A job that is killed just after a checkpoint may have reused the ids that this holds. */
  @Test
  void thoseOfAKilledJobHoldBackNoReaderAfterScalingDown() throws Exception {
    learnAndStop(3).forEach(id -> Kafka.abandonTransaction(out, id));
    write(2);
    resumeUntil(written, out, 2);
    assertThat(Kafka.openTransactions(out)).isEmpty();
    workload.assertPredicted(Kafka.read(out));
  }

  /** A broker forgets a transaction's id after a week, and a new one has never known it. */
  @Test
  void aJobResumesOnABrokerThatDoesNotKnowThem() throws Exception {
    learnAndStop(1);
    write(2);
    try (Broker broker = Broker.temporary()) {
      Topic elsewhere = new Topic(broker.servers(), out.name(), Map.of());
      resumeUntil(2 * CHUNK, elsewhere, 1);
      workload.assertPredicted(
          Stream.of(out, elsewhere).map(Kafka::read).flatMap(List::stream).sorted().toList());
    }
  }

  @Test
  void aCopyOfAJobLeavesThoseOfTheOriginalAlone() throws Exception {
    String held = learnAndStop(1).get(0);
    List<String> ids = List.of(held, held.replaceFirst("0$", "1"));
    ids.forEach(id -> Kafka.abandonTransaction(out, id));
    idleAndStop(Kafka.newTopic(), 1);
    assertThat(Kafka.openTransactions(out)).hasSameElementsAs(ids);
  }

  @Test
  void checkpointsTooRareToCommitThemInTimeAreRefused() {
    assertThat(
            Cli.refused(
                "run --dimension 6 --checkpoint-interval 2min --kafka.transaction.timeout.ms 60000"
                    + " --input",
                in,
                "--output",
                out))
        .contains("checkpoint-interval '2min'", "at most 12000ms");
  }

  @Test
  void theUserHearsOfOneThatTheBrokerAborted() throws Exception {
    write(1);
    try (Background job = start(out, NO_CHECKPOINT + "--parallelism 1")) {
      job.untilItSays(CHUNK + " samples");
      job.until(() -> !Kafka.openTransactions(out).isEmpty());
      Kafka.abandonTransaction(out, Kafka.openTransactions(out).get(0));
      job.stop();
      assertThat(job.output()).contains("one checkpoint's output is missing");
    }
  }

  /**
   * While the job is idle, the id of a committed transaction moves to the state of another subtask.
   */
  @Tag("long")
  @Test
  void noSubtaskAbortsAnothersAfterRescalingWhileIdle() throws Exception {
    idleAndStop(out, 3);
    learnAndStop(2);
    idleAndStop(out, 3);
    idleAndStop(out, 1);
    write(1);
    learnAndStop(3);
    workload.assertPredicted(Kafka.read(out));
  }
}
