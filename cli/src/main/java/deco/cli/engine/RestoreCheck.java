package deco.cli.engine;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.jobs.state.Savepoints;
import deco.jobs.state.StateBackends;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.runtime.OperatorIDPair;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.JobVertex;
import org.apache.flink.runtime.jobgraph.OperatorID;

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
    CheckpointMetadata checkpoint = load(configuration.get(StateRecoveryOptions.SAVEPOINT_PATH));
    for (OperatorState saved : checkpoint.getOperatorStates()) {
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
    }
    requireBackend(checkpoint, configuration.get(StateBackendOptions.STATE_BACKEND));
  }

  private static boolean hasState(OperatorState saved) {
    return saved.getCoordinatorState() != null
        || saved.getStates().stream().anyMatch(subtask -> subtask.hasState());
  }

  private static void requireBackend(CheckpointMetadata checkpoint, String backend) {
    Optional<String> other =
        StateBackends.neededFor(checkpoint)
            .map(needed -> needed.equals("rocksdb") ? "hashmap" : "rocksdb");
    if (other.filter(backend::equalsIgnoreCase).isPresent()) {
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
