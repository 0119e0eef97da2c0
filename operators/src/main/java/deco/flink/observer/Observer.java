package deco.flink.observer;

import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.metrics.Ledger;
import deco.core.metrics.Progress;
import deco.core.metrics.Report;
import deco.core.metrics.Tally;
import deco.core.network.Fingerprint;
import deco.core.network.Network;
import deco.flink.wire.SavedState;
import java.io.DataInput;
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

/** Keeps the {@link Ledger} of all agents in one subtask, and has it published. */
public final class Observer<T> extends AbstractStreamOperator<T>
    implements OneInputStreamOperator<Report, T> {
  private static final long serialVersionUID = 1;

  /** Subtasks report at about the same moment; this is how long the first waits for the last. */
  private static final long GATHER_MILLIS = 200;

  private final Publisher<T> publisher;

  /** The agents whose models have come since the last were published. */
  private final BitSet newModels = new BitSet();

  private Network network;

  private transient @Nullable ListState<byte[]> saved;
  private transient @Nullable Ledger ledger;
  private transient @Nullable Progress published;
  private transient boolean isGathering;

  private transient boolean hasNewRefusals;

  private Observer(Network network, Publisher<T> publisher) {
    this.network = network;
    this.publisher = publisher;
  }

  public static <T> DataStream<T> of(
      String name,
      Network network,
      DataStream<Report> reports,
      Publisher<T> publisher,
      TypeInformation<T> type) {
    return reports
        .global()
        .transform("Observer", type, new Observer<>(network, publisher))
        .uid(name + "-observer")
        .forceNonParallel();
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    saved = context.getOperatorStateStore().getListState(SavedState.list("ledger"));
    ledger = new Ledger(network);
    try {
      for (byte[] bytes : saved.get()) {
        DataInput in = SavedState.unpack(bytes);
        network = Fingerprint.read(in).resume(network);
        ledger.read(in);
      }
    } catch (BadInputException e) {
      throw new SuppressRestartsException(e);
    }
    published = ledger.now();
  }

  private Ledger ledger() {
    return requireNonNull(ledger);
  }

  private void emit(T record) {
    output.collect(new StreamRecord<>(record));
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Flink fails the task if a timer throws.
  public void processElement(StreamRecord<Report> record) {
    Report report = record.getValue();
    if (ledger().enter(report)) {
      publishMilestone();
    }
    if (report instanceof Report.Refusal refusal) {
      hasNewRefusals = true;
      publisher.rejection(refusal.rejection(), this::emit);
    } else if (report instanceof Tally tally && !tally.milestone()) {
      if (tally.model() != null) {
        newModels.set(tally.agent());
      }
      if (!isGathering) {
        isGathering = true;
        getProcessingTimeService()
            .registerTimer(
                getProcessingTimeService().getCurrentProcessingTime() + GATHER_MILLIS,
                time -> publishLatest());
      }
    }
  }

  private void publishMilestone() {
    publisher.milestone(ledger(), ledger().history().size() - 1, this::emit);
  }

  private void publishLatest() {
    isGathering = false;
    Progress now = ledger().now();
    if (!now.equals(published) || hasNewRefusals) {
      published = now;
      hasNewRefusals = false;
      publisher.latest(ledger(), this::emit);
    }
    if (!newModels.isEmpty() && !ledger().models().isEmpty()) {
      newModels.clear();
      publisher.models(network, ledger(), this::emit);
    }
  }

  /** At a stop all agents send their models just before the barrier, and no timer will follow. */
  @Override
  public void prepareSnapshotPreBarrier(long checkpoint) {
    if (newModels.cardinality() == network.size()) {
      publishLatest();
    }
  }

  @Override
  public void finish() {
    // Nothing may follow the end, not even before the last checkpoint.
    newModels.clear();
    if (ledger().close()) {
      publishMilestone();
    }
    // A run that is restored after its agents finished gets no models, and has published them.
    if (!ledger().models().isEmpty()) {
      publisher.models(network, ledger(), this::emit);
    }
    publisher.end(network, ledger(), this::emit);
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    SavedState.replace(
        requireNonNull(saved),
        out -> {
          Fingerprint.of(network).write(out);
          ledger().write(out);
        });
  }
}
