package deco.core.agent;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import deco.core.DetailedPrediction;
import deco.core.Sample;
import deco.core.engine.AgentModel;
import deco.core.engine.LoggedSeries;
import deco.core.ensemble.Evidence;
import deco.core.ensemble.Predictor;
import deco.core.plan.LabelDelay;
import deco.core.plan.Network;
import deco.core.state.Part;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The processor of an agent with experts, bounds, intervals or delayed labels. A label is used at
 * once, or under {@code label-delay} when its time has come. The shared model's dense weights
 * change only between rounds, and its sparse weights and the series' experts after every label.
 */
final class BatchProcessor implements SampleProcessor {
  private final Scopes scopes;
  private final double[] unusedScores;
  private final AgentMetrics metrics;
  private final Consumer<DetailedPrediction> predictions;
  private final SeriesTable table;

  /** Null unless the model forecasts, and labels are known as they come. */
  private final @Nullable Previews previews;

  private final LabelDelay delay;
  private final WeightNormalizer weights = new WeightNormalizer();

  /** Samples that were predicted, and whose labels count as not yet known. */
  private final Queue<QueuedSample> delayed;

  /** How many of those each series has. */
  private final Map<@Nullable String, Integer> delayedOfSeries = new HashMap<>();

  private record Weighted(Sample sample, double weight) {}

  BatchProcessor(Network network, Scopes scopes, AgentMetrics metrics, AgentContext context) {
    this.scopes = scopes;
    unusedScores = new double[network.loss().outputs()];
    this.metrics = metrics;
    predictions = context.outputs().predictions();
    table = new SeriesTable(network.pipeline().series(), context.series(), scopes.models());
    delay = network.time().labelDelay();
    previews = network.predictor().forecasts() && delay.isNone() ? new Previews() : null;
    // Ordered by time, a sample with a wild timestamp does not hold back the labels after it.
    delayed =
        delay.millis() == 0
            ? new ArrayDeque<>(0)
            : new PriorityQueue<>(Comparator.comparingLong(QueuedSample::time));
  }

  @Override
  public SeriesTable series() {
    return table;
  }

  @Override
  public Stream<LoggedSeries> logs(int agent) {
    return table.logs(agent);
  }

  @Override
  public AgentModel model() {
    SortedMap<String, List<Part>> changed = new TreeMap<>();
    table.takeUnpublished().forEach(name -> changed.put(name, export(name)));
    return new AgentModel(
        scopes.widest().model().copy(),
        Stream.concat(export(null).stream(), scopes.export().stream()).toList(),
        changed);
  }

  private List<Part> export(@Nullable String name) {
    Series series = table.find(name);
    if (previews != null && isAhead(previews, name)) {
      series = previews.peek(name, () -> table.keptOrExpected(name));
    }
    return series == null ? List.of() : series.ensemble().export();
  }

  /** Returns whether a series has labels that wait, and is kept or will be. */
  private boolean isAhead(Previews waiting, @Nullable String name) {
    return waiting.hasLabels(name) && table.isKeptOrExpected(name);
  }

  @Override
  public void onQueued(Sample sample) {
    if (previews == null) {
      return;
    }
    previews.onQueued(sample);
    String name = table.nameOf(sample);
    if (name != null) {
      table.onQueued(name);
    }
  }

  @Override
  public ServedPrediction serve(Sample sample, long round) {
    String name = table.nameOf(sample);
    Series learned = table.find(name);
    Series series = learned == null ? table.others() : learned;
    Series current = series;
    int ahead;
    if (previews != null && isAhead(previews, name)) {
      current = previews.follow(name, () -> table.keptOrExpected(name));
      ahead = previews.nextUnanswered(name);
    } else {
      ahead = series.nextUnanswered();
    }
    current.ensemble().predictor().forecast(sample, ahead, current.scratch());
    predictions.accept(metrics.recordUnlabelled(sample, round, current.scratch()));
    return current.keep(round, metrics.baselines(sample, series));
  }

