package deco.cli.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.input.Texts;
import deco.io.json.Json;
import deco.jobs.report.Chart;
import deco.jobs.report.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The outcomes of a benchmark as a table, as JSON and as a page.
 *
 * @param offeredRate the samples a second that latency was measured at, or 0
 */
record BenchReport(List<Outcome> outcomes, int repeats, Duration window, double offeredRate) {
  static String hardware() {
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
    for (Outcome outcome : outcomes) {
      Comparison comparison = outcome.comparison();
      ratios.put(comparison.key(), Outcome.median(outcome.ratios()));
      ObjectNode entry =
          cases
              .putObject(comparison.key())
              .put("description", comparison.description())
              .put("unit", comparison.unit())
              .put("target", comparison.target())
              .put("peak_heap_bytes", outcome.peakHeapBytes());
      entry.set("measured", spread(outcome.measured()));
      entry.set("baseline", spread(outcome.baseline()));
      entry.set("ratio", spread(outcome.ratios()));
    }
    return document;
  }

  private static JsonNode spread(List<Double> figures) {
    return Json.object()
        .put("median", Outcome.median(figures))
        .put("min", Collections.min(figures))
        .put("max", Collections.max(figures))
        .set("runs", Json.tree(figures));
  }

  List<List<String>> table() {
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of("case", "measured", "baseline", "unit", "ratio", "range", "target", "peak heap"));
    for (Outcome outcome : outcomes) {
      Comparison comparison = outcome.comparison();
      List<Double> ratios = outcome.ratios();
      rows.add(
          List.of(
              Texts.plain(comparison.key()),
              figure(Outcome.median(outcome.measured())),
              figure(Outcome.median(outcome.baseline())),
              comparison.unit(),
              figure(Outcome.median(ratios)),
              figure(Collections.min(ratios)) + " to " + figure(Collections.max(ratios)),
              comparison.target(),
              (outcome.peakHeapBytes() >> 20) + " MB"));
    }
    return rows;
  }

  private static String figure(double value) {
    return value >= 100 ? Texts.count(value) : String.format(Locale.ROOT, "%.2f", value);
  }

  String html() {
    Page page =
        new Page("deco bench")
            .paragraph(
                "Medians of "
                    + repeats
                    + " repeats after a warm-up, each case in turn with its baseline, on "
                    + hardware()
                    + ".")
            .table(table());
    List<Chart> charts = new ArrayList<>();
    outcomes.stream()
        .collect(
            Collectors.groupingBy(
                outcome -> outcome.comparison().key().split("=", 2)[0],
                LinkedHashMap::new,
                Collectors.toList()))
        .forEach(
            (name, group) ->
                charts.add(group.size() == 1 ? repeats(group.get(0)) : sweep(name, group)));
    Map<String, String> descriptions = new LinkedHashMap<>();
    outcomes.forEach(
        outcome ->
            descriptions.put(outcome.comparison().key(), outcome.comparison().description()));
    return page.charts(charts).heading("Cases").facts(descriptions).html();
  }

  private Chart repeats(Outcome outcome) {
    return chart(
        outcome.comparison().key(),
        "repeat",
        IntStream.rangeClosed(1, repeats).mapToObj(Integer::toString).toList(),
        outcome.comparison().unit(),
        outcome.measured(),
        outcome.baseline());
  }

  private static Chart sweep(String setting, List<Outcome> points) {
    return chart(
        "By " + setting,
        setting,
        points.stream()
            .map(point -> point.comparison().key().substring(setting.length() + 1))
            .toList(),
        points.get(0).comparison().unit(),
        points.stream().map(point -> Outcome.median(point.measured())).toList(),
        points.stream().map(point -> Outcome.median(point.baseline())).toList());
  }

  private static Chart chart(
      String title,
      String xLabel,
      List<String> names,
      String unit,
      List<Double> measured,
      List<Double> baseline) {
    return new Chart(
            title, xLabel, unit, IntStream.range(0, names.size()).asDoubleStream().toArray())
        .named(names)
        .bars("measured", measured.stream().mapToDouble(value -> value).toArray())
        .line("baseline", baseline.stream().mapToDouble(value -> value).toArray());
  }
}
