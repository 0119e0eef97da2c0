package deco.flink.loop;

import static java.util.Objects.requireNonNull;

import deco.core.Input;
import deco.core.Sample;
import deco.core.metrics.ReaderStatus;
import deco.core.plan.TimeConfig;
import deco.flink.source.DiagnosingReader;
import deco.flink.source.SafeClose;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SourceOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceSplit;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.util.FlinkRuntimeException;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a backlog in the source, and out of Flink's state.
 *
 * <p>The operator must always take gossip, so it cannot push back on samples; and blocking in it
 * would deadlock against barrier alignment. Instead this reader pauses splits as the agents' {@link
 * Demand} says, and reports that nothing is available when all are to be paused.
 */
final class ThrottledReader<T, S extends SourceSplit> implements SourceReader<Input, S> {
  /**
   * Samples that are under way cannot be held back, so splits that run ahead can fill the buffer.
   * Those that hold the next window back may then still give so many samples for each round.
   */
  private static final int MOST_PAST_LIMIT = 1000;

  private final SourceReader<T, S> inner;
  private final MapFunction<T, Input> toInput;
  private final int agents;
  private final FeedbackChannel channel;
  private Demand obeyed = Demand.NONE;
  private long readBefore = Long.MIN_VALUE;
  private Set<String> paused = Set.of();
  private boolean holdsAll;
  private boolean canPause = true;
  private @Nullable CompletableFuture<Void> watched;

  /** The agents for which each split has carried samples. */
  private final Map<String, BitSet> splits = new HashMap<>();

  /** Takes the records that the reader emits without naming a split. */
  private final Output whole = new Output(new BitSet(), null);

  private @Nullable ReaderOutput<Input> output;
  private int readPastLimit;

  /** Whether what is known of the splits has changed since the demand was last obeyed. */
  private boolean changed;

  /** Null if the agents do not use event time. */
  private final @Nullable SplitWatermarks watermarks;

  private CompletableFuture<Void> nextTick = CompletableFuture.completedFuture(null);

