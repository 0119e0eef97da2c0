package deco.jobs.results;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.engine.LoggedSeries;
import deco.core.engine.PredictorSpec;
import deco.core.engine.SeriesLog;
import deco.core.metrics.MetricsAggregator;
import deco.core.model.Horizon;
import deco.core.model.ModelFile;
import deco.core.model.Scorer;
import deco.core.model.SeriesForecast;
import deco.core.paper.Loss;
import deco.core.plan.Network;
import deco.core.plan.SeriesNames;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** The worst series with their latest rows and their forecasts, as fields of a page's details. */
public record WorstSeries(
    @Nullable String timeZone, @Nullable String label, boolean hasMoreSeries, List<Series> series) {
  static final WorstSeries NONE = new WorstSeries(null, null, false, List.of());

  private static final int LONGEST_NAME = 200;
  private static final int MOST_STEPS = 14;

  /** A chart cannot show more levels than this, so further digits are left out. */
  private static final double LEVELS = 2000;

  /** One series, with the losses of its latest samples. With many classes it has no rows. */
  public record Series(
      String name,
      long samples,
      @JsonUnwrapped Losses losses,
      @JsonUnwrapped @Nullable Rows rows) {}

  /**
   * A series' rows, as columns. Those past the number {@code labelled} are the forecast.
   *
   * @param first the number of the first row
   */
  public record Rows(
      long first,
      int labelled,
      @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Long> time,
      List<@Nullable Double> label,
      List<@Nullable Double> prediction,
      @JsonInclude(JsonInclude.Include.NON_EMPTY) List<@Nullable Double> lower,
      @JsonInclude(JsonInclude.Include.NON_EMPTY) List<@Nullable Double> upper) {}

  /**
   * Takes at most so many series, and so many rows in all. Only rows that are in time order have a
   * forecast.
   */
  static @Nullable WorstSeries of(
      Network network,
      MetricsAggregator aggregator,
      boolean isInTimeOrder,
      int mostSeries,
      int mostRows) {
    if (network.loss() instanceof Loss.Linear) {
      return null;
    }
    List<LoggedSeries> worst =
        LoggedSeries.worst(
            aggregator.outcomes().stream().flatMap(agent -> agent.series().stream()),
            mostSeries + 1);
    int count = Math.min(mostSeries, worst.size());
    Scorer scorer = isInTimeOrder ? scorer(network, aggregator) : null;
    SeriesNames names = SeriesNames.of(network.schema());
    boolean isAmount = !network.loss().classifies();
    List<Series> shown = new ArrayList<>();
    for (LoggedSeries one : worst.subList(0, count)) {
      SeriesLog log = one.log();
      Losses losses =
          new Losses(
              log.mean(SeriesLog.Sum.LEARNER),
              log.mean(SeriesLog.Sum.CONSTANT),
              isAmount ? log.mean(SeriesLog.Sum.LAST_LABEL) : null,
              isAmount ? log.mean(SeriesLog.Sum.SEASONAL) : null);
      Rows rows = null;
      if (network.loss().outputs() == 1) {
        List<SeriesLog.Point> all = log.points();
        List<SeriesLog.Point> latest =
            all.subList(Math.max(0, all.size() - mostRows / count), all.size());
        rows = rows(latest, scorer == null ? List.of() : forecast(scorer, one, latest));
      }
      String name = StringUtils.abbreviate(names.shown(one.agent(), one.name()), LONGEST_NAME);
      shown.add(new Series(name, log.recentLabels(), losses, rows));
    }
    String label = Objects.toString(network.schema().fields().columns().label(), "");
    return new WorstSeries(
        Objects.toString(network.predictor().zone(), "UTC"),
        StringUtils.abbreviate(label, LONGEST_NAME),
        worst.size() > count,
        shown);
  }

  private static @Nullable Scorer scorer(Network network, MetricsAggregator aggregator) {
    PredictorSpec spec = network.predictor();
    if (!spec.forecasts() || network.loss().outputs() > 1 || aggregator.models().isEmpty()) {
      return null;
    }
    return new Scorer(ModelFile.of(network, aggregator));
  }

  /** Returns what {@code predict --ahead} would, as rows without labels. */
  private static List<SeriesLog.Point> forecast(
      Scorer scorer, LoggedSeries series, List<SeriesLog.Point> rows) {
    List<SeriesLog.Point> steps = new ArrayList<>();
    long last = rows.get(rows.size() - 1).number();
    try {
      scorer
          .forecastAhead(
              new SeriesNames.Place(series.agent(), series.name()),
              new Horizon(Math.min(MOST_STEPS, rows.size() / 2), 0))
          .stream()
          .flatMap(SeriesForecast::rows)
          .forEach(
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

  private static Rows rows(List<SeriesLog.Point> labelled, List<SeriesLog.Point> forecast) {
    boolean hasTimes = labelled.stream().allMatch(row -> row.time() != Sample.NO_TIME);
    List<SeriesLog.Point> rows = new ArrayList<>(labelled);
    forecast.stream().filter(row -> !hasTimes || row.time() != Sample.NO_TIME).forEach(rows::add);
    DoubleSummaryStatistics range =
        labelled.stream().mapToDouble(SeriesLog.Point::label).summaryStatistics();
    double spread = range.getMax() > range.getMin() ? range.getMax() - range.getMin() : 1;
    int decimals =
        Double.isFinite(spread) ? Math.max(0, (int) Math.ceil(Math.log10(LEVELS / spread))) : 0;
    boolean hasIntervals = rows.stream().anyMatch(row -> !Float.isNaN(row.lower()));
    return new Rows(
        labelled.get(0).number(),
        labelled.size(),
        hasTimes ? rows.stream().map(SeriesLog.Point::time).toList() : List.of(),
        labelled.stream().map(row -> rounded(row.label(), Integer.MAX_VALUE)).toList(),
        rows.stream().map(row -> rounded(row.prediction(), decimals)).toList(),
        hasIntervals
            ? rows.stream().map(row -> rounded(row.lower(), decimals)).toList()
            : List.of(),
        hasIntervals
            ? rows.stream().map(row -> rounded(row.upper(), decimals)).toList()
            : List.of());
  }

  private static @Nullable Double rounded(float value, int decimals) {
    if (!Float.isFinite(value)) {
      return null;
    }
    BigDecimal number = new BigDecimal(Float.toString(value));
    return number
        .setScale(Math.min(decimals, number.scale()), RoundingMode.HALF_EVEN)
        .doubleValue();
  }
}
