package deco.flink.loop;

import deco.core.Sample;
import deco.core.agent.EarlierAgents;
import deco.core.input.Texts;
import deco.core.state.VersionedInput;
import deco.flink.wire.SavedState;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.state.State;
import org.apache.flink.api.common.state.StateDescriptor;
import org.apache.flink.api.common.typeutils.base.IntSerializer;
import org.apache.flink.core.fs.CloseableRegistry;
import org.apache.flink.metrics.groups.UnregisteredMetricsGroup;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.state.AbstractKeyedStateBackend;
import org.apache.flink.runtime.state.IncrementalKeyedStateHandle;
import org.apache.flink.runtime.state.KeyGroupRange;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.KeyedStateHandle;
import org.apache.flink.runtime.state.LocalRecoveryConfig;
import org.apache.flink.runtime.state.UncompressedStreamCompressionDecorator;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.runtime.state.heap.HeapKeyedStateBackendBuilder;
import org.apache.flink.runtime.state.heap.HeapPriorityQueueSetFactory;
import org.apache.flink.runtime.state.metrics.LatencyTrackingStateConfig;
import org.apache.flink.runtime.state.metrics.SizeTrackingStateConfig;
import org.apache.flink.runtime.state.ttl.TtlTimeProvider;
import org.apache.flink.state.rocksdb.EmbeddedRocksDBStateBackend.PriorityQueueStateType;
import org.apache.flink.state.rocksdb.RocksDBKeyedStateBackendBuilder;
import org.apache.flink.state.rocksdb.RocksDBPriorityQueueConfig;
import org.apache.flink.state.rocksdb.RocksDBResourceContainer;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDB;

/**
 * Reads agents from a checkpoint or a savepoint, outside their job. It holds one key group on the
 * heap at a time, or one subtask of RocksDB on disk.
 */
public final class SavedAgents implements AutoCloseable {
  private final AgentKeyAssigner keys;
  private final int keyGroups;
  private final List<KeyedStateHandle> handles;
  private @Nullable AbstractKeyedStateBackend<Integer> backend;

  /** What one agent held. Its series are in their saved forms. */
  public record Held(List<Sample> waiting, SortedMap<String, byte[]> series) {}

  /** Takes the state of the operator that ran so many agents. */
  public SavedAgents(OperatorState operator, int agents) {
    keyGroups = operator.getMaxParallelism();
    keys = new AgentKeyAssigner(agents, keyGroups);
    handles =
        operator.getStates().stream()
            .flatMap(subtask -> subtask.getManagedKeyedState().stream())
            .toList();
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
      KeyedStateHandle handle =
          handles.stream()
              .filter(one -> one.getKeyGroupRange().contains(group))
              .findFirst()
              .orElseThrow(() -> new IOException("it lacks agent " + agent));
      backend =
          handle instanceof IncrementalKeyedStateHandle
              ? onDisk(handle)
              : onHeap(handle.getIntersection(KeyGroupRange.of(group, group)));
    }
    backend.setCurrentKey(key);
    return backend.getPartitionedState(
        VoidNamespace.INSTANCE, VoidNamespaceSerializer.INSTANCE, descriptor);
  }

  private AbstractKeyedStateBackend<Integer> onHeap(KeyedStateHandle handle) throws IOException {
    return new HeapKeyedStateBackendBuilder<>(
            null,
            IntSerializer.INSTANCE,
            getClass().getClassLoader(),
            keyGroups,
            handle.getKeyGroupRange(),
            new ExecutionConfig(),
            TtlTimeProvider.DEFAULT,
            LatencyTrackingStateConfig.disabled(),
            SizeTrackingStateConfig.disabled(),
            List.of(handle),
            UncompressedStreamCompressionDecorator.INSTANCE,
            LocalRecoveryConfig.BACKUP_AND_RECOVERY_DISABLED,
            new HeapPriorityQueueSetFactory(handle.getKeyGroupRange(), keyGroups, 1),
            false,
            new CloseableRegistry())
        .build();
  }

  /** The backend copies the files to a temporary directory, and deletes that when it is closed. */
  private AbstractKeyedStateBackend<Integer> onDisk(KeyedStateHandle handle) throws IOException {
    RocksDB.loadLibrary();
    RocksDBResourceContainer options = new RocksDBResourceContainer();
    return new RocksDBKeyedStateBackendBuilder<>(
            "agents",
            getClass().getClassLoader(),
            Files.createTempDirectory("deco-earlier-").toFile(),
            options,
            name -> options.getColumnOptions(),
            null,
            IntSerializer.INSTANCE,
            keyGroups,
            handle.getKeyGroupRange(),
            new ExecutionConfig(),
            LocalRecoveryConfig.BACKUP_AND_RECOVERY_DISABLED,
            RocksDBPriorityQueueConfig.buildWithPriorityQueueType(PriorityQueueStateType.ROCKSDB),
            TtlTimeProvider.DEFAULT,
            LatencyTrackingStateConfig.disabled(),
            SizeTrackingStateConfig.disabled(),
            new UnregisteredMetricsGroup(),
            (name, value) -> {},
            List.of(handle),
            UncompressedStreamCompressionDecorator.INSTANCE,
            new CloseableRegistry())
        .build();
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
