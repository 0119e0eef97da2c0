package deco.core.agent;

import deco.core.DetailedPrediction;
import deco.core.Prediction;
import deco.core.Prefetch;
import deco.core.Sample;
import deco.core.engine.Forecast;
import deco.core.engine.LoggedSeries;
import deco.core.engine.PredictorSpec;
import deco.core.engine.Series;
import deco.core.engine.SeriesCounts;
import deco.core.engine.SeriesLog;
import deco.core.linear.Amounts;
import deco.core.linear.ConstantPredictor;
import deco.core.linear.Task;
import deco.core.metrics.Comparisons;
import deco.core.metrics.Outcomes;
import deco.core.metrics.RecentRows;
import deco.core.metrics.Totals;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One agent's running totals, and the baselines that its loss is compared with. */
final class AgentMetrics {
  private final int agent;
  private final int agents;
  private final Task task;
  private final ConstantPredictor constant;
  private double lastLabel;
  private long samples;
  private double weight;
  private double totalLoss;
  private double constantLoss;
  private double lastLabelLoss;
  private long errors;
  private long bits;
  private long late;
  private long awaiting;
  private long expired;
  private long unlabelled;

  private long seasonal;
  private double seasonalLoss;
  private double lastLabelErrors;
  private long intervals;
  private long covered;
  private double aloneLoss;
  private long time = Sample.NO_TIME;
  private Outcomes outcomes;

  /** Null unless the model has experts that the report must try out. */
  private final @Nullable RecentRows recent;

  AgentMetrics(int agent, PredictorSpec spec, Task task, int agents) {
    this.agent = agent;
    this.agents = agents;
    this.task = task;
    outcomes = new Outcomes(task, agents);
    recent = spec.forecasts() ? new RecentRows(agents) : null;
    constant = task.newConstant();
  }

  /** Returns the outcomes, with the worst of these series. */
  Outcomes outcomes(Stream<LoggedSeries> series) {
    return outcomes.copy(
        recent == null ? List.of() : recent.rows(), LoggedSeries.toReport(series, agents));
  }

  /** Returns what the baselines predict now. It changes with the next label. */
  BaselineScores baselines(Sample row, Series series) {
    return new BaselineScores(
        constant.scores(), row.series() == null ? lastLabel : series.lastLabel());
  }

  /**
   * Charges the learner and the baselines for what they predicted, and returns the learner's
   * prediction.
   */
  DetailedPrediction record(
      Sample sample, long round, Forecast forecast, BaselineScores baselines, SeriesLog log) {
    double[] scores = forecast.scores();
    double label = sample.label();
    double suffered = task.loss(scores, label);
    weight += sample.weight();
    totalLoss += sample.weight() * suffered;
    aloneLoss +=
        sample.weight()
            * (forecast.alone() == scores ? suffered : task.loss(forecast.alone(), label));
    double ofConstant = task.loss(baselines.constant(), label);
    constantLoss += sample.weight() * ofConstant;
    double ofLast = Double.NaN;
    double ofSeason = Double.NaN;
    if (task instanceof Amounts amounts) {
      ofLast = amounts.scalar().value(baselines.lastLabel(), label);
      boolean hasSeason = !Double.isNaN(forecast.seasonal());
      lastLabelLoss += sample.weight() * ofLast;
      seasonal += hasSeason ? 1 : 0;
      ofSeason = hasSeason ? amounts.scalar().value(forecast.seasonal(), label) : ofLast;
      seasonalLoss += sample.weight() * ofSeason;
      intervals += Double.isNaN(forecast.lower()) ? 0 : 1;
      covered += forecast.lower() <= label && label <= forecast.upper() ? 1 : 0;
    } else {
      errors += task.likeliest(scores) == task.canonical(label) ? 0 : 1;
      lastLabelErrors += task.canonical(baselines.lastLabel()) == task.canonical(label) ? 0 : 1;
      outcomes.count(task, (int) task.canonical(label), (int) task.likeliest(scores));
    }
    double prediction = task.prediction(scores);
    outcomes.keep(prediction, task.canonical(label));
    time = sample.time();
    log.add(time, task.canonical(label), prediction, forecast.lower(), forecast.upper());
    log.charge(sample.weight(), suffered, ofConstant, ofLast, ofSeason);
    if (recent != null) {
      recent.offer(sample, samples);
    }
    return new DetailedPrediction(
        new Prediction(
            agent,
            samples++,
            round,
            sample.id(),
            prediction,
            label,
            suffered,
            sample.time(),
            task.probabilities(scores)),
        sample.series(),
        forecast.lower(),
        forecast.upper());
  }

  /** Gives the baselines a label, at the moment when the learner gets it. */
  void learn(Sample row) {
    constant.learn(row.label());
    lastLabel = row.series() == null ? row.label() : lastLabel;
  }

  void countBits(int messageBits) {
    bits += messageBits;
  }

  void countLate(int count) {
    late += count;
  }

  void countAwaiting(int change) {
    awaiting += change;
  }

  /** Counts a row without a label, and returns its prediction. */
  DetailedPrediction recordUnlabelled(Sample sample, long round, Forecast forecast) {
    unlabelled++;
    double[] scores = forecast.scores();
    return new DetailedPrediction(
        new Prediction(
            agent,
            -1,
            round,
            sample.id(),
            task.prediction(scores),
            Double.NaN,
            Double.NaN,
            sample.time(),
            task.probabilities(scores)),
        sample.series(),
        forecast.lower(),
        forecast.upper());
  }

  void countExpired() {
    expired++;
  }

  Totals totals(long round, SeriesCounts series) {
    return new Totals(
        round,
        samples,
        new Totals.Losses(weight, totalLoss, constantLoss, lastLabelLoss),
        errors,
        bits,
        late,
        awaiting,
        expired,
        unlabelled,
        new Comparisons(seasonal, seasonalLoss, lastLabelErrors, intervals, covered, aloneLoss),
        series,
        time);
  }

  void write(DataOutput out) throws IOException {
    totals(0, SeriesCounts.ZERO).write(out);
    writeBaselines(out);
    outcomes(Stream.empty()).write(out);
  }

  void writeBaselines(DataOutput out) throws IOException {
    constant.write(out);
    out.writeDouble(lastLabel);
  }

  void read(VersionedInput in) throws IOException {
    Totals totals = Totals.read(in, in.version());
    samples = totals.samples();
    weight = totals.losses().weight();
    totalLoss = totals.losses().learner();
    constantLoss = totals.losses().constant();
    lastLabelLoss = totals.losses().lastLabel();
    errors = totals.errors();
    bits = totals.bits();
    late = totals.late();
    awaiting = totals.awaiting();
    expired = totals.expired();
    unlabelled = totals.unlabelled();
    seasonal = totals.comparisons().seasonal();
    seasonalLoss = totals.comparisons().seasonalLoss();
    lastLabelErrors = totals.comparisons().lastLabelErrors();
    intervals = totals.comparisons().intervals();
    covered = totals.comparisons().covered();
    aloneLoss = totals.comparisons().aloneLoss();
    time = totals.time();
    readBaselines(in);
    if (in.version() >= 2) {
      Outcomes saved = Outcomes.read(in, in.version());
      outcomes = outcomes.goOnFrom(saved);
      if (recent != null) {
        recent.restore(saved.rows());
      }
    }
  }

  void readBaselines(VersionedInput in) throws IOException {
    constant.read(in);
    lastLabel = in.version() >= 2 ? in.readDouble() : 0;
  }

  /** See {@link Prefetch}. */
  long prefetch() {
    return bits + time + outcomes.prefetch() + constant.prefetch();
  }
}
