package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import deco.io.json.Json;
import deco.io.kafka.Topic;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A checkpoint writes what has changed. */
class StateCostTest {
  private static final int DAYS = 5;

  @TempDir Path temp;

  private static List<byte[]> rows(int stores, int firstDay, int days) {
    Random random = new Random(firstDay);
    return IntStream.range(0, stores * days)
        .mapToObj(
            i ->
                Json.line(
                    Json.object()
                        .put(
                            "date", LocalDate.ofEpochDay(19_000 + firstDay + i / stores).toString())
                        .put("store", "s" + i % stores)
                        .put("price", random.nextDouble())
                        .put("sales", 100 + random.nextGaussian())))
        .toList();
  }

  private static void list(File file, Map<File, Long> sizes) {
    File[] children = file.listFiles();
    if (children == null) {
      sizes.merge(file, file.length(), Math::max);
    } else {
      List.of(children).forEach(child -> list(child, sizes));
    }
  }

  /** Waits for two more checkpoints, and returns the files that were there meanwhile. */
  private Map<File, Long> files(Background job) {
    Map<File, Long> sizes = new HashMap<>();
    long last = Cli.lastCheckpoint(temp.resolve("state")) + 2;
    job.until(
        () -> {
          boolean isOver = Cli.lastCheckpoint(temp.resolve("state")) >= last;
          list(temp.resolve("state/checkpoints").toFile(), sizes);
          return isOver;
        });
    return sizes;
  }

  /** Returns the bytes of the new files that checkpoints share, and of the largest one's own. */
  private static long written(Map<File, Long> before, Map<File, Long> after) {
    Map<String, Long> byDirectory = new HashMap<>();
    after.forEach(
        (file, size) ->
            byDirectory.merge(
                file.getParentFile().getName(), before.containsKey(file) ? 0 : size, Long::sum));
    long shared = byDirectory.getOrDefault("shared", 0L);
    byDirectory.remove("shared");
    return shared + byDirectory.values().stream().mapToLong(size -> size).max().orElseThrow();
  }

  /**
   * In the last case each store is an agent. One row starts a round, which moves the sums of all
   * agents, and those are a third of the state.
   */
  @ParameterizedTest
  @CsvSource({"--recipe 3 --agents 2,600,5", "--recipe 2 --agents 2,300,5", "--recipe 2,100,40"})
  void anIdleJobWritesAlmostNothingAndAFewRowsLittleMore(String flags, int stores, int percent)
      throws Exception {
    Topic in = Kafka.newTopic();
    Path predictions = temp.resolve("out/predictions.jsonl");
    Object[] run = {
      "run --learner auto --label sales --agent-column store --time-column date --interval 0.9",
      "--rounds arrival --parallelism 1 --checkpoint-interval 200ms",
      flags,
      "--input",
      in,
      "--output",
      temp.resolve("out"),
      "--state",
      temp.resolve("state")
    };
    Kafka.writeValues(in, rows(stores, 0, DAYS));
    try (Background job = new Background(run)) {
      job.until(
          () ->
              Files.exists(predictions) && Files.readAllLines(predictions).size() == stores * DAYS);
      job.stop();
    }
    Map<File, Long> savepoint = new HashMap<>();
    list(temp.resolve("state/checkpoints/stopped").toFile(), savepoint);
    long state = savepoint.values().stream().mapToLong(size -> size).sum();

    // After a restore RocksDB has few files, so it merges none while this measures.
    try (Background job = new Background(run)) {
      files(job);
      Map<File, Long> before = files(job);
      Map<File, Long> idle = files(job);
      Kafka.writeValues(in, rows(stores / 100, DAYS, 1));
      job.until(() -> Files.readAllLines(predictions).size() == stores * DAYS + stores / 100);
      Map<File, Long> changed = files(job);
      assertThat(written(before, idle)).isBetween(1L, 200_000L);
      assertThat(written(idle, changed)).isLessThan(state * percent / 100);
    }
  }
}
