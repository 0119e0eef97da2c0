package deco.flink.metrics;

import deco.core.Rejection;
import deco.core.metrics.MetricsAggregator;
import deco.core.plan.Network;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.Serializable;
import java.time.Duration;
import java.util.function.Consumer;

/** Turns what the {@link MetricsOperator} knows into output records. */
public interface ResultPublisher<T> extends Serializable {
  /** Called before any other method, with where to send progress and warnings. */
  default void open(Consumer<JobEvent> events) {}

  /** Writes what a resumed job must know of what was published. */
  default void save(DataOutput out) throws IOException {}

  /** Reads that, after {@link #open}. */
  default void restore(DataInput in) throws IOException {}

  /** Returns whether {@link #status} should be called. */
  default boolean publishesStatus() {
    return false;
  }

  /** Publishes how the job is doing: every few seconds, and when it stops or finishes. */
  default void status(Heartbeat heartbeat, MetricsAggregator aggregator, Consumer<T> out) {}

  default void rejection(Rejection rejection, Consumer<T> out) {}

  /**
   * Publishes an entry of the aggregator's history, which every run of the same input reproduces.
   */
  default void milestone(MetricsAggregator aggregator, int index, Consumer<T> out) {}

  /** Publishes the latest totals. */
  default void latest(MetricsAggregator aggregator, Consumer<T> out) {}

  /** Publishes the models in the aggregator. */
  void models(Network network, MetricsAggregator aggregator, Consumer<T> out);

  /** Publishes the models of a run whose input has ended. */
  default void lastModels(Network network, MetricsAggregator aggregator, Consumer<T> out) {
    models(network, aggregator, out);
  }

  /** Returns how long a running job should wait after the last {@link #models} before the next. */
  default Duration pauseAfterModels() {
    return Duration.ZERO;
  }

  /** Publishes the result of a run whose input has ended. */
  default void end(Network network, MetricsAggregator aggregator, Consumer<T> out) {}
}
