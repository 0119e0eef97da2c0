package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import deco.core.Model;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("long")
class ManySeriesTest {
  private static final int SERIES = Integer.getInteger("deco.series", 100_000);
  private static final int DAYS = Integer.getInteger("deco.days", 100);
  private static final double[] WEEK = {0.9, 0.8, 0.9, 1, 1.2, 1.5, 0.7};

  @TempDir Path temp;

  private static int size(int item) {
    return 10 + item % 990;
  }

  private static double expected(int item, int day) {
    return size(item) * WEEK[(day + item) % 7];
  }

  private static LocalDate date(int day) {
    return LocalDate.parse("2024-01-01").plusDays(day);
  }

  private Path sales() throws IOException {
    Path file = temp.resolve("sales.csv");
    Random random = new Random(1);
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write("date,item,price,sales\n");
      for (int day = 0; day < DAYS; day++) {
        for (int item = 0; item < SERIES; item++) {
          long sales = Math.round(expected(item, day) * (1 + 0.03 * random.nextGaussian()));
          out.write(date(day) + ",i" + item + "," + (1 + random.nextInt(9)) + "," + sales + "\n");
        }
      }
    }
    return file;
  }

  @Test
  void aHundredThousandDailySeriesRunForAHundredDaysInTwoGigabytes() throws Exception {
    Path log = temp.resolve("engine.log");
    Path collections = temp.resolve("gc.log");
    Path out = temp.resolve("out");
    try (Child job =
        new Child(
            temp,
            List.of(
                "-Xmx2g",
                "-XX:+UseParallelGC",
                "-XX:MaxNewSize=192m",
                "-XX:+ExitOnOutOfMemoryError",
                "-Xlog:gc:file=" + collections),
            Child.CLASS_PATH,
            Main.class.getName(),
            "run --learner auto --recipe 2 --label sales --agent-column item --agents 20"
                + " --time-column date --rounds time:1d --predictions none --checkpoint-interval"
                + " 30s --parallelism 1 --log",
            log,
            "--state",
            temp.resolve("state"),
            "--input",
            sales(),
            "--output",
            out)) {
      await().atMost(Duration.ofHours(1)).until(() -> !job.isAlive());
      job.endsWith(0);
      assertThat(job.output()).doesNotContain("no room", "estart");
    }
    JsonNode summary = Cli.json(out.resolve("summary.json"));
    assertThat(summary.get("samples").asLong()).isEqualTo((long) SERIES * DAYS);
    assertThat(summary.at("/series/kept").asInt()).isEqualTo(SERIES);
    assertThat(summary.at("/series/expired").asInt()).isZero();
    LongSummaryStatistics checkpoints =
        numbers(log, "Completed checkpoint \\d+ for job \\w+ \\((\\d+) bytes");
    System.out.printf(
        "%d checkpoints of up to %,d bytes; at most %d MB after a full collection; a model of %,d"
            + " bytes%n",
        checkpoints.getCount(),
        checkpoints.getMax(),
        numbers(collections, "Pause Full .*->(\\d+)M").getMax(),
        Files.size(out.resolve("model.json")));
    assertThat(checkpoints.getMax()).isGreaterThan(1000L * SERIES);

    Model model = Model.read(out.resolve("model.json"));
    double error =
        IntStream.range(0, SERIES)
            .mapToDouble(
                item ->
                    Math.abs(
                            model.predict(
                                    Map.of(
                                        "item",
                                        "i" + item,
                                        "date",
                                        date(DAYS).toString(),
                                        "price",
                                        5))
                                - expected(item, DAYS))
                        / size(item))
            .average()
            .orElseThrow();
    // A series' level without its week would be off by 0.2.
    assertThat(error).isLessThan(0.05);
  }

  private static LongSummaryStatistics numbers(Path log, String pattern) throws IOException {
    return Pattern.compile(pattern)
        .matcher(Files.readString(log))
        .results()
        .mapToLong(found -> Long.parseLong(found.group(1)))
        .summaryStatistics();
  }
}
