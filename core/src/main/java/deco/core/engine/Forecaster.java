package deco.core.engine;

import deco.core.Sample;
import deco.core.linear.LinearModel;
import deco.core.linear.Task;
import deco.core.state.Part;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** One series of an exported {@link Engine}. It is immutable, so threads may share it. */
public interface Forecaster {
  /**
   * Returns the forecast for a row.
   *
   * @param ahead how many steps it lies after the last label, unless its time tells
   */
  Forecast forecast(Sample row, long ahead);

  /** Returns where the series stands. */
  SeriesTime time();

  /**
   * Returns whether the series has rows so many steps ahead. A store has none while it is closed.
   */
  default boolean hasRowsAt(long ahead) {
    return true;
  }

  /**
   * Returns whether the last label lay so far from its forecast that it was not taken at its word.
   */
  default boolean isLastLabelOdd() {
    return false;
  }

  /**
   * Returns a forecaster that does not remember a row which it has learned, to explain that row.
   */
  default Forecaster withoutRow(Sample row) {
    return this;
  }

  /** Makes the forecasters of one exported network. Threads may share it. */
  interface Loader {
    /** Makes that of one of an agent's series, from what {@link Engine#export} gave. */
    Forecaster series(AgentModel agent, List<Part> parts);

    /** Makes that for rows of no known series. */
    Forecaster shared(LinearModel model);

    /** Returns where a series stands. This may cost less than making its forecaster. */
    default SeriesTime time(AgentModel agent, List<Part> parts) {
      return series(agent, parts).time();
    }

    /**
     * Returns, for each part of the model by name, what leaves it out when these rows are
     * explained.
     */
    default Map<String, UnaryOperator<Forecaster>> ablations(List<Sample> rows) {
      return Map.of();
    }
  }

  /** Forecasts by a linear model alone, within bounds. It has no past. */
  record Linear(Task task, LinearModel model, Range range) implements Forecaster {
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
}
