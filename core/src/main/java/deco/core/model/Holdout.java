package deco.core.model;

import static java.util.Objects.requireNonNull;

import deco.core.Input;
import deco.core.Sample;
import deco.core.agent.Simulator;
import deco.core.engine.Forecast;
import deco.core.engine.Forecaster;
import deco.core.engine.Forecasters;
import deco.core.engine.PredictorSpec;
import deco.core.engine.SeriesCounts;
import deco.core.engine.SeriesLog;
import deco.core.engine.SeriesTime;
import deco.core.engine.Steps;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Tally;
import deco.core.metrics.Totals;
import deco.core.plan.ExpertChoice;
import deco.core.plan.HoldoutSpan;
import deco.core.plan.Network;
import deco.core.plan.Recipe;
import deco.core.plan.SeriesNames;
import deco.core.rows.Columns;
import java.io.IOException;
import java.io.Serializable;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes a file's records beside a simulator. Up to the first held-out row the two have learned the
 * same, so only there does it fork the simulator. The fork learns the other rows that are kept, and
 * its model then forecasts the held-out ones.
 */
public final class Holdout {
  /**
   * The errors of the forecasts.
   *
   * @param byStepsAhead those of the rows that lie from so many steps ahead to under twice as many
   * @param withoutFeatures those of all rows if only their times and series are known; null if that
   *     is not tested
   */
  public record Result(
      HoldoutSpan span,
      Totals all,
      SortedMap<Long, Totals> byStepsAhead,
      @Nullable Totals withoutFeatures) {}

  private static final class Past {
    long labels;
    long ahead;
    double lastLabel;

    /** Under {@code aggregate}, the last step that is learned. */
    @Nullable Sample lastStep;
  }

  private final Network network;
  private final Cut cut;
  private final Map<SeriesKey, Past> series = new HashMap<>();
  private final List<Sample> heldOut = new ArrayList<>();
  private final @Nullable Steps steps;

  /** The run's simulator, or null if there is no run to follow. */
  private final @Nullable Simulator run;

  private @Nullable Simulator own;
  private double lastLabel;

  private Holdout(Network network, Cut cut, @Nullable Simulator run, @Nullable Simulator own) {
    this.network = network;
    this.cut = cut;
    steps = network.predictor().steps(network.dimension());
    this.run = run;
    this.own = own;
  }

  /** Follows a simulator, which must get each record after this has. */
  public static Holdout beside(Simulator run, Network network, Cut cut) {
    return new Holdout(network, cut, run, null);
  }

  /** Gives the kept records to a new simulator. */
  public static Holdout with(Simulator own, Network network, Cut cut) {
    return new Holdout(network, cut, null, own);
  }

  public void offer(Input input) throws IOException {
    if (!(input instanceof Sample row)) {
      return;
    }
    Past past = pastOf(row);
    if (cut.holdsOut(steps == null ? row : steps.atStart(row), past.labels)) {
      own = own == null ? requireNonNull(run).fork() : own;
      heldOut.add(row);
      return;
    }
    if (row.isLabelled()) {
      past.labels++;
      past.lastLabel = steps == null ? row.label() : addToLastStep(steps, past, row);
      lastLabel = past.lastLabel;
    }
    if (own != null) {
      own.offer(row);
    }
  }

  private static double addToLastStep(Steps steps, Past past, Sample row) {
    Map<Steps.Key, Sample> both = new HashMap<>();
    Sample last = past.lastStep == null ? null : steps.add(past.lastStep, both);
    Sample step = steps.add(row, both);
    past.lastStep = last == null || step.time() >= last.time() ? step : last;
    return past.lastStep.label();
  }

  /** To the forecaster, a row replaces an earlier one of its time. */
  private Collection<Sample> heldOutRows() {
    if (!ExpertChoice.isForecaster(network.settings())
        || !heldOut.stream().allMatch(Sample::hasTime)) {
      return heldOut;
    }
    Map<Steps.Key, Sample> latest = new LinkedHashMap<>();
    heldOut.stream()
        .filter(Sample::isLabelled)
        .forEach(row -> latest.put(new Steps.Key(row.agent(), row.series(), row.time()), row));
    return latest.values();
  }

  private boolean isExcluded(Sample row) {
    PredictorSpec spec = network.predictor();
    return row.hasTime() && spec.excluded().contains(SeriesTime.start(spec.zone()).local(row));
  }

