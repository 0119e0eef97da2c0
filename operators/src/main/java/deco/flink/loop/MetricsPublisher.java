package deco.flink.loop;

import deco.core.Rejection;
import deco.core.agent.AgentGroup;
import deco.core.metrics.AgentReport;
import deco.core.metrics.ReaderStatus;
import deco.core.metrics.Report;
import deco.core.metrics.Totals;
import deco.flink.metrics.PublishingBudget;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;

/**
 * Reports one subtask's totals and models at intervals, to the metrics operator and as Flink
 * metrics.
 */
final class MetricsPublisher {
  private static final long TOTALS_MILLIS = 1_000;

  private final AgentGroup group;
  private final Outbox outbox;
  private final Subtask task;
  private final long modelMillis;
  private final boolean exportsLearned;
  private final boolean previews;
  private final Counter rejected;
  private final Counter wireBytes;
  private final PublishingBudget budget = new PublishingBudget(System.currentTimeMillis());
  private final Backlog backlog = new Backlog();
  private volatile Totals totals = Totals.ZERO;
  private volatile double recentLoss;
  private volatile long buffered;
  private boolean totalsAreStale = true;
  private boolean modelsAreStale = true;
  private boolean modelsAreDue;

  /** Whether what was learned has gone out since the last checkpoint. It is as large as one. */
  private boolean hasExported;

  private boolean learnedIsStale;
  private long lastTick;
  private String stall = "";
  private ReaderStatus reader = ReaderStatus.NONE;
  private boolean hasNewLabel;
  private long lastLabel;

  MetricsPublisher(Subtask task, AgentGroup group, Outbox outbox) {
    this.task = task;
    this.group = group;
    this.outbox = outbox;
    LoopConfig config = task.config();
    MetricGroup metrics = task.metrics();
    exportsLearned = config.transfer().exports();
    previews =
        config.network().predictor().forecasts()
            && config.network().time().labelDelay().isNone()
            && config.network().predictor().aggregation() == null;
    modelMillis = config.runtime().modelInterval().toMillis();
    rejected = metrics.counter("rejected");
    wireBytes = metrics.counter("wireBytes");
    metrics.gauge("round", () -> totals.rounds());
    metrics.gauge("samples", () -> totals.samples());
    metrics.gauge("meanLoss", () -> totals.meanLoss());
    metrics.gauge("recentLoss", () -> recentLoss);
    metrics.gauge("payloadBits", () -> totals.bits());
    metrics.gauge("bufferedSamples", () -> buffered);
    metrics.gauge("lateSamples", () -> totals.late());
    metrics.gauge("awaitingLabels", () -> totals.awaiting());
    metrics.gauge("expiredRecords", () -> totals.expired());
    metrics.gauge("keptSeries", () -> totals.series().kept());
    metrics.gauge("expiredSeries", () -> totals.series().expired());
    metrics.gauge("samplesPastSeriesLimit", () -> totals.series().unkeptSamples());
    metrics.gauge("expertResets", () -> totals.series().resets());
  }

  void refuse(Rejection rejection) {
    rejected.inc();
    totalsAreStale = true;
    task.reports().accept(new Report.Refusal(rejection));
  }

  /** Notes a change of the totals that leaves the models as they are. */
  void counted() {
    totalsAreStale = true;
  }

  void labelled() {
    hasNewLabel = true;
  }

  void played() {
    backlog.onPlayed();
    changed();
  }

  void changed() {
    totalsAreStale = true;
    modelsAreStale = true;
  }

  /**
   * Publishes when the clock passes a multiple of an interval, so that all subtasks do it together.
   * Models then wait for their budget, and for a burst of samples to be learned. Returns whether
   * something is left to publish.
   */
  boolean publishIfDue(long now, String nowStalled) {
    ReaderStatus nowRead = task.channel().readerStatus();
    long before = lastTick == 0 ? now : lastTick;
    long waiting = group.waitingSamples();
    totalsAreStale |= buffered != waiting || !stall.equals(nowStalled) || !reader.equals(nowRead);
    reader = nowRead;
    lastLabel = hasNewLabel ? now : lastLabel;
    hasNewLabel = false;
    buffered = waiting;
    stall = nowStalled;
    if (previews) {
      backlog.tick(now, group.isPlaying(), waiting);
    }
    modelsAreDue |=
        (modelsAreStale || (learnedIsStale && !hasExported))
            && now / modelMillis != before / modelMillis;
    boolean withModels =
        modelsAreDue && budget.pause(now) == 0 && backlog.state() != Backlog.State.BURST;
    if (withModels || (totalsAreStale && now / TOTALS_MILLIS != before / TOTALS_MILLIS)) {
      publish(withModels, withModels && !hasExported);
    }
    if (withModels) {
      budget.spend(now, System.currentTimeMillis());
    }
    lastTick = now;
    return modelsAreStale || totalsAreStale || learnedIsStale;
  }

  void onCheckpoint() {
    hasExported = false;
  }

  /** Publishes all, at a stop or at the end. */
  void publishAll() {
    publish(true, true);
  }

  private void publish(boolean withModels, boolean withLearned) {
    boolean knowsWaiting = backlog.state() != Backlog.State.LASTING;
    List<Totals> ofAgents = new ArrayList<>();
    for (int agent : group.numbers().toArray()) {
      AgentReport report =
          group.report(agent, withModels, withLearned && exportsLearned, knowsWaiting);
      task.reports()
          .accept(report.withPreviewed(previews && knowsWaiting ? group.waitingSamples(agent) : 0));
      ofAgents.add(report.totals());
    }
    hasExported |= withLearned;
    learnedIsStale = exportsLearned && !withLearned && (withModels || learnedIsStale);
    long bytes = outbox.takeBytes();
    wireBytes.inc(bytes);
    task.reports()
        .accept(
            new Report.SubtaskStatus(
                task.index(), bytes, group.waitingSamples(), stall, lastLabel, reader));
    Totals now = Totals.sum(ofAgents);
    recentLoss = now.samples() > totals.samples() ? now.since(totals).meanLoss() : recentLoss;
    totals = now;
    totalsAreStale = false;
    modelsAreStale = withModels ? !knowsWaiting : modelsAreStale;
    modelsAreDue &= !withModels;
  }
}
