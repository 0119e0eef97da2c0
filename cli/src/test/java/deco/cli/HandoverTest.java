package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import deco.io.json.Json;
import deco.io.kafka.Topic;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A job that starts from an earlier one, on the same topics, goes on where that left off. */
class HandoverTest {
  private static final String FLAGS =
      "--learner auto --label sales --agent-column store --other-agents learn --time-column date"
          + " --rounds time:1d --checkpoint-interval 300ms --parallelism 2";

  @TempDir Path temp;

  /**
   * Each of a store's items sells 100 for each letter of the store's name, and 10 for each unit of
   * its number.
   */
  private static List<byte[]> days(int from, int to, int items, String... stores) {
    Random random = new Random(from);
    List<byte[]> rows = new ArrayList<>();
    for (int day = from; day < to; day++) {
      for (String store : stores) {
        for (int item = 0; item < items; item++) {
          rows.add(
              Json.line(
                  Json.object()
                      .put("id", store + " " + item + " " + day)
                      .put("date", LocalDate.parse("2024-01-01").plusDays(day).toString())
                      .put("store", store)
                      .put("item", "i" + item)
                      .put("price", random.nextDouble())
                      .put("rain", random.nextDouble())
                      .put("sales", 100 * store.length() + 10 * item + random.nextGaussian())));
        }
      }
    }
    return rows;
  }

  private static void assertEachOnce(List<String> predictions, List<byte[]> rows) {
    Map<String, Integer> surplus = new TreeMap<>();
    predictions.forEach(line -> surplus.merge(Cli.json(line).get("id").asText(), 1, Integer::sum));
    rows.forEach(row -> surplus.merge(Json.parse(row).get("id").asText(), -1, Integer::sum));
    surplus.values().removeIf(count -> count == 0);
    assertThat(surplus).isEmpty();
  }

  private static DoubleSummaryStatistics lossOn(int day, List<String> predictions) {
    return predictions.stream()
        .map(Cli::json)
        .filter(line -> line.get("id").asText().endsWith(" " + day))
        .mapToDouble(line -> line.get("loss").asDouble())
        .summaryStatistics();
  }

  @Tag("long")
  @Test
  void afterAStopAndAfterAKillEachRowIsPredictedOnceByItsOwnSeries() throws Exception {
    Topic in = Kafka.newTopic();
    Topic out = Kafka.newTopic();
    Object[] run = {"run", FLAGS, "--idle-timeout 1s --input", in, "--output", out};
    List<byte[]> rows = days(0, 121, 1, "a", "bb", "ccc", "harbour");
    Kafka.writeValues(in, rows.subList(0, 160));
    List<String> all;
    try (Kafka.Tail predictions = new Kafka.Tail(out)) {
      Object[] second = {
        run,
        "--agents a,harbour --features rain,price --state",
        temp.resolve("second"),
        "--start-from",
        temp.resolve("first")
      };
      try (Background job =
          new Background(
              run, "--agents a,bb,ccc --features price --state", temp.resolve("first"))) {
        // The last day's window stays open, so its rows wait.
        job.until(() -> predictions.count() == 156 && Files.exists(temp.resolve("first/learned")));
        assertThat(Cli.refused(second)).contains("start-from", "still running");
        job.stop();
      }
      try (Child job = Child.deco(temp, second)) {
        job.untilItSays("Going on from the earlier job's offsets, with 4 samples");
        Kafka.writeValues(in, rows.subList(160, 240));
        job.until(() -> predictions.count() >= 236 && Files.exists(temp.resolve("second/learned")));
        Kafka.writeValues(in, rows.subList(240, 400));
        job.until(() -> Kafka.records(out).size() > 240);
      }
      String prefix = Cli.json(temp.resolve("second/topics")).get("prefix").asText();
      Kafka.abandonTransaction(out, prefix + "-predictions-7-0");
      Kafka.writeValues(in, rows.subList(400, rows.size()));
      try (Background job =
          new Background(
              run,
              "--agents bb,ccc,a --features price --state",
              temp.resolve("third"),
              "--start-from",
              temp.resolve("second"))) {
        job.until(() -> predictions.count() >= rows.size() - 4);
        job.stop();
        assertThat(job.output())
            .contains("Ended the transactions", "Going on")
            .doesNotContain("second time");
      }
      predictions.count();
      all = predictions.values;
    }
    assertEachOnce(all, rows.subList(0, rows.size() - 4));
    for (int day = 39; day < 120; day++) {
      // A series that began afresh would be off by hundreds.
      assertThat(lossOn(day, all).getMax()).as("day %d", day).isLessThan(25);
    }
  }

  @Tag("long")
  @Test
  void aFinishedRunHandsOverItsLightSeriesAndItsEndAndAnotherInputGetsAWarning() throws Exception {
    Topic in = Kafka.newTopic();
    Topic out = Kafka.newTopic();
    Object[] run = {"run --bounded", FLAGS, "--series-column item --experts history --output", out};
    List<byte[]> rows = days(0, 5, 400, "a", "bb", "ccc");
    Kafka.writeValues(in, rows.subList(0, 4800));
    Cli.ok(run, "--input", in, "--agents a,bb,ccc --features price --state", temp.resolve("first"));
    Kafka.writeValues(in, rows.subList(4800, 6000));
    Object[] next = {run, "--agents 2 --features rain,price --start-from", temp.resolve("first")};
    assertThat(Cli.ok(next, "--input", in).err())
        .contains("Going on")
        .doesNotContain("second time");
    List<String> all = Kafka.read(out);
    assertEachOnce(all, rows);
    assertThat(lossOn(0, all).getAverage()).isGreaterThan(500);
    assertThat(lossOn(4, all).getAverage())
        .isLessThan(2 * lossOn(3, all).getAverage())
        .isLessThan(50);

    Topic copy = Kafka.newTopic();
    Kafka.writeValues(copy, rows.subList(4800, 4810));
    assertThat(Cli.ok(next, "--input", copy).err())
        .contains("already has predictions", "a second time")
        .doesNotContain("Going on");
  }
}
