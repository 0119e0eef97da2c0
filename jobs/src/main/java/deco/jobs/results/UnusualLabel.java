package deco.jobs.results;

import deco.core.engine.SeriesTime;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Outcomes;
import deco.core.plan.Network;
import deco.core.plan.SeriesNames;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One of the labels that lay furthest out.
 *
 * @param time on the series' own clock
 */
public record UnusualLabel(String series, @Nullable String time, double label, double prediction) {
  static List<UnusualLabel> worst(Network network, MetricsAggregator aggregator) {
    SeriesNames names = SeriesNames.of(network.schema());
    SeriesTime clock = SeriesTime.start(network.predictor().zone());
    return Outcomes.Unusual.worst(
            aggregator.outcomes().stream().flatMap(one -> one.unusual().stream()))
        .stream()
        .map(
            one ->
                new UnusualLabel(
                    names.shown(one.row().agent(), one.row().series()),
                    one.row().hasTime() ? clock.inWords(one.row()) : null,
                    one.row().label(),
                    one.prediction()))
        .toList();
  }
}
