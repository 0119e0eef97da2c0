package deco.core.forecast;

import deco.core.Sample;
import deco.core.engine.Engine;
import deco.core.engine.Forecast;
import deco.core.engine.Forecaster;
import deco.core.engine.PredictorSpec;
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
  private final PooledSums shared;
  private final SeriesTable<ForecastSeries> table;
  private final boolean looksAhead;
  private final Map<@Nullable String, Waiting> waiting = new HashMap<>();

  /**
   * A series' labels that wait for their rounds, and the copy that knows them once it was needed.
   */
  private static final class Waiting {
    final ArrayDeque<Sample> rows = new ArrayDeque<>(2);
    @Nullable ClockedModel copy;
  }

  ForecastEngine(
      PredictorSpec spec,
      PooledSums shared,
      SeriesTable<ForecastSeries> table,
      boolean looksAhead) {
    this.spec = spec;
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
        learnAhead(labels.copy, row);
      }
    }
  }

  private void learnAhead(ClockedModel copy, Sample row) {
    if (row.weight() > 0) {
      copy.learn(row, shared.pools().stream().map(pool -> Pool.reading(pool.prior())).toList());
    }
  }

  /** Returns a series with the labels that wait, or null if none does. */
  private @Nullable ClockedModel ahead(@Nullable String name, boolean keeps) {
    Waiting labels = waiting.get(name);
    if (labels == null || !table.isKeptOrExpected(name)) {
      return null;
    }
    if (labels.copy != null) {
      return labels.copy;
    }
    ClockedModel copy = table.keptOrExpected(name).copy();
    labels.rows.stream()
        .skip(Math.max(0, labels.rows.size() - MOST_AHEAD))
        .sorted(Comparator.comparingLong(Sample::time))
        .forEach(row -> learnAhead(copy, row));
    // Making it again is cheap for a few labels, and very many series may have those.
    labels.copy = keeps && labels.rows.size() > 2 ? copy : null;
    return copy;
  }

  @Override
  public Forecast predict(Sample row, int ahead) {
    ClockedModel copy = ahead(table.nameOf(row), true);
    return forecast(copy == null ? table.of(row).model() : copy, row, ahead);
  }

  private Forecast forecast(ClockedModel model, Sample row, int ahead) {
    if (model.time().hasBegun()) {
      return model.forecast(row, ahead, spec, shared.pools());
    }
    return new Forecaster.Linear(spec.task(), shared.linear().model(), spec.range())
        .forecast(row, ahead);
  }

  @Override
  public void learn(Sample row, Forecast served, double weight) {
    // The series that stands for all that are not kept has no past.
    ForecastSeries series = table.find(table.nameOf(row));
    if (series != null && weight > 0) {
      series.model().learn(row, shared.pools());
    }
  }

  @Override
  public Forecast play(Sample row, @Nullable Forecast served, double weight, long age, int batch) {
    Waiting labels = waiting.get(table.nameOf(row));
    if (labels != null && labels.rows.removeFirstOccurrence(row) && labels.rows.isEmpty()) {
      waiting.remove(table.nameOf(row));
    }
    return Engine.super.play(
        row, served == null ? forecast(table.of(row).model(), row, 1) : served, weight, age, batch);
  }

  @Override
  public List<Part> export(@Nullable String name) {
    ClockedModel copy = ahead(name, false);
    return copy == null
        ? Engine.super.export(name)
        : List.of(Fields.save(ForecastSeries.PART, copy::sync));
  }
}