  ThrottledReader(
      SourceReader<T, S> inner,
      MapFunction<T, Input> toInput,
      int agents,
      TimeConfig time,
      boolean isBounded,
      FeedbackChannel channel) {
    this.inner = inner;
    this.toInput = toInput;
    this.agents = agents;
    this.channel = channel;
    BooleanSupplier isBlocked = () -> inner instanceof DiagnosingReader it && it.isBlocked();
    watermarks = time.needsTime() ? new SplitWatermarks(time, isBounded, isBlocked) : null;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // Each new demand is a new object, and this is per record.
  public InputStatus pollNext(ReaderOutput<Input> target) throws Exception {
    if (changed || channel.demand() != obeyed) {
      obey(channel.demand());
    }
    if (watermarks != null) {
      watermarks.tick(System.currentTimeMillis(), holdsAll, paused);
      watermarks.emit(target);
    }
    if (holdsAll) {
      return InputStatus.NOTHING_AVAILABLE;
    }
    output = target;
    InputStatus status = inner.pollNext(whole);
    if (status != InputStatus.NOTHING_AVAILABLE) {
      return status;
    }
    reportStatus();
    return changed ? InputStatus.MORE_AVAILABLE : status;
  }

  private void reportStatus() {
    ReaderStatus status = watermarks == null ? ReaderStatus.NONE : watermarks.status();
    channel.report(
        inner instanceof DiagnosingReader reader
            ? status.with(reader.outage(), reader.lostLabel())
            : status);
  }

  private void obey(Demand demand) {
    obeyed = demand;
    changed = false;
    readPastLimit = demand.exhausted() && demand.readBefore() == readBefore ? readPastLimit : 0;
    readBefore = demand.readBefore();
    Set<String> held = new HashSet<>();
    splits.forEach(
        (split, carried) -> {
          long watermark = watermarks == null ? Sample.NO_TIME : watermarks.of(split).watermark();
          if (demand.holds(carried, watermark, readPastLimit < MOST_PAST_LIMIT)) {
            held.add(split);
          }
        });
    long ofWhole = watermarks == null ? Sample.NO_TIME : watermarks.watermarkOfWhole();
    holdsAll =
        demand.holds(whole.carried, ofWhole, false)
            || (!held.isEmpty() && held.size() == splits.size());
    if (!holdsAll && canPause && !held.equals(paused)) {
      try {
        inner.pauseOrResumeSplits(without(held, paused), without(paused, held));
        paused = held;
      } catch (UnsupportedOperationException e) {
        canPause = false;
      }
    }
    // A reader that cannot pause one split must stop them all, unless the rounds wait for another
    // split.
    holdsAll |=
        !canPause
            && !held.isEmpty()
            && (demand.exhausted()
                || (demand.starved().isEmpty() && demand.readBefore() == Long.MIN_VALUE));
  }

  private static List<String> without(Set<String> all, Set<String> some) {
    return all.stream().filter(split -> !some.contains(split)).toList();
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // A failure comes out of the next poll.
  public CompletableFuture<Void> isAvailable() {
    Signal signal = channel.demanded();
    if (holdsAll) {
      return signal.when(() -> !channel.demand().equals(obeyed));
    }
    CompletableFuture<Void> records = inner.isAvailable();
    // Each future is watched once, so that waiting often does not pile up callbacks.
    if (!records.isDone() && records != watched) {
      watched = records;
      records.whenComplete((unused, failure) -> signal.raise());
    }
    // A silent reader must wake up now and then to notice its silence.
    boolean needsTicks = watermarks != null && watermarks.needsTicks();
    if (needsTicks && nextTick.isDone()) {
      nextTick =
          new CompletableFuture<Void>()
              .completeOnTimeout(null, SplitWatermarks.TICK_MILLIS, TimeUnit.MILLISECONDS);
      nextTick.thenRun(signal::raise);
    }
    return signal.when(
        () ->
            records.isDone()
                || (needsTicks && nextTick.isDone())
                || !channel.demand().equals(obeyed));
  }

  @Override
  public void addSplits(List<S> added) {
    added.forEach(split -> whole.createOutputForSplit(split.splitId()));
    inner.addSplits(added);
    channel.demanded().raise();
  }

  @Override
  public void start() {
    channel.requireEqualParallelism();
    inner.start();
  }

  @Override
  public List<S> snapshotState(long checkpoint) {
    // A reader that is blocked, or never runs dry, reports only here.
    reportStatus();
    return inner.snapshotState(checkpoint);
  }

  @Override
  public void notifyNoMoreSplits() {
    inner.notifyNoMoreSplits();
  }

  @Override
  public void handleSourceEvents(SourceEvent event) {
    inner.handleSourceEvents(event);
  }

  @Override
  public void notifyCheckpointComplete(long checkpoint) throws Exception {
    inner.notifyCheckpointComplete(checkpoint);
  }

  @Override
  public void notifyCheckpointAborted(long checkpoint) throws Exception {
    inner.notifyCheckpointAborted(checkpoint);
  }

  @Override
  public void close() {
    channel.leave();
    SafeClose.close(inner, "the source of samples");
  }

  /**
   * Notes which agents a split, or the whole reader, has carried, and how far its time has come.
   */
  private final class Output implements ReaderOutput<T> {
    private final BitSet carried;
    private final SplitWatermarks.@Nullable Split progress;

    Output(BitSet carried, SplitWatermarks.@Nullable Split progress) {
      this.carried = carried;
      this.progress = progress;
    }

    @Override
    public void collect(T record) {
      collect(record, Sample.NO_TIME);
    }

    @Override
    public void collect(T record, long timestamp) {
      Input input;
      try {
        input = toInput.map(record);
      } catch (Exception e) {
        throw new FlinkRuntimeException("The function that makes samples failed", e);
      }
      ReaderOutput<Input> target = requireNonNull(output);
      if (!(input instanceof Sample sample)) {
        target.collect(input);
        return;
      }
      if (sample.agent() >= 0 && sample.agent() < agents && !carried.get(sample.agent())) {
        carried.set(sample.agent());
        changed = true;
      }
      if (watermarks == null) {
        target.collect(sample);
        return;
      }
      SplitWatermarks.Split split = progress == null ? watermarks.whole() : progress;
      Sample stamped = split.stamp(sample, timestamp);
      target.collect(stamped);
      boolean wasNeeded = split.watermark() < readBefore;
      split.observe(stamped);
      changed |= wasNeeded && split.watermark() >= readBefore;
      changed |= wasNeeded && obeyed.exhausted() && ++readPastLimit == MOST_PAST_LIMIT;
      watermarks.emit(target);
    }

    @Override
    public SourceOutput<T> createOutputForSplit(String split) {
      changed = true;
      BitSet ofSplit = splits.computeIfAbsent(split, unused -> new BitSet());
      return new Output(ofSplit, watermarks == null ? null : watermarks.of(split));
    }

    @Override
    public void releaseOutputForSplit(String split) {
      splits.remove(split);
      changed = true;
      if (watermarks != null) {
        watermarks.remove(split);
        watermarks.emit(requireNonNull(output));
      }
    }

    // Watermarks come from the samples' own times, so the reader's are dropped.
    @Override
    public void emitWatermark(Watermark watermark) {}

    @Override
    public void markIdle() {}

    @Override
    public void markActive() {}
  }
}
