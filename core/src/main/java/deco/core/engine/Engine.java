package deco.core.engine;

import deco.core.Sample;
import deco.core.state.Part;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one agent does with its samples. The agent decides when: it queues samples, joins late
 * labels, plays rounds and keeps the totals. {@code EngineContractTest} holds every engine to the
 * rules below.
 *
 * <p>An engine's state is its {@link #shared} state and its {@link #series}, and the agent saves
 * both. Only labels whose round has come may change them, so that results do not depend on timing.
 */
public interface Engine {
  /** Returns the sums that gossip carries. */
  SharedState shared();

  /** Returns what the agent keeps to itself. */
  SeriesTable<?> series();

  /**
   * Notes a labelled row that will wait for its round. Forecasts and exports may use it at once.
   */
  default void onQueued(Sample row) {}

  /** Notes a row without a label. Only forecasts of rows without labels may depend on it. */
  default void onUnlabelled(Sample row) {}

  /**
   * Takes a labelled row whose round has come, if it is no new sample. Otherwise this changes
   * nothing, and the row must be played.
   */
  default Revision revise(Sample row) {
    return Revision.NONE;
  }

  /**
   * Predicts a row, and changes nothing.
   *
   * @param ahead how many steps it lies after its series' last label, unless its time tells
   */
  Forecast predict(Sample row, int ahead);

  /**
   * Teaches a label to its series. The shared state gets it apart from this.
   *
   * @param served what {@link #predict} gave for the row, perhaps long ago
   */
  void learn(Sample row, Forecast served, double weight);

  /**
   * Plays a row whose round has come, and returns the forecast that it is charged for, which holds
   * until the next call. An engine may override this to do the same in one pass.
   *
   * @param served null unless the row was predicted before its label came
   * @param age the rounds that the shared state rests on
   * @param batch how many rows the round has
   */
  default Forecast play(Sample row, @Nullable Forecast served, double weight, long age, int batch) {
    Forecast forecast = served == null ? predict(row, 1) : served;
    learn(row, forecast, weight);
    shared().learn(row, age, weight / batch);
    return forecast;
  }

  /**
   * Returns the parts that make a {@link Forecaster} which predicts a series as this engine now
   * does. There are none for a series that has ended.
   *
   * @param name null for the agent's own series
   */
  default List<Part> export(@Nullable String name) {
    return series().export(name);
  }
}
