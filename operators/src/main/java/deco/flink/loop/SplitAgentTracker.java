package deco.flink.loop;

import static java.util.Objects.requireNonNull;

import deco.core.Input;
import deco.core.Sample;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceOutput;
import org.apache.flink.util.FlinkRuntimeException;
import org.jspecify.annotations.Nullable;

/**
 * Stands between a reader and its output. It notes which agents each split has carried, and how far
 * its event time has come.
 */
final class SplitAgentTracker<T> {
  /**
   * Samples that are under way cannot be held back, so splits that run ahead can fill the buffer.
   * Those that hold the next window back may then still give so many samples for each round.
   */
  private static final int MOST_PAST_LIMIT = 1000;

  private final MapFunction<T, Input> toInput;
  private final int agents;
  private final @Nullable SplitWatermarks watermarks;
  private final Map<String, BitSet> splits = new HashMap<>();
  private final BitSet outsideSplits = new BitSet();
  private final ReaderOutput<T> whole = new Output(outsideSplits, null);
  private @Nullable ReaderOutput<Input> output;
  private long readBefore = Long.MIN_VALUE;
  private boolean isExhausted;
  private int readPastLimit;
  private boolean changed;

  /** {@code watermarks} is null if the agents do not use event time. */
  SplitAgentTracker(
      MapFunction<T, Input> toInput, int agents, @Nullable SplitWatermarks watermarks) {
    this.toInput = toInput;
    this.agents = agents;
    this.watermarks = watermarks;
  }

  ReaderOutput<T> around(ReaderOutput<Input> target) {
    output = target;
    return whole;
  }

  BitSet expect(String split) {
    changed = true;
    if (watermarks != null) {
      watermarks.of(split);
    }
    return splits.computeIfAbsent(split, unused -> new BitSet());
  }

  int splitCount() {
    return splits.size();
  }

  Set<String> splitsHeldBy(Demand demand) {
    isExhausted = demand.exhausted();
    readPastLimit = isExhausted && demand.readBefore() == readBefore ? readPastLimit : 0;
    readBefore = demand.readBefore();
    return splits.entrySet().stream()
        .filter(
            split ->
                demand.holds(
                    split.getValue(),
                    watermarks == null ? Sample.NO_TIME : watermarks.of(split.getKey()).watermark(),
                    readPastLimit < MOST_PAST_LIMIT))
        .map(Map.Entry::getKey)
        .collect(Collectors.toSet());
  }

  /** Returns whether the demand holds the records that the reader emits without naming a split. */
  boolean isWholeHeldBy(Demand demand) {
    return demand.holds(
        outsideSplits, watermarks == null ? Sample.NO_TIME : watermarks.watermarkOfWhole(), false);
  }

  boolean hasChanged() {
    return changed;
  }

  /** Returns whether what is known of the splits has changed since the last call. */
  boolean takeChanged() {
    boolean was = changed;
    changed = false;
    return was;
  }

  /** The output of one split, or of the whole reader. */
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
      changed |= wasNeeded && isExhausted && ++readPastLimit == MOST_PAST_LIMIT;
      watermarks.emit(target);
    }

    @Override
    public SourceOutput<T> createOutputForSplit(String split) {
      return new Output(expect(split), watermarks == null ? null : watermarks.of(split));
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
