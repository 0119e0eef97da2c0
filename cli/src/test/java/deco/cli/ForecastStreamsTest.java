package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import deco.cli.ManualPage.Row;
import deco.core.Sample;
import deco.core.input.Settings;
import deco.core.plan.HoldoutSpan;
import deco.io.infer.DataFile;
import deco.jobs.config.Flags;
import deco.jobs.config.JobSettings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The manual's figures for forecasts and intervals on real streams. The benchmark cuts each file
 * and runs {@code predict}; this test gets the same errors from {@code holdout}.
 */
class ForecastStreamsTest {
  private static final ManualPage PAGE = ManualPage.read("benchmarks/README.md");
  private static final Set<String> SMALL = Set.of("walmart_stores", "bike_hourly");
  private static final String SCORE = "Interval score";
  private static final String AUTO = "--learner auto --recipe 2 --interval 0.9 ";

  private record Line(Sample sample, String text) {}

  @TempDir Path temp;

  /** Returns a table's rows without the last, which sums them up. */
  private static Stream<Row> streams(String column) {
    List<Row> rows = PAGE.table(column);
    return rows.stream().limit(rows.size() - 1);
  }

  private static Row together(String column) {
    List<Row> rows = PAGE.table(column);
    return rows.get(rows.size() - 1);
  }

  static Stream<Row> smallForecasts() {
    return streams("Span").filter(row -> SMALL.contains(row.name()));
  }

  static Stream<Row> smallIntervals() {
    return streams(SCORE).filter(row -> SMALL.contains(row.name()));
  }

  static Stream<Row> largeIntervals() {
    return streams(SCORE).filter(row -> !SMALL.contains(row.name()));
  }

  private static List<String> lines(String name) throws IOException {
    try (InputStream in = new GZIPInputStream(Files.newInputStream(PublicData.table(name)))) {
      List<String> lines =
          new String(in.readAllBytes(), UTF_8).lines().collect(Collectors.toList());
      if (name.equals("bike_hourly")) {
        lines.replaceAll(
            line -> {
              String[] cells = line.split(",");
              return line
                  + ","
                  + (cells[0].equals("instant")
                      ? "time"
                      : cells[1] + "T" + StringUtils.leftPad(cells[5], 2, '0') + ":00");
            });
      }
      return lines;
    }
  }

  /** Returns the holdout at each of the three cuts. */
  private List<JsonNode> holdouts(String name) throws IOException {
    String flags = AUTO + PublicData.flags("forecasts.tsv").get(name);
    Settings settings = Flags.read(Cli.split(flags), JobSettings.ALL);
    List<String> texts = lines(name);
    Iterator<String> text = texts.listIterator(1);
    List<Line> rows = new ArrayList<>();
    DataFile.inspect(Files.write(temp.resolve("all.csv"), texts), settings)
        .forEach(input -> rows.add(new Line((Sample) input, text.next())));
    rows.removeIf(row -> !row.sample.isLabelled());
    rows.sort(Comparator.comparingLong(row -> row.sample.time()));
    List<JsonNode> holdouts = new ArrayList<>();
    for (double share : new double[] {0.6, 0.75, 0.9}) {
      long cut = rows.get((int) (share * rows.size())).sample.time();
      long end = cut + settings.get(HoldoutSpan.SETTING).millis();
      Set<Integer> known =
          rows.stream()
              .map(Line::sample)
              .filter(row -> row.time() <= cut)
              .map(Sample::agent)
              .collect(Collectors.toSet());
      Stream<String> part =
          rows.stream()
              .filter(row -> row.sample.time() <= end && known.contains(row.sample.agent()))
              .map(Line::text);
      Path file =
          Files.write(
              temp.resolve("part.csv"), Stream.concat(Stream.of(texts.get(0)), part).toList());
      holdouts.add(
          PublicData.learn(file, flags + " --predictions none", temp.resolve("out"))
              .get("holdout"));
    }
    return holdouts;
  }