  @Override
  public void play(SampleQueue queue, int count, long round, long age, long windowStart) {
    if (!delay.isNone()) {
      playDelayed(queue, count, round, age, windowStart);
      return;
    }
    for (int i = 0; i < count; i++) {
      QueuedSample queued = queue.remove();
      Sample sample = queued.sample();
      Series series = table.forLabel(sample);
      Evidence scratch = series.scratch();
      double weight = weights.normalize(sample.weight());
      // The sparse weights change as they learn, so the series looks at the model before that.
      Predictor predictor = series.ensemble().predictor();
      scopes.learn(sample, age, weight / count, scratch, unusedScores);
      ServedPrediction served = queued.servedWith(unusedScores.length);
      if (served == null) {
        predictor.complete(sample, 1, scratch);
        predictions.accept(
            metrics.record(
                sample, round, scratch, metrics.baselines(sample, series), series.log()));
      } else {
        predictions.accept(
            metrics.record(
                sample, served.round(), served.evidence(), served.baselines(), series.log()));
      }
      learnPrivately(series, sample, served, weight);
      if (previews != null) {
        previews.onPlayed(sample);
      }
    }
  }

  /**
   * The scratch space has the shared model's scores, and without {@code served} the whole evidence.
   */
  private void learnPrivately(
      Series series, Sample sample, @Nullable ServedPrediction served, double weight) {
    metrics.learn(sample);
    if (weight > 0 && served == null) {
      series.ensemble().learn(sample, series.scratch(), weight);
    } else if (weight > 0 && served != null) {
      series.ensemble().learnLate(sample, served.evidence(), series.scratch(), weight);
    }
    table.onLearned(series, sample);
  }

  private void playDelayed(SampleQueue queue, int count, long round, long age, long windowStart) {
    List<Weighted> known = new ArrayList<>();
    reveal(windowStart, known);
    for (int i = 0; i < count; i++) {
      Sample sample = queue.remove().sample();
      reveal(sample.time(), known);
      Series series = requireNonNullElseGet(table.find(table.nameOf(sample)), table::others);
      series.ensemble().predictor().forecast(sample, countDelayed(sample, 1), series.scratch());
      BaselineScores baselines = metrics.baselines(sample, series);
      predictions.accept(metrics.record(sample, round, series.scratch(), baselines, series.log()));
      delayed.add(new QueuedSample(sample, series.keep(round, baselines), sample.time()));
      reveal(Sample.NO_TIME, known);
    }

    known.forEach(
        next ->
            scopes.learn(
                next.sample(),
                age,
                next.weight() / known.size(),
                table.own().scratch(),
                unusedScores));
  }

  /** Changes the count of a series' delayed samples, and returns it. */
  private int countDelayed(Sample sample, int change) {
    return requireNonNullElse(
        delayedOfSeries.merge(table.nameOf(sample), change, (a, b) -> a + b == 0 ? null : a + b),
        0);
  }

  /** Makes the labels known whose delay is over. */
  private void reveal(long now, List<Weighted> known) {
    while (delay.millis() == 0
        ? delayed.size() > delay.rows()
        : !delayed.isEmpty() && delayed.element().time() + delay.millis() <= now) {
      QueuedSample next = delayed.remove();
      Sample sample = next.sample();
      countDelayed(sample, -1);
      double weight = weights.normalize(sample.weight());
      Series series = table.forLabel(sample);
      series.ensemble().predictor().score(sample, series.scratch());
      learnPrivately(series, sample, next.servedWith(unusedScores.length), weight);
      known.add(new Weighted(sample, weight));
    }
  }

  @Override
  public void write(DataOutput out) throws IOException {
    weights.write(out);
    QueuedSample.writeAll(out, delayed);
    table.write(out);
  }

  @Override
  public void read(VersionedInput in) throws IOException {
    if (in.version() >= 2) {
      weights.read(in);
      QueuedSample.readAll(in, delayed::add);
      delayed.forEach(queued -> countDelayed(queued.sample(), 1));
      table.read(in);
    }
  }
}
