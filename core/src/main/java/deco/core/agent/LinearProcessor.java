package deco.core.agent;

import deco.core.DetailedPrediction;
import deco.core.Sample;
import deco.core.engine.AgentModel;
import deco.core.engine.LoggedSeries;
import deco.core.ensemble.Evidence;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The processor of an agent that predicts by its linear model alone, as the paper's learners do.
 * Its series then learn nothing, so a thread's agents share one table and one ensemble, and each
 * keeps only its log. With thousands of agents, what a round reads of each decides its time.
 *
 * <p>It predicts what a {@link BatchProcessor} would, and saves the same form.
 */
final class LinearProcessor implements SampleProcessor {
  private final Scopes scopes;
  private final AgentMetrics metrics;
  private final Consumer<DetailedPrediction> predictions;
  private final SeriesTable common;
  private final WeightNormalizer weights = new WeightNormalizer();
  private final Series own;

  LinearProcessor(Scopes scopes, AgentMetrics metrics, AgentContext context) {
    this.scopes = scopes;
    this.metrics = metrics;
    predictions = context.outputs().predictions();
    common = context.series().commonTable();
    own = context.series().full().around(common.own().ensemble());
  }

  @Override
  public SeriesTable series() {
    return common;
  }

  @Override
  public Stream<LoggedSeries> logs(int agent) {
    return Stream.of(new LoggedSeries(agent, null, own.log()));
  }

  @Override
  public AgentModel model() {
    return new AgentModel(scopes.widest().model().copy(), scopes.export(), new TreeMap<>());
  }

  @Override
  public void onQueued(Sample sample) {}

  @Override
  public ServedPrediction serve(Sample sample, long round) {
    Evidence scratch = own.scratch();
    scopes.widest().score(sample, scratch.raw());
    own.ensemble().predictor().complete(sample, 1, scratch);
    predictions.accept(metrics.recordUnlabelled(sample, round, scratch));
    return own.keep(round, metrics.baselines(sample, own));
  }

  @Override
  public void play(SampleQueue queue, int count, long round, long age, long windowStart) {
    Evidence scratch = own.scratch();
    for (int i = 0; i < count; i++) {
      QueuedSample queued = queue.remove();
      Sample sample = queued.sample();
      scopes.widest().learn(sample, age, weights.normalize(sample.weight()) / count, scratch.raw());
      ServedPrediction served = queued.servedWith(scratch.raw().length);
      if (served == null) {
        own.ensemble().predictor().complete(sample, 1, scratch);
        predictions.accept(
            metrics.record(sample, round, scratch, metrics.baselines(sample, own), own.log()));
      } else {
        predictions.accept(
            metrics.record(
                sample, served.round(), served.evidence(), served.baselines(), own.log()));
      }
      metrics.learn(sample);
      own.setLastLabel(sample.label());
    }
  }

  @Override
  public void write(DataOutput out) throws IOException {
    weights.write(out);
    QueuedSample.writeAll(out, List.of());
    own.write(out);
    common.writeCounts(out);
  }

  @Override
  public void read(VersionedInput in) throws IOException {
    if (in.version() >= 2) {
      weights.read(in);
      QueuedSample.readAll(
          in,
          delayed -> {
            throw new IllegalStateException("A job without label-delay cannot have delayed labels");
          });
      own.read(in);
      common.readCounts(in);
    }
  }

  @Override
  public long prefetch() {
    return own.log().prefetch() + weights.prefetch();
  }
}
