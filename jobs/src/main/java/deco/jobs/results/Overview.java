package deco.jobs.results;

import static java.util.Objects.requireNonNullElse;

import deco.jobs.report.Chart;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the report and the live page have in common. Their templates call its methods.
 *
 * @param agents the first of the {@code agentCount}, which are shown if there are no series
 */
public record Overview(
    long samples, Measures measures, Details details, int agentCount, List<Slice> agents) {
  /**
   * A baseline with so many times the loss of the learner and of the best one would flatten both
   * lines.
   */
  private static final double FAR_OFF = 3;

  private static final int ROWS_IN_TABLE = 30;

  /** The chart of the losses, and the baselines that are too far off to be in it. */
  record RecentError(Chart chart, String lossName, List<String> farOff) {}

  /** The first rows of a table of series or agents. */
  record Table(List<Line> lines, boolean isOfSeries, boolean hasMore) {}

  record Line(String name, long samples, Losses losses) {
    private double best() {
      return losses.best().map(Losses.Baseline::loss).orElse(Double.NaN);
    }

    double excess() {
      return losses.meanLoss() - best();
    }

    String difference() {
      return Standing.difference(losses.meanLoss(), best()).replace("close to", "close");
    }

    boolean isBehind() {
      return Standing.isBehind(losses.meanLoss(), best());
    }
  }

  /** A status without details has its losses as its history. */
  public static Overview of(Status status) {
    Details details =
        requireNonNullElse(
            status.details(), new Details(null, null, null, null, status.history(), null, null));
    return new Overview(
        status.samples(), status.measures(), details, status.agentCount(), status.agents());
  }

  WorstSeries worst() {
    return requireNonNullElse(details.worst(), WorstSeries.NONE);
  }

  public SeriesPicker picker() {
    return SeriesPicker.of(worst());
  }

  private ZoneId zone() {
    return ZoneId.of(requireNonNullElse(worst().timeZone(), "UTC"));
  }

  @Nullable RecentError recentError() {
    List<Slice> points = details.losses();
    if (points.isEmpty()) {
      return null;
    }
    List<Long> times = points.stream().map(Slice::time).filter(Objects::nonNull).toList();
    boolean isDated =
        times.size() == points.size() && times.equals(times.stream().sorted().distinct().toList());
    double[] x =
        isDated
            ? Chart.column(times, time -> SeriesRows.local(time, zone()) / 1000.0)
            : Chart.column(points, Slice::samples);
    double warmUp = Standing.WARM_UP * points.get(points.size() - 1).samples();
    int settled =
        (int)
            Math.max(
                Math.min(1, points.size() - 1),
                points.stream().filter(point -> point.samples() < warmUp).count());
    ToDoubleFunction<double[]> mean =
        losses -> Arrays.stream(losses).skip(settled).average().orElseThrow();
    List<Losses> losses =
        points.stream().map(point -> point.losses().within(measures.losses())).toList();
    double[] learner = Chart.column(losses, Losses::meanLoss);
    Map<String, double[]> baselines = Losses.columns(losses);
    double best = baselines.values().stream().mapToDouble(mean).min().orElse(0);
    double near = FAR_OFF * Math.max(mean.applyAsDouble(learner), best);
    Chart chart =
        new Chart("", isDated ? "time (" + zone() + ")" : "samples", "mean loss", x)
            .scaledFrom(x[settled])
            .line("learner", learner);
    List<String> farOff = new ArrayList<>();
    baselines.forEach(
        (name, column) -> {
          if (near > 0 && mean.applyAsDouble(column) > near) {
            farOff.add(name);
          } else {
            chart.reference(name, column);
          }
        });
    return new RecentError(
        isDated ? chart.dated() : chart, requireNonNullElse(details.loss(), "loss"), farOff);
  }

  Table table() {
    List<WorstSeries.Series> series = worst().series();
    Losses whole = measures.losses();
    Stream<Line> all =
        series.isEmpty()
            ? agents.stream()
                .map(
                    one ->
                        new Line(
                            String.valueOf(one.agent()), one.samples(), one.losses().within(whole)))
            : series.stream()
                .map(one -> new Line(one.name(), one.samples(), one.losses().within(whole)));
    List<Line> lines = all.filter(line -> line.samples > 0).limit(ROWS_IN_TABLE).toList();
    long count = series.isEmpty() ? agentCount : Math.max(series.size(), worst().seriesCount());
    return new Table(lines, !series.isEmpty(), count > lines.size());
  }

  /** Returns the samples of the model whose drivers are shown, if it is not the latest. */
  @Nullable Long explainedEarlier() {
    Long explained = details.explainedSamples();
    return explained != null && explained > 0 && explained < samples ? explained : null;
  }
}
