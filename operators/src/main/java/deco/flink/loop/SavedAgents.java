package deco.flink.loop;

import deco.core.Sample;
import deco.core.agent.EarlierAgents;
import deco.core.input.Texts;
import deco.core.state.VersionedInput;
import deco.flink.wire.SavedState;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.state.State;
import org.apache.flink.api.common.state.StateDescriptor;
import org.apache.flink.api.common.typeutils.base.IntSerializer;
import org.apache.flink.core.fs.CloseableRegistry;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.state.KeyGroupRange;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.KeyGroupsStateHandle;
import org.apache.flink.runtime.state.KeyedStateHandle;
import org.apache.flink.runtime.state.LocalRecoveryConfig;
import org.apache.flink.runtime.state.UncompressedStreamCompressionDecorator;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.runtime.state.heap.HeapKeyedStateBackend;
import org.apache.flink.runtime.state.heap.HeapKeyedStateBackendBuilder;
import org.apache.flink.runtime.state.heap.HeapPriorityQueueSetFactory;
import org.apache.flink.runtime.state.metrics.LatencyTrackingStateConfig;
import org.apache.flink.runtime.state.metrics.SizeTrackingStateConfig;
import org.apache.flink.runtime.state.ttl.TtlTimeProvider;
import org.jspecify.annotations.Nullable;

/**
 * Reads agents from a checkpoint of the heap backend or from a canonical savepoint, outside their
 * job. It holds one key group at a time.
 */
public final class SavedAgents implements AutoCloseable {
  private final AgentKeyAssigner keys;
  private final int keyGroups;
  private final List<KeyedStateHandle> handles;
  private @Nullable HeapKeyedStateBackend<Integer> backend;

  /** What one agent held. Its series are in their saved forms. */
  public record Held(List<Sample> waiting, SortedMap<String, byte[]> series) {}

  /** Takes the state of the operator that ran so many agents. */
  public SavedAgents(OperatorState operator, int agents) {
    keyGroups = operator.getMaxParallelism();
    keys = new AgentKeyAssigner(agents, keyGroups);
    handles = handles(operator);
  }

  private static List<KeyedStateHandle> handles(OperatorState operator) {
    return operator.getStates().stream()
        .flatMap(subtask -> subtask.getManagedKeyedState().stream())
        .toList();
  }

  /** Returns whether the state has a form that this can read. RocksDB's own is none. */
  public static boolean canRead(OperatorState operator) {
    return !handles(operator).isEmpty()
        && handles(operator).stream().allMatch(KeyGroupsStateHandle.class::isInstance);
  }

  /**
   * Returns what an agent held, or nothing if a release before saved state of version 3 wrote it.
   */
  public Optional<Held> read(int agent) throws IOException {
    try {

      byte[] saved = state(agent, AgentStore.agentsDescriptor()).value();
      if (saved == null) {
        throw new IOException("it lacks agent " + agent);
      }
      VersionedInput in = SavedState.unpack(saved);
      if (in.version() < 3) {
        return Optional.empty();
      }
      SortedMap<String, byte[]> series = new TreeMap<>();
      state(agent, AgentStore.seriesDescriptor())
          .entries()
          .forEach(one -> series.put(one.getKey(), one.getValue()));
      return Optional.of(new Held(EarlierAgents.waitingIn(in), series));
    } catch (Exception e) {
      throw e instanceof IOException known ? known : new IOException(Texts.reason(e), e);
    }
  }

  private <S extends State> S state(int agent, StateDescriptor<S, ?> descriptor) throws Exception {
    Integer key = keys.keyOfAgent(agent);
    int group = KeyGroupRangeAssignment.assignToKeyGroup(key, keyGroups);
    if (backend == null || !backend.getKeyGroupRange().contains(group)) {
      close();
      KeyGroupRange range = KeyGroupRange.of(group, group);
      backend =
          new HeapKeyedStateBackendBuilder<>(
                  null,
                  IntSerializer.INSTANCE,
                  getClass().getClassLoader(),
                  keyGroups,
                  range,
                  new ExecutionConfig(),
                  TtlTimeProvider.DEFAULT,
                  LatencyTrackingStateConfig.disabled(),
                  SizeTrackingStateConfig.disabled(),
                  handles.stream()
                      .map(handle -> handle.getIntersection(range))
                      .filter(Objects::nonNull)
                      .toList(),
                  UncompressedStreamCompressionDecorator.INSTANCE,
                  LocalRecoveryConfig.BACKUP_AND_RECOVERY_DISABLED,
                  new HeapPriorityQueueSetFactory(range, keyGroups, 1),
                  false,
                  new CloseableRegistry())
              .build();
    }
    backend.setCurrentKey(key);
    return backend.getPartitionedState(
        VoidNamespace.INSTANCE, VoidNamespaceSerializer.INSTANCE, descriptor);
  }

  @Override
  public void close() throws IOException {
    if (backend != null) {
      backend.close();
      backend.dispose();
      backend = null;
    }
  }
}
