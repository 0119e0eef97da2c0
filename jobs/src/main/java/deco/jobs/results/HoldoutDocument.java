package deco.jobs.results;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.input.Texts;
import deco.core.metrics.Totals;
import deco.core.model.Holdout;
import deco.core.plan.Network;
import deco.jobs.report.Chart;
import deco.jobs.report.Page;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The summary's {@code holdout}, and its part of the report. */
final class HoldoutDocument {
  private static final String BY_STEPS = "by_steps_ahead";

  private HoldoutDocument() {}

  static void addTo(ObjectNode summary, Network network, HoldoutRun.Outcome outcome) {
    if (outcome.isInTimeOrder()) {
      summary.put("in_time_order", true);
    }
    if (outcome.failure() != null) {
      summary.put("holdout_omitted", outcome.failure());
    }
    Holdout.Result result = outcome.result();
    if (result == null) {
      return;
    }
    ObjectNode holdout = summary.putObject("holdout").put("span", result.span().toString());
    addMeasures(holdout, network, result.all());
    ArrayNode bands = holdout.putArray(BY_STEPS);
    result
        .byStepsAhead()
        .forEach(
            (steps, totals) -> {
              ObjectNode band =
                  addMeasures(
                      bands.addObject().put("from", steps).put("to", 2 * steps - 1),
                      network,
                      totals);
              if (holdout.has("seasonal_loss")) {
                band.put("seasonal_loss", Baselines.seasonalLoss(totals));
              }
            });
  }

  private static ObjectNode addMeasures(ObjectNode object, Network network, Totals totals) {
    object.put("samples", totals.samples()).put("loss", totals.meanLoss());
    return Baselines.addErrorRates(Baselines.addTo(object, network, totals), network, totals);
  }

  /** Returns what the printed summary says of the forecast. */
  static Map<String, String> facts(JsonNode summary) {
    Map<String, String> facts = new LinkedHashMap<>();
    if (summary.has("holdout_omitted")) {
      facts.put(
          "Forecast",
          "none could be made. " + Texts.plain(summary.path("holdout_omitted").asText()));
    }
    JsonNode holdout = summary.path("holdout");
    if (holdout.isMissingNode()) {
      return facts;
    }
    String span = holdout.path("span").asText();
    String rows =
        !span.matches("\\d+")
            ? "the last " + span
            : "each series' last " + (span.equals("1") ? "row" : span + " rows");
    facts.put(
        "Forecast",
        Texts.number(holdout.path("loss").asDouble())
            + " on "
            + rows
            + ", from the earlier rows alone"
            + Baselines.inWords(holdout)
            + (holdout.has("error_rate")
                ? "; its error rate is "
                    + Baselines.percent(holdout, "error_rate")
                    + Baselines.errorRateInWords(holdout)
                : ""));
    facts.put(
        "By steps ahead",
        holdout
            .path(BY_STEPS)
            .valueStream()
            .map(band -> steps(band) + ": " + Texts.number(band.path("loss").asDouble()))
            .collect(Collectors.joining("; ")));
    return facts;
  }

  private static String steps(JsonNode band) {
    return band.path("from").asLong() == 1
        ? "1"
        : band.path("from").asLong() + "-" + band.path("to").asLong();
  }

  /** Adds a chart and a table of the errors by steps ahead, if rows were held out. */
  static void addTo(Page page, JsonNode summary) {
    JsonNode holdout = summary.path("holdout");
    List<JsonNode> bands = holdout.path(BY_STEPS).valueStream().toList();
    if (bands.isEmpty()) {
      return;
    }
    List<Map.Entry<String, String>> columns =
        Stream.of(
                List.of(Map.entry("samples", "samples"), Map.entry("loss", "loss")),
                Baselines.NAMES,
                List.of(
                    Map.entry("error_rate", "error rate"),
                    Map.entry("last_label_error_rate", "last label's error rate"),
                    Map.entry("coverage", "coverage")))
            .flatMap(List::stream)
            .filter(column -> holdout.has(column.getKey()))
            .toList();
    List<List<String>> table = new ArrayList<>();
    table.add(
        Stream.concat(Stream.of("steps ahead"), columns.stream().map(Map.Entry::getValue))
            .toList());
    for (JsonNode band : bands) {
      table.add(
          Stream.concat(
                  Stream.of(steps(band)),
                  columns.stream().map(column -> cell(band, column.getKey())))
              .toList());
    }
    Chart chart =
        new Chart(
                "",
                "steps ahead",
                "mean loss",
                IntStream.range(0, bands.size()).asDoubleStream().toArray())
            .named(bands.stream().map(HoldoutDocument::steps).toList())
            .line("forecast", column(bands, "loss"));
    Baselines.NAMES.stream()
        .filter(baseline -> holdout.has(baseline.getKey()))
        .forEach(
            baseline -> chart.reference(baseline.getValue(), column(bands, baseline.getKey())));
    page.heading("Forecast of the last rows").charts(List.of(chart)).table(table);
  }

  private static String cell(JsonNode band, String key) {
    if (!band.has(key)) {
      return "";
    }
    boolean isShare = key.equals("coverage") || key.endsWith("error_rate");
    return isShare ? Baselines.percent(band, key) : Texts.number(band.path(key).asDouble());
  }

  private static double[] column(List<JsonNode> bands, String key) {
    return bands.stream().mapToDouble(band -> band.path(key).asDouble()).toArray();
  }
}
