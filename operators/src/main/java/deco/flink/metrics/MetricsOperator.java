package deco.flink.metrics;

import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.metrics.AgentReport;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Progress;
import deco.core.metrics.Report;
import deco.core.plan.Fingerprint;
import deco.core.plan.Network;
import deco.core.state.VersionedInput;
import deco.flink.wire.SavedState;
import java.util.BitSet;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/** Adds up the reports of all agents in one subtask, and passes the results to a publisher. */
public final class MetricsOperator<T> extends AbstractStreamOperator<T>
    implements OneInputStreamOperator<Report, T> {
  private static final long serialVersionUID = 1;

  /**
   * Subtasks report at about the same moment. Publishing waits this long after the first report.
   */
  private static final long GATHER_MILLIS = 200;

  private final ResultPublisher<T> publisher;

  /** The agents whose models have come since the last were published. */
  private final BitSet newModels = new BitSet();

  private Network network;

  private transient @Nullable ListState<byte[]> saved;
  private transient @Nullable ListState<byte[]> savedByPublisher;
  private transient @Nullable MetricsAggregator aggregator;
  private transient @Nullable Progress published;
  private transient boolean isGathering;

  private transient boolean hasNewRefusals;
  private transient boolean isStopping;
  private transient boolean isOver;
  private transient boolean isPausing;
  private transient @Nullable PublishingBudget budget;
  private transient long lastBeat;
  private transient long checkpoint;
  private transient long checkpointTime;
  private transient long checkpointGap;

  private MetricsOperator(Network network, ResultPublisher<T> publisher) {
    this.network = network;
    this.publisher = publisher;
  }

  public static <T> DataStream<T> of(
      String name,
      Network network,
      DataStream<Report> reports,
      ResultPublisher<T> publisher,
      TypeInformation<T> type) {
    return reports
        .global()
        .transform("Observer", type, new MetricsOperator<>(network, publisher))
        .uid(name + "-observer")
        .forceNonParallel();
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    saved = context.getOperatorStateStore().getListState(SavedState.list("ledger"));
    aggregator = new MetricsAggregator(network);
    publisher.open(EventCounter.register(getMetricGroup().addGroup("deco"), "events"));
    try {
      for (byte[] bytes : saved.get()) {
        VersionedInput in = SavedState.unpack(bytes);
        network = Fingerprint.read(in).resume(network);
        aggregator.read(in);
      }
    } catch (BadInputException e) {
      throw new SuppressRestartsException(e);
    }
    savedByPublisher = context.getOperatorStateStore().getListState(SavedState.list("published"));
    for (byte[] bytes : savedByPublisher.get()) {
      publisher.restore(SavedState.unpack(bytes));
    }
    published = aggregator.now();
  }

  @Override
  public void open() {
    checkpointTime = now();
    budget = new PublishingBudget(now());
    if (publisher.publishesStatus()) {
      after(0, this::beat);
    }
  }

  private long now() {
    return getProcessingTimeService().getCurrentProcessingTime();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Flink fails the task if a timer throws.
  private void after(long millis, Runnable action) {
    getProcessingTimeService().registerTimer(now() + millis, time -> action.run());
  }

  private void beat() {
    publishStatus(Heartbeat.Phase.RUNNING);
    after(Heartbeat.PERIOD_MILLIS, this::beat);
  }

  private void publishStatus(Heartbeat.Phase phase) {
    if (!isOver) {
      isOver = phase != Heartbeat.Phase.RUNNING;
      lastBeat = now();
      publisher.status(
          new Heartbeat(phase, now(), checkpoint, checkpointTime, checkpointGap),
          aggregator(),
          this::emit);
    }
  }

  @Override
  public void notifyCheckpointComplete(long completed) throws Exception {
    super.notifyCheckpointComplete(completed);
    long now = now();
    checkpointGap = checkpoint == 0 ? 0 : now - checkpointTime;
    checkpoint = completed;
    checkpointTime = now;
  }

  private MetricsAggregator aggregator() {
    return requireNonNull(aggregator);
  }

  private void emit(T record) {
    output.collect(new StreamRecord<>(record));
  }

  /** No timer fires while a large model is written, and the job must not seem dead. */
  private void emitAndBeat(T record) {
    emit(record);
    if (publisher.publishesStatus() && now() - lastBeat > 2 * Heartbeat.PERIOD_MILLIS) {
      publishStatus(Heartbeat.Phase.RUNNING);
    }
  }

  @Override
  public void processElement(StreamRecord<Report> record) {
    Report report = record.getValue();
    if (aggregator().add(report)) {
      publishMilestone();
    }
    isStopping |= report instanceof Report.Stopping;
    if (report instanceof Report.Refusal refusal) {
      hasNewRefusals = true;
      publisher.rejection(refusal.rejection(), this::emit);
    } else if (report instanceof AgentReport agentReport && !agentReport.milestone()) {
      if (agentReport.model() != null) {
        newModels.set(agentReport.agent());
      }
      if (!isGathering) {
        isGathering = true;
        after(GATHER_MILLIS, this::publishLatest);
      }
    }
  }

  private void publishMilestone() {
    publisher.milestone(aggregator(), aggregator().history().size() - 1, this::emit);
  }

  private void publishLatest() {
    isGathering = false;
    Progress now = aggregator().now();
    if (!now.equals(published) || hasNewRefusals) {
      published = now;
      hasNewRefusals = false;
      publisher.latest(aggregator(), this::emit);
    }
    if (!isPausing || isStopping) {
      publishModels();
    }
  }

  private void publishModels() {
    if (newModels.isEmpty() || aggregator().models().isEmpty()) {
      return;
    }
    newModels.clear();
    long start = now();
    publisher.models(network, aggregator(), this::emitAndBeat);
    requireNonNull(budget).spend(start, now());
    long pause = Math.max(budget.pause(now()), publisher.pauseAfterModels().toMillis());
    if (pause > 0) {
      isPausing = true;
      after(
          pause,
          () -> {
            isPausing = false;
            publishModels();
          });
    }
  }

  /** At a stop all agents send their models just before the barrier, and no timer will follow. */
  @Override
  public void prepareSnapshotPreBarrier(long barrier) {
    if (newModels.cardinality() == network.size()) {
      publishLatest();
    }
    if (isStopping) {
      publishStatus(Heartbeat.Phase.STOPPED);
    }
  }

  @Override
  public void finish() {
    // No model may be published after the summary, so the last checkpoint must find none pending.
    newModels.clear();
    if (aggregator().close()) {
      publishMilestone();
    }
    // A job that is restored after its agents finished receives no models. It published them
    // before.
    if (!aggregator().models().isEmpty()) {
      publisher.lastModels(network, aggregator(), this::emitAndBeat);
    }
    publisher.end(network, aggregator(), this::emit);
    publishStatus(Heartbeat.Phase.FINISHED);
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    SavedState.replace(
        requireNonNull(saved),
        out -> {
          Fingerprint.of(network).write(out);
          aggregator().write(out);
        });
    SavedState.replace(requireNonNull(savedByPublisher), publisher::save);
  }
}
