package deco.flink.loop;

import deco.core.BadInputException;
import deco.core.agent.AgentGroup;
import deco.core.agent.WindowSchedule;
import deco.core.plan.Fingerprint;
import deco.core.plan.Network;
import deco.core.plan.SavedShape;
import deco.core.state.VersionedInput;
import deco.flink.wire.SavedState;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeutils.base.StringSerializer;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.streaming.api.operators.KeyContext;
import org.jspecify.annotations.Nullable;

/**
 * The agents' place in Flink's state. They run as plain objects, and are written to keyed state
 * only for a checkpoint, so no backend is on the path of a sample.
 */
final class AgentStore {
  private final KeyContext keys;
  private final AgentKeyAssigner keyAssigner;
  private final ValueState<byte[]> agents;

  /** Each agent's named series. A checkpoint writes only those that have changed. */
  private final MapState<String, byte[]> series;

  /**
   * The saved settings. They are union state, so that every subtask can check them, even one
   * without agents. It also makes Flink decline a checkpoint that lacks the agents of a subtask
   * that has already finished.
   */
  private final ListState<byte[]> fingerprint;

  private final Network network;
  private final boolean isResumed;
  private final SavedShape shape;

  /**
   * Each subtask's watermark and {@link WindowSchedule}; null if the agents do not use event time.
   */
  private final @Nullable ListState<byte[]> eventTime;

  /** Opens the state, and refuses it if it was saved under settings that do not fit. */
  AgentStore(
      StateInitializationContext context,
      KeyContext keys,
      AgentKeyAssigner keyAssigner,
      Network wanted)
      throws Exception {
    this.keys = keys;
    this.keyAssigner = keyAssigner;
    agents = context.getKeyedStateStore().getState(agentsDescriptor());
    series = context.getKeyedStateStore().getMapState(seriesDescriptor());
    fingerprint = context.getOperatorStateStore().getUnionListState(SavedState.list("settings"));
    Iterator<byte[]> saved = fingerprint.get().iterator();
    isResumed = saved.hasNext();
    Fingerprint earlier = isResumed ? Fingerprint.read(SavedState.unpack(saved.next())) : null;
    network = earlier == null ? wanted : earlier.resume(wanted);
    shape = earlier == null ? SavedShape.of(network) : earlier.shape(network);
    eventTime =
        network.time().usesWatermarks()
            ? context.getOperatorStateStore().getUnionListState(SavedState.list("event-time"))
            : null;
    SavedState.replace(fingerprint, Fingerprint.of(network)::write);
  }

  static ValueStateDescriptor<byte[]> agentsDescriptor() {
    return new ValueStateDescriptor<>("agent", SavedState.SERIALIZER);
  }

  static MapStateDescriptor<String, byte[]> seriesDescriptor() {
    return new MapStateDescriptor<>("series", StringSerializer.INSTANCE, SavedState.SERIALIZER);
  }

  /** Returns the network to run, which has the γ of the saved state. */
  Network network() {
    return network;
  }

  boolean addsClasses() {
    return shape.growsIn(network);
  }

  boolean isResumed() {
    return isResumed;
  }

  void restore(AgentGroup group, OperatorClock clock) throws Exception {
    for (byte[] saved : eventTime == null ? List.<byte[]>of() : eventTime.get()) {
      VersionedInput in = SavedState.unpack(saved);
      clock.onWatermark(in.readLong());
      group.schedule().merge(in);
    }
    for (int agent : isResumed ? group.numbers().toArray() : new int[0]) {
      keys.setCurrentKey(keyAssigner.keyOfAgent(agent));
      byte[] saved = agents.value();
      if (saved == null) {
        throw new BadInputException(
            "The saved state lacks "
                + network.agentNames().describe(agent)
                + ". Resume from an earlier checkpoint.");
      }
      for (Map.Entry<String, byte[]> one : series.entries()) {
        group.restoreSeries(agent, one.getKey(), SavedState.unpack(one.getValue()));
      }
      group.restore(agent, SavedState.unpack(saved), shape);
    }
  }

  void save(AgentGroup group, OperatorClock clock) throws Exception {
    if (eventTime != null) {
      SavedState.replace(
          eventTime,
          out -> {
            out.writeLong(clock.received());
            group.schedule().write(out);
          });
    }
    for (int agent : group.numbers().toArray()) {
      keys.setCurrentKey(keyAssigner.keyOfAgent(agent));
      agents.update(SavedState.pack(out -> group.saveWithoutSeries(agent, out)));
      for (String name : group.takeUnsavedSeries(agent)) {
        byte[] saved = group.saveSeries(agent, name);
        if (saved == null) {
          series.remove(name);
        } else {
          series.put(name, SavedState.pack(out -> out.write(saved)));
        }
      }
    }
  }
}
