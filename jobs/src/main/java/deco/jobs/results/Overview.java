package deco.jobs.results;

import com.fasterxml.jackson.databind.JsonNode;
import deco.core.input.Texts;
import deco.jobs.report.Chart;
import deco.jobs.report.Page;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What the report and the live page have in common, drawn from a summary or a status and its
 * details.
 */
public final class Overview {
  /**
   * A baseline with so many times the loss of the learner and of the best one would flatten both
   * lines.
   */
  private static final double FAR_OFF = 3;

  /** This first share of the samples does not set the scale. */
  private static final double WARM_UP = 0.1;

  private static final int ROWS_IN_TABLE = 30;

  private final Page page;
  private final JsonNode measures;
  private final JsonNode details;
  private final ZoneId zone;

  public Overview(Page page, JsonNode measures, JsonNode details) {
    this.page = page;
    this.measures = measures;
    this.details = details;
    zone = ZoneId.of(details.path("time_zone").asText("UTC"));
  }

  /** Adds a chart for each series, of which the reader picks one. */
  public Overview series() {
    List<JsonNode> all =
        details.path("series").valueStream().filter(one -> one.has("label")).toList();
    if (all.isEmpty()) {
      return this;
    }
    page.heading("Labels and predictions")
        .picker(
            details.path("has_more_series").asBoolean()
                ? "The " + all.size() + " worst series"
                : "Series, the worst first",
            all.stream().map(one -> one.path("name").asText()).toList(),
            all.stream().map(this::chart).toList());
    boolean hasForecast =
        all.stream().anyMatch(one -> one.path("prediction").size() > one.path("labelled").asInt());
    page.paragraph(
        "Each prediction was made before its label was learned."
            + (all.stream().anyMatch(one -> one.has("lower"))
                ? " The bands are the intervals."
                : "")
            + (hasForecast
                ? " The forecast knows the calendar, and takes all other features as missing."
                : ""));
    return this;
  }

  private Chart chart(JsonNode series) {
    boolean isDated = series.has("time");
    IntToDoubleFunction x =
        row ->
            isDated
                ? localSeconds(series.path("time").path(row).asLong())
                : (double) series.path("first").asLong() + row;
    int[] rows =
        IntStream.range(0, series.path("prediction").size())
            .boxed()
            .sorted(Comparator.comparingDouble(x::applyAsDouble))
            .mapToInt(Integer::intValue)
            .toArray();
    int labelled = series.path("labelled").asInt();
    BiFunction<String, Boolean, double[]> column =
        (key, isForecast) ->
            Arrays.stream(rows)
                .mapToDouble(
                    row ->
                        (row >= labelled) == isForecast
                            ? series.path(key).path(row).asDouble(Double.NaN)
                            : Double.NaN)
                .toArray();
    Chart chart =
        new Chart(
                "",
                isDated ? timeLabel() : "sample",
                details.path("label").asText(),
                Arrays.stream(rows).mapToDouble(x).toArray())
            .band(
                "prediction",
                column.apply("prediction", false),
                column.apply("lower", false),
                column.apply("upper", false));
    if (rows.length > labelled) {
      chart.band(
          "forecast",
          column.apply("prediction", true),
          column.apply("lower", true),
          column.apply("upper", true));
    }
    chart.observed("label", column.apply("label", false));
    return isDated ? chart.dated() : chart;
  }

  private double localSeconds(long millis) {
    return millis / 1000.0
        + zone.getRules().getOffset(Instant.ofEpochMilli(millis)).getTotalSeconds();
  }

  private String timeLabel() {
    return "time (" + zone.getId() + ")";
  }

