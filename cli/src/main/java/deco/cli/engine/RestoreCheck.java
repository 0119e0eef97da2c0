package deco.cli.engine;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.jobs.state.Savepoints;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.runtime.OperatorIDPair;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.JobVertex;
import org.apache.flink.runtime.jobgraph.OperatorID;
import org.apache.flink.runtime.state.IncrementalKeyedStateHandle;
import org.apache.flink.runtime.state.KeyedStateHandle;
import org.apache.flink.runtime.state.SavepointKeyedStateHandle;

/**
 * Checks that a job can be restored from its checkpoint or savepoint. Flink would refuse the same
 * cases later, with untyped exceptions whose cause only their text tells.
 */
final class RestoreCheck {
  private RestoreCheck() {}

  static void require(JobGraph job, Configuration configuration) {
    if (!configuration.contains(StateRecoveryOptions.SAVEPOINT_PATH)) {
      return;
    }
    Map<OperatorID, JobVertex> vertices = new HashMap<>();
    for (JobVertex vertex : job.getVertices()) {
      for (OperatorIDPair ids : vertex.getOperatorIDs()) {
        vertices.put(ids.getGeneratedOperatorID(), vertex);
        ids.getUserDefinedOperatorID().ifPresent(id -> vertices.put(id, vertex));
      }
    }
    for (OperatorState saved :
        load(configuration.get(StateRecoveryOptions.SAVEPOINT_PATH)).getOperatorStates()) {
      JobVertex vertex = vertices.get(saved.getOperatorID());
      boolean fits =
          vertex == null
              ? !hasState(saved)
                  || configuration.get(StateRecoveryOptions.SAVEPOINT_IGNORE_UNCLAIMED_STATE)
              : vertex.getMaxParallelism() <= 0
                  || vertex.getMaxParallelism() == saved.getMaxParallelism();
      if (!fits) {
        throw new BadInputException(
            "The saved state does not fit the job: the kind of input or output, or the maximum"
                + " parallelism, has changed. Resume with the earlier settings, or start with new"
                + " state.");
      }
      saved.getStates().stream()
          .flatMap(subtask -> subtask.getManagedKeyedState().stream())
          .forEach(
              keyed -> requireBackend(keyed, configuration.get(StateBackendOptions.STATE_BACKEND)));
    }
  }

  private static boolean hasState(OperatorState saved) {
    return saved.getCoordinatorState() != null
        || saved.getStates().stream().anyMatch(subtask -> subtask.hasState());
  }

  /** Every backend reads a canonical savepoint, but only its own checkpoints. */
  private static void requireBackend(KeyedStateHandle keyed, String backend) {
    String other = keyed instanceof IncrementalKeyedStateHandle ? "hashmap" : "rocksdb";
    if (!(keyed instanceof SavepointKeyedStateHandle) && backend.equalsIgnoreCase(other)) {
      throw new BadInputException(
          "The checkpoint was written by another state backend. Resume with the earlier"
              + " flink.state.backend.type; after a clean stop, any backend can resume.");
    }
  }

  private static CheckpointMetadata load(String path) {
    try {
      return Savepoints.metadata(path);
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot read the checkpoint or savepoint " + Texts.quote(path) + ": " + Texts.reason(e),
          e);
    }
  }
}
