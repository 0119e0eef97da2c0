package deco.flink.loop;

import static java.util.Objects.requireNonNull;

import deco.core.agent.WaitingRecord;
import deco.flink.wire.SavedState;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeutils.base.StringSerializer;
import org.apache.flink.runtime.state.internal.InternalValueState;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.InternalTimeServiceManager;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.apache.flink.streaming.api.operators.KeyContext;
import org.apache.flink.streaming.api.operators.Triggerable;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.util.FlinkRuntimeException;
import org.jspecify.annotations.Nullable;

/**
 * The records that wait for labels, in Flink's keyed state with an event-time timer each. The key
 * is the agent's and the namespace is the record's id, so with RocksDB none of them is on the heap.
 */
final class KeyedWaitingStore implements WaitingRecord.Store, Triggerable<Integer, String> {
  /** Handles a timer. */
  @FunctionalInterface
  interface Expiry {
    void expire(int agent, String id, long time);
  }

  private final KeyContext keys;
  private final AgentKeyAssigner keyAssigner;
  private final InternalTimeServiceManager<?> timeServices;
  private final InternalValueState<Integer, String, byte[]> entries;
  private final InternalTimerService<String> timers;
  private final Map<Integer, Integer> agentOfKey = new HashMap<>();
  private Expiry expiry = (agent, id, time) -> {};
  private long lastFired;

  @SuppressWarnings("unchecked") // Every backend's value state is an internal one.
  KeyedWaitingStore(
      AbstractStreamOperator<?> operator,
      InternalTimeServiceManager<?> timeServices,
      LoopConfig config)
      throws Exception {
    keys = operator;
    keyAssigner = config.keyAssigner();
    this.timeServices = timeServices;
    entries =
        (InternalValueState<Integer, String, byte[]>)
            operator
                .<Integer>getKeyedStateBackend()
                .getOrCreateKeyedState(
                    StringSerializer.INSTANCE,
                    new ValueStateDescriptor<>("waiting", SavedState.SERIALIZER));
    timers = operator.getInternalTimerService("label-wait", StringSerializer.INSTANCE, this);
    IntStream.range(0, config.network().size())
        .forEach(agent -> agentOfKey.put(keyAssigner.keyOfAgent(agent), agent));
  }

  private InternalValueState<Integer, String, byte[]> entry(int agent, String id) {
    keys.setCurrentKey(keyAssigner.keyOfAgent(agent));
    entries.setCurrentNamespace(id);
    return entries;
  }

  @Override
  public @Nullable WaitingRecord get(int agent, String id) {
    try {
      byte[] saved = entry(agent, id).value();
      return saved == null ? null : WaitingRecord.read(SavedState.unpack(saved));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void put(int agent, String id, WaitingRecord record) {
    try {
      entry(agent, id).update(SavedState.pack(record::write));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void remove(int agent, String id) {
    entry(agent, id).clear();
  }

  @Override
  public void setTimer(int agent, String id, long time) {
    keys.setCurrentKey(keyAssigner.keyOfAgent(agent));
    timers.registerEventTimeTimer(id, time);
  }

  /**
   * Fires the timers that are due at a time, until told to pause. Returns the time up to which all
   * have fired.
   */
  long fire(long time, Expiry handler, BooleanSupplier pauses) {
    expiry = handler;
    try {
      return timeServices.tryAdvanceWatermark(new Watermark(time), pauses::getAsBoolean)
          ? time
          : lastFired - 1;
    } catch (Exception e) {
      throw new FlinkRuntimeException("Could not end the waits for labels", e);
    }
  }

  @Override
  public void onEventTime(InternalTimer<Integer, String> timer) {
    lastFired = timer.getTimestamp();
    expiry.expire(requireNonNull(agentOfKey.get(timer.getKey())), timer.getNamespace(), lastFired);
  }

  @Override
  public void onProcessingTime(InternalTimer<Integer, String> timer) {
    throw new IllegalStateException("Labels wait in event time");
  }
}
