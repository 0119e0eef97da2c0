package deco.core.forecast;

import deco.core.Sample;
import deco.core.engine.Engine;
import deco.core.engine.Forecast;
import deco.core.engine.Forecaster;
import deco.core.engine.PredictorSpec;
import deco.core.engine.Revision;
import deco.core.engine.SeriesTable;
import deco.core.engine.SharedState;
import deco.core.state.Part;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The forecaster of one agent. A series without a label yet gets the linear model.
 *
 * <p>Labels are learned in their rounds. A row without a label and an export should know those that
 * still wait, so they get a copy of the series that has learned them, and that adds to no shared
 * sum.
 */
final class ForecastEngine implements Engine {
  /** A copy learns at most so many of the latest labels, so that a backlog costs little. */
  private static final int MOST_AHEAD = 256;

  private final PredictorSpec spec;
  private final Inputs inputs;
  private final PooledSums shared;
  private final SeriesTable<ForecastSeries> table;
  private final boolean looksAhead;
  private final Map<@Nullable String, Waiting> waiting = new HashMap<>();

  /**
   * A series' labels that wait for their rounds, and the copy that knows them once it was needed.
   */
  private static final class Waiting {
    final ArrayDeque<Sample> rows = new ArrayDeque<>(2);
    @Nullable ForecastSeries copy;
  }

  ForecastEngine(
      PredictorSpec spec,
      Inputs inputs,
      PooledSums shared,
      SeriesTable<ForecastSeries> table,
      boolean looksAhead) {
    this.spec = spec;
    this.inputs = inputs;
    this.shared = shared;
    this.table = table;
    this.looksAhead = looksAhead;
  }

  @Override
  public SharedState shared() {
    return shared;
  }

  @Override
  public SeriesTable<ForecastSeries> series() {
    return table;
  }

  @Override
  public void onQueued(Sample row) {
    if (looksAhead) {
      Waiting labels = waiting.computeIfAbsent(table.nameOf(row), name -> new Waiting());
      labels.rows.add(row);
      table.onQueued(row);
      if (labels.copy != null) {
        learn(labels.copy, row, reading());
      }
    }
  }

  @Override
  public void onUnlabelled(Sample row) {
    if (!row.hasTime() || inputs.count() == 0) {
      return;
    }
    table.forLabel(row);
    String name = table.nameOf(row);
    ForecastSeries series = table.find(name);
    if (series != null && series.expect(row)) {
      table.onChanged(row);
      Waiting labels = waiting.get(name);
      if (labels != null && labels.copy != null) {
        labels.copy.expect(row);
      }
    }
  }

  private List<Pool> reading() {
    return shared.pools().stream().map(Pool::readOnly).toList();
  }

  private static void learn(ForecastSeries series, Sample row, List<Pool> pools) {
    if (row.weight() > 0 && series.revise(row, pools) == Revision.NONE) {
      series.learn(row, pools);
    }
  }

  /** Returns a series as it will be once it has learned all that it has been given. */
  private ForecastSeries ahead(@Nullable String name, boolean keeps) {
    ForecastSeries series = table.keptOrExpected(name);
    if (series.isSettled() && !waiting.containsKey(name)) {
      return series;
    }
    Waiting labels = waiting.getOrDefault(name, new Waiting());
    ForecastSeries copy = labels.copy == null ? series.copy() : labels.copy;
    List<Pool> pools = reading();
    if (labels.copy == null) {
      labels.rows.stream()
          .skip(Math.max(0, labels.rows.size() - MOST_AHEAD))
          .sorted(Comparator.comparingLong(Sample::time))
          .forEach(row -> learn(copy, row, pools));
    }
    // Making it again is cheap for a few new labels, and very many series may have those.
    if (keeps && (labels.rows.size() > 2 || copy.isStale())) {
      labels.copy = copy;
      waiting.put(name, labels);
    }
    copy.settle(pools);
    return copy;
  }

  @Override
  public Forecast predict(Sample row, int ahead) {
    String name = table.nameOf(row);
    ForecastSeries series = table.isKeptOrExpected(name) ? ahead(name, true) : table.of(row);
    return series.model().knowsLabels()
        ? series.forecaster(shared.pools()).forecast(row, ahead)
        : linear(row, ahead);
  }

  private Forecast linear(Sample row, int ahead) {
    return new Forecaster.Linear(spec.task(), shared.linear().model(), spec.range())
        .forecast(row, ahead);
  }

  @Override
  public Revision revise(Sample row) {
    // The series that stands for all that are not kept has no past.
    ForecastSeries series = table.find(table.nameOf(row));
    Revision revision =
        series == null || row.weight() == 0 ? Revision.NONE : series.revise(row, shared.pools());
    if (revision != Revision.NONE) {
      stopWaiting(row);
    }
    return revision;
  }

  private void stopWaiting(Sample row) {
    Waiting labels = waiting.get(table.nameOf(row));
    if (labels != null) {
      labels.rows.removeFirstOccurrence(row);
      if (labels.rows.isEmpty()) {
        waiting.remove(table.nameOf(row));
      }
    }
  }

  @Override
  public void learn(Sample row, Forecast served, double weight) {
    learn(row);
  }

  private void learn(Sample row) {
    stopWaiting(row);
    ForecastSeries series = table.find(table.nameOf(row));
    if (series != null) {
      learn(series, row, shared.pools());
    }
  }

  @Override
  public Forecast play(Sample row, @Nullable Forecast served, double weight, long age, int batch) {
    ForecastSeries series = table.of(row);
    series.reach(row, shared.pools());
    ClockedModel model = series.model();
    Forecast forecast;
    if (served == null && model.knowsLabels()) {
      forecast =
          model.play(model.time().stepOf(row, 1), inputs.of(row), shared.pools(), () -> learn(row));
    } else {
      forecast = served == null ? linear(row, 1) : served;
      learn(row);
    }
    Forecast.Distribution spread = forecast.distribution();
    if (spread == null || !(spread.isUnusual(row.label()) || spread.hasUnusualFeature())) {
      shared.learn(row, age, weight / batch);
    }
    return forecast;
  }

  @Override
  public List<Part> export(@Nullable String name) {
    return table.isKeptOrExpected(name) ? ahead(name, false).export() : List.of();
  }
}
