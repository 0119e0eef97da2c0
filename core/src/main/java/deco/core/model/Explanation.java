package deco.core.model;

import deco.core.Sample;
import deco.core.engine.Forecaster;
import deco.core.engine.Forecasters;
import deco.core.engine.PredictorSpec;
import deco.core.metrics.MetricsAggregator;
import deco.core.paper.Vectors;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * What drives the predictions that a saved model serves for the next step. It is measured by asking
 * the model about recent rows, so it covers the experts as well as the shared weights.
 *
 * @param drivers the features that count most, in order
 * @param shares for the linear model and each expert, by name: how far the predictions move without
 *     it, as a share of all those moves. It is empty if none of them moves anything.
 */
public record Explanation(List<Drivers.Driver> drivers, Map<String, Double> shares) {
  public static final String LINEAR = "linear";
  private static final int MOST_ROWS = 256;

  /** The linear model's mean is taken over so many rows. */
  private static final int ROWS_OF_MEAN = 32;

  /** Measures the models that the agents last reported, unless they have kept no rows. */
  public static Optional<Explanation> of(PredictorSpec spec, MetricsAggregator aggregator) {
    List<Sample> rows =
        spread(
            aggregator.outcomes().stream().flatMap(agent -> agent.rows().stream()).toList(),
            MOST_ROWS);
    if (rows.isEmpty() || aggregator.models().isEmpty()) {
      return Optional.empty();
    }
    Forecasters forecasters = aggregator.forecasters();
    List<Probe> probes = rows.stream().map(row -> new Probe(forecasters, row)).toList();
    return Optional.of(
        new Explanation(
            new Drivers(probes, spec.features()).find(),
            shares(forecasters.ablations(spread(rows, ROWS_OF_MEAN)), probes)));
  }

  /** Returns at most so many of some items, evenly spaced. */
  static <T> List<T> spread(List<T> items, int most) {
    return Arrays.stream(spread(items.size(), most)).mapToObj(items::get).toList();
  }

  /** Returns the places of at most so many of some items, evenly spaced. */
  static int[] spread(int items, int most) {
    int[] places = new int[Math.min(items, most)];
    Arrays.setAll(places, i -> (int) ((long) i * items / places.length));
    return places;
  }

  private static Map<String, Double> shares(
      Map<String, UnaryOperator<Forecaster>> parts, List<Probe> probes) {
    Map<String, Double> moves = new LinkedHashMap<>();
    for (Probe probe : probes) {
      double[] served = probe.answer(UnaryOperator.identity());
      parts.forEach(
          (name, without) ->
              moves.merge(name, Vectors.distance(served, probe.answer(without)), Double::sum));
    }
    double total = moves.values().stream().mapToDouble(Double::doubleValue).sum();
    moves.replaceAll((name, move) -> move / total);
    return total > 0 ? moves : Map.of();
  }
}
