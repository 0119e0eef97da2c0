package deco.core.ensemble;

import deco.core.Sample;
import deco.core.engine.Engine;
import deco.core.engine.EngineSetup;
import deco.core.engine.Forecast;
import deco.core.engine.SeriesTable;
import deco.core.engine.SharedState;
import deco.core.linear.Task;
import deco.core.state.Part;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The engine of an agent with experts, bounds or intervals. The shared model's dense weights change
 * only between rounds, and its sparse weights and the series' experts after every label.
 */
final class EnsembleEngine implements Engine {
  private final Task task;
  private final Scopes scopes;
  private final SeriesTable<EnsembleSeries> table;

  /** Null unless the model forecasts, and labels are known as they come. */
  private final @Nullable Previews previews;

  EnsembleEngine(EnsembleSpec spec, EngineSetup setup, Scopes scopes, SeriesFactory series) {
    task = setup.task();
    this.scopes = scopes;
    table = new SeriesTable<>(setup.series(), series.kinds(scopes.models()));
    previews = spec.forecasts() && !setup.delaysLabels() ? new Previews() : null;
  }

  @Override
  public SharedState shared() {
    return scopes;
  }

  @Override
  public SeriesTable<EnsembleSeries> series() {
    return table;
  }

  @Override
  public void onQueued(Sample row) {
    if (previews != null) {
      previews.onQueued(row);
      table.onQueued(row);
    }
  }

  @Override
  public Forecast predict(Sample row, int ahead) {
    String name = table.nameOf(row);
    EnsembleSeries series = table.of(row);
    int steps = ahead;
    if (previews != null && isAhead(previews, name)) {
      series = previews.follow(name, () -> table.keptOrExpected(name));
      steps = previews.nextUnanswered(name);
    }
    series.ensemble().predictor().predict(row, steps, series.scratch());
    return series.ensemble().keep(series.scratch());
  }

  /** Returns whether a series has labels that wait, and is kept or will be. */
  private boolean isAhead(Previews waiting, @Nullable String name) {
    return waiting.hasLabels(name) && table.isKeptOrExpected(name);
  }

  @Override
  public void learn(Sample row, Forecast served, double weight) {
    EnsembleSeries series = table.of(row);
    series.ensemble().predictor().score(row, series.scratch());
    if (weight > 0) {
      series.ensemble().learnLate(row, served, series.scratch(), weight);
    }
  }

  @Override
  public Forecast play(Sample row, @Nullable Forecast served, double weight, long age, int batch) {
    EnsembleSeries series = table.of(row);
    Evidence scratch = series.scratch();
    // The sparse weights change as they learn, so the series looks at the model before that.
    Predictor predictor = series.ensemble().predictor();
    scopes.learn(row, age, weight / batch, scratch);
    Forecast forecast = served;
    if (forecast == null) {
      predictor.complete(row, 1, scratch);
      forecast = scratch.forecast(task, false);
      if (weight > 0) {
        series.ensemble().learn(row, scratch, weight);
      }
    } else if (weight > 0) {
      series.ensemble().learnLate(row, forecast, scratch, weight);
    }
    if (previews != null) {
      previews.onPlayed(row);
    }
    return forecast;
  }

  @Override
  public List<Part> export(@Nullable String name) {
    return previews != null && isAhead(previews, name)
        ? previews.peek(name, () -> table.keptOrExpected(name)).export()
        : Engine.super.export(name);
  }
}