  /** Adds the chart of the losses. A status without details has them as its history. */
  public Overview recentError() {
    List<JsonNode> points =
        (details.has("losses") ? details.path("losses") : measures.path("history"))
            .valueStream()
            .toList();
    if (points.isEmpty()) {
      return this;
    }
    boolean isDated =
        points.stream().allMatch(point -> point.has("time"))
            && IntStream.range(1, points.size())
                .allMatch(
                    i ->
                        points.get(i).path("time").asLong()
                            > points.get(i - 1).path("time").asLong());
    ToDoubleFunction<JsonNode> x =
        point ->
            isDated ? localSeconds(point.path("time").asLong()) : point.path("samples").asDouble();
    double samples = points.get(points.size() - 1).path("samples").asDouble();
    List<JsonNode> settled =
        points.stream()
            .skip(points.size() > 1 ? 1 : 0)
            .filter(point -> point.path("samples").asDouble() >= WARM_UP * samples)
            .toList();
    Chart chart =
        new Chart(
                "",
                isDated ? timeLabel() : "samples",
                "mean loss",
                points.stream().mapToDouble(x).toArray())
            .scaledFrom(x.applyAsDouble(settled.get(0)))
            .line("learner", column(points, "mean_loss"));
    List<Map.Entry<String, String>> baselines = Baselines.of(measures);
    double near =
        FAR_OFF
            * Math.max(
                mean(settled, "mean_loss"),
                baselines.stream().mapToDouble(one -> mean(settled, one.getKey())).min().orElse(0));
    List<String> farOff = new ArrayList<>();
    for (Map.Entry<String, String> baseline : baselines) {
      if (near > 0 && mean(settled, baseline.getKey()) > near) {
        farOff.add("the " + baseline.getValue());
      } else {
        chart.reference(baseline.getValue(), column(points, baseline.getKey()));
      }
    }
    page.heading("Recent error").charts(List.of(isDated ? chart.dated() : chart));
    page.paragraph(
        "Each point is the mean "
            + details.path("loss").asText("loss")
            + " of the samples since the point before."
            + (farOff.isEmpty()
                ? ""
                : " Left out for a far higher loss: " + String.join(" and ", farOff) + "."));
    return this;
  }

  private static double[] column(List<JsonNode> rows, String key) {
    return rows.stream().mapToDouble(row -> row.path(key).asDouble(Double.NaN)).toArray();
  }

  private static double mean(List<JsonNode> rows, String key) {
    return Arrays.stream(column(rows, key)).average().orElseThrow();
  }

  /** Adds the table of the series, or of the agents where a status has no series. */
  public Overview worstSeries() {
    boolean hasSeries = !details.path("series").isEmpty();
    JsonNode all = hasSeries ? details.path("series") : measures.path("agents");
    List<JsonNode> rows =
        all.valueStream()
            .filter(row -> row.path("samples").asLong() > 0)
            .limit(ROWS_IN_TABLE)
            .toList();
    if (rows.isEmpty()) {
      return this;
    }
    List<Map.Entry<String, String>> baselines = Baselines.of(measures);
    List<List<String>> table = new ArrayList<>();
    table.add(
        Stream.concat(
                Stream.of(hasSeries ? "series" : "agent", "against its best baseline", "loss"),
                Stream.concat(baselines.stream().map(Map.Entry::getValue), Stream.of("samples")))
            .toList());
    for (JsonNode row : rows) {
      List<String> cells =
          new ArrayList<>(
              List.of(
                  row.path(hasSeries ? "name" : "agent").asText(),
                  Standing.difference(row.path("mean_loss").asDouble(), bestBaseline(row))
                      .replace("close to", "close"),
                  Texts.number(row.path("mean_loss").asDouble())));
      baselines.forEach(
          baseline -> cells.add(Texts.number(row.path(baseline.getKey()).asDouble())));
      cells.add(Texts.count(row.path("samples").asLong()));
      table.add(cells);
    }
    if (hasSeries) {
      boolean hasMore = details.path("has_more_series").asBoolean() || all.size() > rows.size();
      page.heading(hasMore ? "The " + rows.size() + " worst series" : "The worst series first")
          .paragraph(
              "The losses are of each series' latest samples. The first row is the series that does"
                  + " worst against its best baseline.");
    } else {
      page.heading(
          measures.path("agent_count").asLong() > rows.size() ? "The first agents" : "Agents");
    }
    page.table(
        table,
        row ->
            row > 0
                && Standing.isBehind(
                    rows.get(row - 1).path("mean_loss").asDouble(),
                    bestBaseline(rows.get(row - 1))));
    return this;
  }

  private double bestBaseline(JsonNode row) {
    return Baselines.best(row, measures)
        .map(best -> row.path(best.getKey()).asDouble())
        .orElse(Double.NaN);
  }

  public Overview sharing() {
    SharingDocument.facts(measures)
        .values()
        .forEach(
            words -> page.heading("What sharing gained").paragraph("Sharing gave " + words + "."));
    return this;
  }

  /** Adds what drives the predictions, if the details tell. */
  public Overview drivers() {
    if (!details.path("drivers").isEmpty() || !details.path("expert_shares").isEmpty()) {
      page.heading("What drives the predictions");
      long explained = details.path("explained_samples").asLong();
      if (explained > 0 && explained < measures.path("samples").asLong()) {
        page.paragraph(
            "This is for the model as it was after " + Texts.count(explained) + " samples.");
      }
      ExplanationDocument.addTo(page, details);
    }
    return this;
  }
}
