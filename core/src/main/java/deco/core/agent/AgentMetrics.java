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
import deco.core.linear.ConstantPredictor;
import deco.core.linear.Task;
import deco.core.metrics.Outcomes;
import deco.core.metrics.RecentRows;
import deco.core.metrics.Tally;
import deco.core.metrics.Totals;
import deco.core.state.Binary;
import deco.core.state.VersionedInput;
import java.io.DataInput;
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
  private Tally tally = new Tally(Totals.ZERO);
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
  Outcomes outcomes(Stream<LoggedSeries> series, boolean isLast) {
    return outcomes.copy(
        recent == null ? List.of() : recent.rows(), LoggedSeries.toReport(series, agents, isLast));
  }

  /** Returns what the baselines predict now. It changes with the next label. */
  Baselines baselines(Sample row, Series series) {
    return new Baselines(constant.scores(), row.series() == null ? lastLabel : series.lastLabel());
  }

  /**
   * Charges the learner and the baselines for what they predicted, and returns the learner's
   * prediction.
   */
  DetailedPrediction record(
      Sample sample, long round, Forecast forecast, Baselines baselines, Series series) {
    double label = task.canonical(sample.label());
    long index = tally.samples();
    boolean isUnusual =
        forecast.distribution() != null
            && tally.judge(sample, forecast, series.time().grid().millis());
    if (isUnusual) {
      outcomes.keepUnusual(sample, forecast.prediction());
    }
    double loss =
        tally.charge(
            sample,
            forecast,
            task.loss(baselines.constant(), sample.label()),
            baselines.lastLabel(),
            series.log());
    if (task.classifies()) {
      outcomes.count(forecast, (int) label, sample.weight());
    }
    DetailedPrediction detailed = detail(sample, index, round, forecast, loss, isUnusual);
    outcomes.keep(detailed.prediction().prediction(), label);
    if (recent != null) {
      recent.offer(sample, index);
    }
    return detailed;
  }

  /** Counts a row without a label, and returns its prediction. */
  DetailedPrediction recordUnlabelled(Sample sample, long round, Forecast forecast) {
    count(Totals.Sum.UNLABELLED, 1);
    return detail(sample, -1, round, forecast, Double.NaN, false);
  }

  private DetailedPrediction detail(
      Sample sample, long index, long round, Forecast forecast, double loss, boolean isUnusual) {
    return new DetailedPrediction(
        new Prediction(
            agent,
            index,
            round,
            sample.id(),
            forecast.prediction(),
            sample.label(),
            loss,
            sample.time(),
            forecast.probabilities()),
        sample.series(),
        forecast.lower(),
        forecast.upper(),
        isUnusual);
  }

  /** Gives the baselines a label, at the moment when the learner gets it. */
  void learn(Sample row) {
    constant.learn(row.label());
    lastLabel = row.series() == null ? row.label() : lastLabel;
  }

  void count(Totals.Sum sum, int change) {
    tally.add(sum, change);
  }

  Totals totals(long round, SeriesCounts series) {
    return tally.totals(round, series);
  }

  void write(DataOutput out) throws IOException {
    totals(0, SeriesCounts.ZERO).write(out);
    writeBaselines(out);
    outcomes(Stream.empty(), false).write(out);
  }

  void writeBaselines(DataOutput out) throws IOException {
    constant.write(out);
    out.writeDouble(lastLabel);
  }

  void read(VersionedInput in) throws IOException {
    tally = new Tally(Totals.read(in, in.version()));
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
    return tally.prefetch() + outcomes.prefetch() + constant.prefetch();
  }

  /** What the baselines predicted for a row. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  public record Baselines(double[] constant, double lastLabel) {
    Baselines copy() {
      return new Baselines(constant.clone(), lastLabel);
    }

    void write(DataOutput out) throws IOException {
      Binary.writeDoubles(out, constant);
      out.writeDouble(lastLabel);
    }

    static Baselines read(DataInput in) throws IOException {
      return new Baselines(Binary.readDoubles(in), in.readDouble());
    }
  }
}