  /** Returns the held-out rows as steps. A series' last label may be a 0 before the cut. */
  private List<Sample> heldOutSteps(Steps steps) {
    Map<Steps.Key, Sample> merged = new LinkedHashMap<>();
    heldOut.stream().filter(Sample::isLabelled).forEach(row -> steps.add(row, merged));
    List<Sample> before =
        series.values().stream().flatMap(past -> Stream.ofNullable(past.lastStep)).toList();
    long end = merged.values().stream().mapToLong(steps::end).max().orElse(cut.keptUntil());
    List<Sample> all = new ArrayList<>();
    for (Sample step : steps.complete(merged.values(), before, end)) {
      if (step.time() > cut.keptUntil()) {
        all.add(step.withWeight(1));
      } else {
        pastOf(step).lastLabel = 0;
      }
    }
    return all;
  }

  private Past pastOf(Sample row) {
    return series.computeIfAbsent(cut.seriesOf(row), unseen -> new Past());
  }

  /** Forecasts the held-out rows as {@code predict} would, after the last record. */
  public Result finish() {
    SortedMap<Long, Tally> byStepsAhead = new TreeMap<>();
    Tally all = new Tally(Totals.ZERO);
    Tally withoutFeatures = new Tally(Totals.ZERO);
    RowsAhead ahead =
        Recipe.of(network.settings()).hasForecaster() && network.predictor().forecasts()
            ? new RowsAhead(
                SeriesNames.of(network.schema()), new Columns(network.schema().toPredict()))
            : null;
    SeriesLog unread = new SeriesLog(1);
    Forecasters forecasters = forecasters();
    for (Sample row : steps == null ? heldOutRows() : heldOutSteps(steps)) {
      Past past = pastOf(row);
      Forecaster forecaster = cut.namesAgents() ? forecasters.of(row) : forecasters.general();
      Forecast forecast = forecaster.forecast(row, ++past.ahead);
      if (row.isLabelled() && !isExcluded(row)) {
        // A series that is held out whole has only the other series' labels to repeat.
        double last = past.labels == 0 ? lastLabel : past.lastLabel;
        all.charge(row, forecast, Double.NaN, last, unread);
        if (ahead != null) {
          Sample bare = ahead.of(row.agent(), row.series(), timeOf(row));
          withoutFeatures.charge(
              row, forecaster.forecast(bare, past.ahead), Double.NaN, last, unread);
        }
        byStepsAhead
            .computeIfAbsent(
                Long.highestOneBit(forecast.distance()), steps -> new Tally(Totals.ZERO))
            .charge(row, forecast, Double.NaN, last, unread);
      }
    }
    SortedMap<Long, Totals> bands = new TreeMap<>();
    byStepsAhead.forEach((steps, band) -> bands.put(steps, band.totals(0, SeriesCounts.ZERO)));
    return new Result(
        cut.span(),
        all.totals(0, SeriesCounts.ZERO),
        bands,
        ahead == null ? null : withoutFeatures.totals(0, SeriesCounts.ZERO));
  }

  private static @Nullable OffsetDateTime timeOf(Sample row) {
    return row.hasTime()
        ? Instant.ofEpochMilli(row.time()).atOffset(ZoneOffset.ofTotalSeconds(row.utcOffset()))
        : null;
  }

  private Forecasters forecasters() {
    MetricsAggregator learned = requireNonNull(own, "The file has changed").finish();
    own = null;
    return learned.forecasters();
  }

  /**
   * Says which rows of a file are held out.
   *
   * @param namesAgents whether the rows name their agents
   * @param keptRows for a span of rows, how many labelled rows of each series are learned
   * @param keptUntil for a span of time, the last time that is learned
   */
  public record Cut(
      HoldoutSpan span, boolean namesAgents, Map<SeriesKey, Long> keptRows, long keptUntil)
      implements Serializable {
    SeriesKey seriesOf(Sample row) {
      return SeriesKey.of(row, namesAgents);
    }

    /** Returns whether a row is held out, if its series has had so many labels before it. */
    boolean holdsOut(Sample row, long labels) {
      return span.rows() > 0
          ? labels >= keptRows.getOrDefault(seriesOf(row), Long.MAX_VALUE)
          : row.time() > keptUntil;
    }
  }
}