  private static double mean(List<JsonNode> holdouts, String measure) {
    return holdouts.stream()
            .mapToDouble(one -> one.get(measure).asDouble() * one.get("samples").asInt())
            .sum()
        / holdouts.stream().mapToInt(one -> one.get("samples").asInt()).sum();
  }

  private List<JsonNode> check(Row row) throws IOException {
    List<JsonNode> holdouts = holdouts(row.name());
    row.figure("`auto`").holds(mean(holdouts, "loss"));
    row.figure("Ratio").holds(mean(holdouts, "loss"), row.figure("To beat"));
    row.figure("Coverage").holds(mean(holdouts, "coverage"));
    assertThat(holdouts.get(0).get("span").asText())
        .isEqualTo(row.text("Span").replace(" days", "d"));
    return holdouts;
  }

  @ParameterizedTest
  @MethodSource("smallForecasts")
  void aForecastHasTheManualsFigures(Row row) throws IOException {
    check(row);
  }

  @Tag("long")
  @Test
  void soDoAllOfThemAndTheirCoverageTogether() throws IOException {
    List<JsonNode> all = new ArrayList<>();
    for (Row row : streams("Span").toList()) {
      all.addAll(check(row));
    }
    together("Span").figure("Coverage").holds(mean(all, "coverage"));
  }

  @ParameterizedTest
  @MethodSource("smallIntervals")
  void intervalsHaveTheManualsFigures(Row row) throws IOException {
    JsonNode summary =
        PublicData.learn(
            PublicData.table(row.name()),
            AUTO + "--holdout none " + PublicData.flags("intervals.tsv").get(row.name()),
            temp);
    Map<String, List<Double>> errors = new HashMap<>();
    double[] scores = new double[2];
    try (Stream<String> lines = Files.lines(temp.resolve("predictions.jsonl"))) {
      lines
          .map(Cli::json)
          .filter(line -> line.hasNonNull("label"))
          .forEach(
              line -> {
                List<Double> earlier =
                    errors.computeIfAbsent(line.get("agent").asText(), agent -> new ArrayList<>());
                double label = line.get("label").asDouble();
                double error = label - line.get("prediction").asDouble();
                if (line.has("lower") && earlier.size() >= 20) {
                  List<Double> sorted =
                      earlier.subList(Math.max(0, earlier.size() - 200), earlier.size()).stream()
                          .sorted()
                          .toList();
                  scores[0] +=
                      score(line.get("lower").asDouble(), line.get("upper").asDouble(), label);
                  scores[1] +=
                      score(
                          sorted.get(sorted.size() / 20),
                          sorted.get(sorted.size() - 1 - sorted.size() / 20),
                          error);
                }
                earlier.add(error);
              });
    }
    row.figure("Coverage").holds(summary.get("coverage").asDouble());
    row.figure(SCORE).holds(scores[0] / scores[1]);
  }

  private static double score(double lower, double upper, double value) {
    return upper - lower + 20 * Math.max(0, Math.max(lower - value, value - upper));
  }

  @Tag("long")
  @ParameterizedTest
  @MethodSource("largeIntervals")
  void soDoThoseOfTheLargerStreams(Row row) throws IOException {
    intervalsHaveTheManualsFigures(row);
  }

  @ParameterizedTest
  @CsvSource({"forecasts.tsv, Span, Ratio", "intervals.tsv, Interval score, Interval score"})
  void aTableHasTheBenchmarksStreamsAndTheirGeometricMean(String list, String table, String column)
      throws IOException {
    assertThat(streams(table))
        .map(Row::name)
        .containsExactlyInAnyOrderElementsOf(PublicData.flags(list).keySet());
    double mean =
        Math.exp(
            streams(table)
                .mapToDouble(row -> Math.log(row.figure(column).value()))
                .average()
                .orElseThrow());
    // Both the mean and its terms are rounded.
    assertThat(together(table).figure(column).value()).isCloseTo(mean, within(0.0011));
  }
}
