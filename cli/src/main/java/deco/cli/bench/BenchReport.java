package deco.cli.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.cli.bench.Comparison.Outcome;
import deco.core.input.Texts;
import deco.io.json.Json;
import deco.jobs.report.Chart;
import deco.jobs.report.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/**
 * The outcomes of a benchmark as a table, as JSON and as a page.
 *
 * @param offeredRate the samples a second that latency was measured at, or 0
 */
record BenchReport(List<Result> results, int repeats, Duration window, double offeredRate) {
  record Result(Bench.Case of, Outcome outcome) {}

  private static String hardware() {
    String processor = System.getProperty("os.arch");
    try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
      processor =
          lines
              .filter(line -> line.startsWith("model name"))
              .map(line -> line.replaceFirst(".*?: *", ""))
              .findFirst()
              .orElse(processor);
    } catch (IOException e) {
      // Only Linux names its processor there.
    }
    return Runtime.getRuntime().availableProcessors()
        + " cores of "
        + processor
        + ", "
        + System.getProperty("os.name")
        + ", Java "
        + System.getProperty("java.version")
        + ", a heap of up to "
        + (Runtime.getRuntime().maxMemory() >> 20)
        + " MB";
  }

  ObjectNode json() {
    ObjectNode document =
        Json.object()
            .put("hardware", hardware())
            .put("repeats", repeats)
            .put("window_ms", window.toMillis());
    if (offeredRate > 0) {
      document.put("offered_rate", offeredRate);
    }
    ObjectNode ratios = document.putObject("ratios");
    ObjectNode cases = document.putObject("cases");
    for (Result result : results) {
      Outcome outcome = result.outcome;
      ratios.put(result.of.key(), outcome.ratios().getPercentile(50));
      ObjectNode entry =
          cases
              .putObject(result.of.key())
              .put("description", result.of.description())
              .put("unit", result.of.unit())
              .put("target", result.of.target())
              .put("peak_heap_bytes", outcome.peakHeapBytes());
      entry.set("measured", spread(outcome.measured()));
      entry.set("baseline", spread(outcome.baseline()));
      entry.set("ratio", spread(outcome.ratios()));
    }
    return document;
  }

  private static JsonNode spread(DescriptiveStatistics figures) {
    return Json.object()
        .put("median", figures.getPercentile(50))
        .put("min", figures.getMin())
        .put("max", figures.getMax())
        .set("runs", Json.tree(figures.getValues()));
  }

  List<List<String>> table() {
    Table table =
        new Table("case", "measured", "baseline", "unit", "ratio", "range", "target", "peak heap");
    for (Result result : results) {
      table.add(
          Texts.plain(result.of.key()),
          Table.median(result.outcome.measured()),
          Table.median(result.outcome.baseline()),
          result.of.unit(),
          Table.median(result.outcome.ratios()),
          Table.range(result.outcome.ratios()),
          result.of.target(),
          (result.outcome.peakHeapBytes() >> 20) + " MB");
    }
    return table.rows();
  }

  String method() {
    return "Medians of %s repeats after a warm-up, each case in turn with its baseline, on %s."
        .formatted(repeats, hardware());
  }

  String html() {
    Map<String, List<Result>> groups = new LinkedHashMap<>();
    Map<String, String> descriptions = new LinkedHashMap<>();
    for (Result result : results) {
      groups
          .computeIfAbsent(result.of.key().split("=", 2)[0], any -> new ArrayList<>())
          .add(result);
      descriptions.put(result.of.key(), result.of.description());
    }
    List<Chart> charts = new ArrayList<>();
    groups.forEach(
        (name, group) ->
            charts.add(group.size() == 1 ? repeats(group.get(0)) : sweep(name, group)));
    Map<String, Object> parts =
        Map.of("method", method(), "table", table(), "charts", charts, "facts", descriptions);
    return Page.of("bench", "deco bench", parts).html(false);
  }

  private Chart repeats(Result result) {
    List<String> names = IntStream.rangeClosed(1, repeats).mapToObj(Integer::toString).toList();
    return Chart.named(result.of.key(), "repeat", result.of.unit(), names)
        .bars("measured", result.outcome.measured().getValues())
        .line("baseline", result.outcome.baseline().getValues());
  }

  private static Chart sweep(String setting, List<Result> points) {
    List<String> names = points.stream().map(point -> point.of.key().split("=", 2)[1]).toList();
    return Chart.named("By " + setting, setting, points.get(0).of.unit(), names)
        .bars("measured", medians(points, Outcome::measured))
        .line("baseline", medians(points, Outcome::baseline));
  }

  private static double[] medians(
      List<Result> points, Function<Outcome, DescriptiveStatistics> of) {
    return points.stream()
        .mapToDouble(point -> of.apply(point.outcome).getPercentile(50))
        .toArray();
  }
}
