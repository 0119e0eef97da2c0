package deco.jobs.results;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import deco.core.engine.LoggedSeries;
import deco.core.engine.PredictorSpec;
import deco.core.engine.SeriesLog;
import deco.core.input.Texts;
import deco.core.metrics.MetricsAggregator;
import deco.core.model.Horizon;
import deco.core.model.ModelFile;
import deco.core.model.Scorer;
import deco.core.paper.Loss;
import deco.core.plan.Network;
import deco.core.plan.Schema;
import deco.core.plan.SeriesNames;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * The worst series with their latest rows and their forecasts, as fields of a page's details.
 *
 * @param seriesCount how many there are in all
 */
public record WorstSeries(
    @Nullable String timeZone, @Nullable String label, long seriesCount, List<Series> series) {
  static final WorstSeries NONE = new WorstSeries(null, null, 0, List.of());
  private static final int LONGEST_NAME = 200;

  /** One series, with the losses of its latest samples. With many classes it has no rows. */
  public record Series(
      String name,
      long samples,
      @JsonUnwrapped Losses losses,
      @JsonUnwrapped @Nullable SeriesRows rows) {}

  /**
   * Takes at most so many series, and so many labelled rows in all, and as many forecast ones. Only
   * rows that are in time order have a forecast.
   */
  static @Nullable WorstSeries of(
      JobConfig config,
      MetricsAggregator aggregator,
      boolean isInTimeOrder,
      int mostSeries,
      int mostRows) {
    Network network = config.network();
    if (network.loss() instanceof Loss.Linear) {
      return null;
    }
    List<LoggedSeries> all =
        aggregator.outcomes().stream().flatMap(agent -> agent.series().stream()).toList();
    List<LoggedSeries> worst = LoggedSeries.worst(all.stream(), mostSeries);
    Scorer scorer = isInTimeOrder ? scorer(network, aggregator) : null;
    Horizon ahead = config.settings().find(JobSettings.AHEAD).orElse(null);
    SeriesRows.Maker maker =
        new SeriesRows.Maker(
            scorer, ahead, network.predictor().zone(), mostRows / Math.max(1, worst.size()));
    SeriesNames names = SeriesNames.of(network.schema());
    boolean isAmount = !network.loss().classifies();
    List<Series> shown = new ArrayList<>();
    for (LoggedSeries one : worst) {
      SeriesLog log = one.log();
      Losses losses =
          new Losses(
              log.mean(SeriesLog.Sum.LEARNER),
              log.mean(SeriesLog.Sum.CONSTANT),
              isAmount ? log.mean(SeriesLog.Sum.LAST_LABEL) : null,
              isAmount ? log.mean(SeriesLog.Sum.SEASONAL) : null);
      SeriesNames.Place place = new SeriesNames.Place(one.agent(), one.name());
      SeriesRows rows = network.loss().outputs() == 1 ? maker.of(place, log.points()) : null;
      shown.add(new Series(nameOf(names, place), log.recentLabels(), losses, rows));
    }
    long unnamed = all.stream().filter(one -> one.name() == null).count();
    return new WorstSeries(
        shown.stream()
            .map(Series::rows)
            .filter(Objects::nonNull)
            .map(SeriesRows::timeZone)
            .findFirst()
            .orElse(Objects.toString(network.predictor().zone(), "UTC")),
        labelOf(network.schema()),
        Math.max(all.size(), unnamed + aggregator.now().totals().series().kept()),
        shown);
  }

  static String nameOf(SeriesNames names, SeriesNames.Place place) {
    return shown(names.shown(place.agent(), place.series()));
  }

  static String labelOf(Schema schema) {
    return shown(Objects.toString(schema.fields().columns().label(), ""));
  }

  private static String shown(String name) {
    return Texts.plain(StringUtils.abbreviateMiddle(name, "...", LONGEST_NAME));
  }

  private static @Nullable Scorer scorer(Network network, MetricsAggregator aggregator) {
    PredictorSpec spec = network.predictor();
    if (!spec.forecasts() || network.loss().outputs() > 1 || aggregator.models().isEmpty()) {
      return null;
    }
    return new Scorer(ModelFile.of(network, aggregator));
  }
}
