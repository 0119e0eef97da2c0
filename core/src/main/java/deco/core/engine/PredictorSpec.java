package deco.core.engine;

import deco.core.input.Holidays;
import deco.core.linear.DenseFeatures;
import deco.core.linear.Task;
import deco.core.paper.Loss;
import java.io.Serializable;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/**
 * What is asked of an engine's predictions.
 *
 * @param zone whose clock the seasons follow; if null, that of each row
 * @param interval the share of labels that intervals should cover, or 0 for no intervals
 * @param tracks whether an agent adds to the shared model from its own labels
 * @param forecasts whether there are series, and a prediction depends on how far ahead its row is
 * @param excluded the times whose labels are not learned
 */
public record PredictorSpec(
    Loss loss,
    DenseFeatures features,
    @Nullable ZoneId zone,
    double interval,
    Range range,
    boolean tracks,
    boolean forecasts,
    TimeSpans excluded,
    @Nullable Aggregation aggregation,
    @Nullable Holidays holidays)
    implements Serializable {
  public Task task() {
    return Task.of(loss);
  }

  /** Returns the steps of {@code aggregate} for rows of so many features, or null without it. */
  public @Nullable Steps steps(int dimension) {
    return aggregation == null ? null : new Steps(aggregation, zone, dimension);
  }

  public boolean hasIntervals() {
    return interval > 0;
  }

  /** Returns whether an agent's model is just the shared one, or that with a correction. */
  public boolean isPlain() {
    return !forecasts && !hasIntervals() && range.equals(Range.ANY);
  }
}
