package deco.core.agent;

import deco.core.Prefetch;
import deco.core.Sample;
import deco.core.engine.AgentModel;
import deco.core.engine.LoggedSeries;
import deco.core.plan.Network;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.stream.Stream;

/** Predicts and learns one agent's samples. A label is used only after its sample was predicted. */
sealed interface SampleProcessor permits BatchProcessor, LinearProcessor {
  static SampleProcessor of(
      Network network, Scopes scopes, AgentMetrics metrics, AgentContext context) {
    return network.predictor().isPlain()
            && !network.tracks()
            && network.time().labelDelay().isNone()
        ? new LinearProcessor(scopes, metrics, context)
        : new BatchProcessor(network, scopes, metrics, context);
  }

  SeriesTable series();

  /** Returns the logs of the series that are kept, as those of this agent. */
  Stream<LoggedSeries> logs(int agent);

  /** Returns the model, with the named series that have changed since it was last asked for. */
  AgentModel model();

  /** Notes a labelled sample that will wait for its round. */
  void onQueued(Sample sample);

  /** Predicts a row whose label is not known. */
  ServedPrediction serve(Sample sample, long round);

  /**
   * Takes a round's samples from the queue.
   *
   * @param age the rounds that the learner's state rests on
   * @param windowStart the event time that the round starts at, or {@link Sample#NO_TIME}
   */
  void play(SampleQueue queue, int count, long round, long age, long windowStart);

  void write(DataOutput out) throws IOException;

  void read(VersionedInput in) throws IOException;

  /** See {@link Prefetch}. */
  default long prefetch() {
    return 0;
  }
}
