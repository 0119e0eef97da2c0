package deco.core.engine;

import deco.core.Sample;
import deco.core.linear.LinearModel;
import deco.core.linear.Task;

/** Forecasts by a linear model alone, within bounds. It has no past. */
public record LinearForecaster(Task task, LinearModel model, Range range) implements Forecaster {
  @Override
  public Forecast forecast(Sample row, long ahead) {
    double[] scores = new double[task.outputs()];
    model.score(row, scores);
    scores[0] = range.clamp(scores[0]);
    return Forecast.of(task, scores, ahead);
  }

  @Override
  public SeriesTime time() {
    return SeriesTime.NONE;
  }
}
