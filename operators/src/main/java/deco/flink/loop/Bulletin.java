package deco.flink.loop;

import deco.core.Rejection;
import deco.core.agent.Cohort;
import deco.core.metrics.Report;
import deco.core.metrics.Tally;
import deco.core.metrics.Totals;
import deco.core.network.Network;
import java.util.List;
import java.util.function.Consumer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;

/** Reports one subtask's totals and models by the clock, to the observer and as Flink metrics. */
final class Bulletin {
  private static final long TOTALS_MILLIS = 1_000;

  private final Cohort cohort;
  private final Outbox outbox;
  private final Consumer<Report> reports;
  private final long modelMillis;
  private final Counter rejected;
  private final Counter wireBytes;
  private volatile Totals totals = Totals.ZERO;
  private volatile double recentLoss;
  private volatile long buffered;
  private boolean totalsAreStale = true;
  private boolean modelsAreStale = true;
  private long lastTick;

  Bulletin(
      Network network,
      Cohort cohort,
      Outbox outbox,
      Consumer<Report> reports,
      MetricGroup metrics) {
    this.cohort = cohort;
    this.outbox = outbox;
    this.reports = reports;
    modelMillis = network.modelInterval().toMillis();
    rejected = metrics.counter("rejected");
    wireBytes = metrics.counter("wireBytes");
    metrics.gauge("round", () -> totals.rounds());
    metrics.gauge("samples", () -> totals.samples());
    metrics.gauge("meanLoss", () -> totals.meanLoss());
    metrics.gauge("recentLoss", () -> recentLoss);
    metrics.gauge("payloadBits", () -> totals.bits());
    metrics.gauge("bufferedSamples", () -> buffered);
  }

  void refuse(Rejection rejection) {
    rejected.inc();
    totalsAreStale = true;
    reports.accept(new Report.Refusal(rejection));
  }

  void changed() {
    totalsAreStale = true;
    modelsAreStale = true;
  }

  /**
   * Publishes when the clock passes a multiple of an interval, so that all subtasks do it together.
   * Returns whether something is left to publish.
   */
  boolean publishIfDue(long now) {
    long before = lastTick == 0 ? now : lastTick;
    buffered = cohort.numbers().mapToLong(cohort::waitingSamples).sum();
    boolean withModels = modelsAreStale && now / modelMillis != before / modelMillis;
    if (withModels || (totalsAreStale && now / TOTALS_MILLIS != before / TOTALS_MILLIS)) {
      publish(withModels);
    }
    lastTick = now;
    return modelsAreStale || totalsAreStale;
  }

  void publish(boolean withModels) {
    List<Tally> tallies =
        cohort.numbers().mapToObj(agent -> cohort.tally(agent, withModels)).toList();
    tallies.forEach(reports);
    long bytes = outbox.takeBytes();
    wireBytes.inc(bytes);
    reports.accept(new Report.Traffic(bytes));
    Totals now = Totals.sum(tallies.stream().map(Tally::totals).toList());
    recentLoss = now.samples() > totals.samples() ? now.since(totals).meanLoss() : recentLoss;
    totals = now;
    totalsAreStale = false;
    modelsAreStale &= !withModels;
  }
}
