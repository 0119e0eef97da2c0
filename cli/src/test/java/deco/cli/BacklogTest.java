package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("long")
class BacklogTest {
  @TempDir Path temp;

  /** Returns the median size of the checkpoints of a run through a backlog, in a 512 MB heap. */
  private long medianCheckpoint(int samples, boolean fromKafka) throws Exception {
    Path home = Files.createTempDirectory(temp, "run");
    Object input = fromKafka ? Kafka.newTopic() : home.resolve("in.libsvm");
    Cli.ok("generate --partitions 20 --samples", samples, "--output", input);
    Path log = home.resolve("engine.log");
    try (Child job =
        new Child(
            home,
            List.of("-Xmx512m", "-XX:+UseParallelGC"),
            Child.CLASS_PATH,
            Main.class.getName(),
            "run --bounded --dimension 20 --parallelism 2 --checkpoint-interval 500ms --log",
            log,
            "--state",
            home.resolve("state"),
            "--input",
            input,
            "--output",
            home.resolve("out"))) {
      await().atMost(Duration.ofMinutes(20)).until(() -> !job.isAlive());
      job.endsWith(0);
    }
    assertThat(Cli.json(home.resolve("out/summary.json")).get("samples").asInt())
        .isEqualTo(samples);
    String text = Files.readString(log);
    long[] sizes =
        Pattern.compile("Completed checkpoint \\d+ for job \\w+ \\((\\d+) bytes")
            .matcher(text)
            .results()
            .mapToLong(found -> Long.parseLong(found.group(1)))
            .sorted()
            .toArray();
    System.out.printf(
        "%,d samples from %s: %d checkpoints, median %,d bytes, largest %,d%n",
        samples,
        fromKafka ? "Kafka" : "a file",
        sizes.length,
        sizes[sizes.length / 2],
        sizes[sizes.length - 1]);
    assertThat(text.contains("expired before completing")).isFalse();
    assertThat(sizes[sizes.length - 1]).isLessThan(32 << 20);
    return sizes[sizes.length / 2];
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aBacklogTenTimesAsLongTakesNoMoreState(boolean fromKafka) throws Exception {
    assertThat(medianCheckpoint(10_000_000, fromKafka))
        .isLessThan(2 * medianCheckpoint(1_000_000, fromKafka));
  }
}
