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

/** Stands between a reader and its output, and notes which agents each split has carried. */
final class SplitAgentTracker<T> {
  private final MapFunction<T, Input> toInput;
  private final int agents;
  private final Map<String, BitSet> splits = new HashMap<>();
  private final BitSet outsideSplits = new BitSet();
  private final ReaderOutput<T> whole = new Output(outsideSplits);
  private @Nullable ReaderOutput<Input> output;
  private boolean changed;

  SplitAgentTracker(MapFunction<T, Input> toInput, int agents) {
    this.toInput = toInput;
    this.agents = agents;
  }

  ReaderOutput<T> around(ReaderOutput<Input> target) {
    output = target;
    return whole;
  }

  BitSet expect(String split) {
    changed = true;
    return splits.computeIfAbsent(split, unused -> new BitSet());
  }

  int splitCount() {
    return splits.size();
  }

  Set<String> splitsHeldBy(Demand demand) {
    return splits.entrySet().stream()
        .filter(split -> demand.holds(split.getValue()))
        .map(Map.Entry::getKey)
        .collect(Collectors.toSet());
  }

  /** Returns the agents of records that the reader emitted without naming a split. */
  BitSet agentsOutsideSplits() {
    return outsideSplits;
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

  private Input trace(T record, BitSet carried) {
    Input input;
    try {
      input = toInput.map(record);
    } catch (Exception e) {
      throw new FlinkRuntimeException("The function that makes samples failed", e);
    }
    if (input instanceof Sample sample
        && sample.agent() >= 0
        && sample.agent() < agents
        && !carried.get(sample.agent())) {
      carried.set(sample.agent());
      changed = true;
    }
    return input;
  }

  /** The output of one split, or of the whole reader. */
  private final class Output implements ReaderOutput<T> {
    private final BitSet carried;

    Output(BitSet carried) {
      this.carried = carried;
    }

    @Override
    public void collect(T record) {
      requireNonNull(output).collect(trace(record, carried));
    }

    @Override
    public void collect(T record, long timestamp) {
      collect(record);
    }

    @Override
    public SourceOutput<T> createOutputForSplit(String split) {
      return new Output(expect(split));
    }

    @Override
    public void releaseOutputForSplit(String split) {
      splits.remove(split);
      changed = true;
    }

    // The agents do not use event time, so watermarks are dropped.
    @Override
    public void emitWatermark(Watermark watermark) {}

    @Override
    public void markIdle() {}

    @Override
    public void markActive() {}
  }
}
