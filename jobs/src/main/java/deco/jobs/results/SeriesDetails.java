package deco.jobs.results;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.engine.LoggedSeries;
import deco.core.engine.PredictorSpec;
import deco.core.engine.SeriesLog;
import deco.core.metrics.MetricsAggregator;
import deco.core.model.ModelFile;
import deco.core.model.Scorer;
import deco.core.paper.Loss;
import deco.core.plan.Network;
import deco.core.plan.SeriesNames;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * The worst series with their latest rows and their forecasts, as the field {@code series} of a
 * page's details.
 */
enum SeriesDetails {
  REPORT(LoggedSeries.MOST_SHOWN, LoggedSeries.MOST_SHOWN * SeriesLog.MOST_ROWS),

  /** A status is written each second, so it carries less. */
  STATUS(30, 1200);

  private static final int LONGEST_NAME = 200;
  private static final int MOST_STEPS = 14;

  /** A chart cannot show more levels than this, so further digits are left out. */
  private static final double LEVELS = 2000;

  private final int mostSeries;
  private final int mostRows;

  SeriesDetails(int mostSeries, int mostRows) {
    this.mostSeries = mostSeries;
    this.mostRows = mostRows;
  }

  /** Adds the series. Only rows that are in time order have a forecast. */
  void addTo(
      ObjectNode details, Network network, MetricsAggregator aggregator, boolean isInTimeOrder) {
    if (network.loss() instanceof Loss.Linear) {
      return;
    }
    List<LoggedSeries> worst =
        LoggedSeries.worst(
            aggregator.outcomes().stream().flatMap(agent -> agent.series().stream()),
            mostSeries + 1);
    List<LoggedSeries> shown = worst.stream().limit(mostSeries).toList();
    Scorer scorer = isInTimeOrder ? scorer(network, aggregator) : null;
    ZoneId zone = Objects.requireNonNullElse(network.predictor().zone(), ZoneId.of("UTC"));
    ArrayNode list =
        details
            .put("time_zone", zone.getId())
            .put(
                "label",
                StringUtils.abbreviate(
                    Objects.toString(network.schema().fields().columns().label(), ""),
                    LONGEST_NAME))
            .put("has_more_series", worst.size() > shown.size())
            .putArray("series");
    SeriesNames names = SeriesNames.of(network.schema());
    for (LoggedSeries series : shown) {
      SeriesLog log = series.log();
      ObjectNode entry =
          list.addObject()
              .put(
                  "name",
                  StringUtils.abbreviate(names.shown(series.agent(), series.name()), LONGEST_NAME))
              .put("samples", log.recentLabels())
              .put("mean_loss", log.mean(SeriesLog.Sum.LEARNER))
              .put("constant_loss", log.mean(SeriesLog.Sum.CONSTANT));
      if (!network.loss().classifies()) {
        entry
            .put("last_label_loss", log.mean(SeriesLog.Sum.LAST_LABEL))
            .put("seasonal_loss", log.mean(SeriesLog.Sum.SEASONAL));
      }
      if (network.loss().outputs() == 1) {
        List<SeriesLog.Point> all = log.points();
        List<SeriesLog.Point> rows =
            all.subList(Math.max(0, all.size() - mostRows / shown.size()), all.size());
        addRows(entry, rows, scorer == null ? List.of() : forecast(scorer, series, rows));
      }
    }
  }

  private static @Nullable Scorer scorer(Network network, MetricsAggregator aggregator) {
    PredictorSpec spec = network.predictor();
    if (!spec.forecasts() || network.loss().outputs() > 1 || aggregator.models().isEmpty()) {
      return null;
    }
    return new Scorer(
        new ModelFile(
            Map.of(),
            false,
            aggregator.knownSamples(),
            null,
            network.schema(),
            spec,
            aggregator.forecasters()));
  }

  /** Returns what {@code predict --ahead} would, as rows without labels. */
  private static List<SeriesLog.Point> forecast(
      Scorer scorer, LoggedSeries series, List<SeriesLog.Point> rows) {
    List<SeriesLog.Point> steps = new ArrayList<>();
    long last = rows.get(rows.size() - 1).number();
    try {
      scorer.forecastAhead(
          new SeriesNames.Place(series.agent(), series.name()),
          Math.min(MOST_STEPS, rows.size() / 2),
          row ->
              steps.add(
                  new SeriesLog.Point(
                      last + steps.size() + 1,
                      row.sample().time(),
                      Float.NaN,
                      (float) row.forecast().prediction(),
                      (float) row.forecast().lower(),
                      (float) row.forecast().upper())));
    } catch (BadInputException e) {
      // A step's time lies beyond those that rows may have. The chart does without a forecast.
      return List.of();
    }
    return steps;
  }

  /** Adds the rows as columns. Those past the number {@code labelled} are the forecast. */
  private static void addRows(
      ObjectNode entry, List<SeriesLog.Point> labelled, List<SeriesLog.Point> forecast) {
    boolean hasTimes = labelled.stream().allMatch(row -> row.time() != Sample.NO_TIME);
    List<SeriesLog.Point> rows =
        Stream.concat(
                labelled.stream(),
                forecast.stream().filter(row -> !hasTimes || row.time() != Sample.NO_TIME))
            .toList();
    entry.put("first", labelled.get(0).number()).put("labelled", labelled.size());
    if (hasTimes) {
      rows.stream().map(SeriesLog.Point::time).forEach(entry.putArray("time")::add);
    }
    DoubleSummaryStatistics range =
        labelled.stream().mapToDouble(SeriesLog.Point::label).summaryStatistics();
    double spread = range.getMax() > range.getMin() ? range.getMax() - range.getMin() : 1;
    int decimals =
        Double.isFinite(spread) ? Math.max(0, (int) Math.ceil(Math.log10(LEVELS / spread))) : 0;
    put(entry, "label", labelled.stream().map(SeriesLog.Point::label), Integer.MAX_VALUE);
    put(entry, "prediction", rows.stream().map(SeriesLog.Point::prediction), decimals);
    if (rows.stream().anyMatch(row -> !Float.isNaN(row.lower()))) {
      put(entry, "lower", rows.stream().map(SeriesLog.Point::lower), decimals);
      put(entry, "upper", rows.stream().map(SeriesLog.Point::upper), decimals);
    }
  }

  private static void put(ObjectNode entry, String key, Stream<Float> values, int decimals) {
    values
        .map(value -> Float.isFinite(value) ? rounded(value, decimals) : null)
        .forEach(entry.putArray(key)::add);
  }

  private static Double rounded(float value, int decimals) {
    BigDecimal number = new BigDecimal(Float.toString(value));
    return number
        .setScale(Math.min(decimals, number.scale()), RoundingMode.HALF_EVEN)
        .doubleValue();
  }
}
