package deco.cli.experiment;

import deco.jobs.report.Chart;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Named curves with their spread over seeds, which need not have their points at the same x. */
final class Curves {
  private static final Spread GAP = new Spread(Double.NaN, Double.NaN);

  private final Map<String, Map<Double, Spread>> bands = new LinkedHashMap<>();
  private final Map<String, Map<Double, Spread>> bounds = new LinkedHashMap<>();

  void add(String name, double x, Spread y) {
    bands.computeIfAbsent(name, unused -> new HashMap<>()).put(x, y);
  }

  /** Adds a bound for a point. Bounds lie far above, so they make the scale logarithmic. */
  void addBound(String name, double x, Spread y) {
    bounds.computeIfAbsent(name, unused -> new HashMap<>()).put(x, y);
  }

  Chart chart(String title, String xLabel, String yLabel) {
    List<Double> all =
        bands.values().stream()
            .flatMap(points -> points.keySet().stream())
            .sorted()
            .distinct()
            .toList();
    Chart chart = new Chart(title, xLabel, yLabel, Chart.column(all, x -> x));
    bands.forEach(
        (name, points) ->
            chart.band(
                name,
                Chart.column(all, x -> points.getOrDefault(x, GAP).mean()),
                Chart.column(all, x -> points.getOrDefault(x, GAP).deviation())));
    bounds.forEach(
        (name, points) ->
            chart
                .logY()
                .reference(name, Chart.column(all, x -> points.getOrDefault(x, GAP).mean())));
    return chart;
  }
}
