package deco.jobs.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.core.settings.Settings;
import deco.jobs.config.AutoChoices;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobSettings;
import deco.jobs.config.StateLocation;
import java.io.DataInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExternalizedCheckpointRetention;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.core.execution.RecoveryClaimMode;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The directory that the setting {@code state} names, on any of Flink's file systems.
 *
 * <pre>
 * checkpoints/JOB/chk-N/   Flink's checkpoints; N counts on from one start to the next
 * checkpoints/stopped/     the savepoint of a clean stop
 * completed-N              the last checkpoint known to be complete; holds the run's fingerprint
 * started-HASH             the output that this state has begun to write
 * auto-settings            what the learner auto chose; see {@link AutoChoices}
 * </pre>
 *
 * Flink deletes a job's checkpoints when it finishes. So a {@code completed-N} file that is newer
 * than every checkpoint means that the run has finished, even if its client was killed before it
 * could say so.
 */
public final class StateDirectory implements Serializable {
  private static final long serialVersionUID = 1;
  private static final String COMPLETED = StateLocation.COMPLETED;
  private static final String METADATA = "_metadata";

  private final Path root;

  private StateDirectory(Path root) {
    this.root = root;
  }

  /** Returns the directory that the settings name, or null if they name none. */
  public static @Nullable StateDirectory of(Settings settings) {
    return settings
        .find(JobSettings.STATE)
        .map(state -> new StateDirectory(state.root()))
        .orElse(null);
  }

  /**
   * Returns whether this run has already finished, unless a savepoint is given to resume from.
   * Refuses the directory if another run finished in it, or if this run is unbounded.
   */
  public boolean isFinished(JobConfig config, Configuration configuration) {
    Path mark = marks().max(Comparator.comparingLong(StateDirectory::number)).orElse(null);
    if (mark == null
        || configuration.contains(StateRecoveryOptions.SAVEPOINT_PATH)
        || number(mark) <= newest().map(this::id).orElse(0L)) {
      return false;
    }
    List<String> differences;
    try (InputStream in = root.getFileSystem().open(mark)) {
      differences = RunFingerprint.of(config).differences(in.readAllBytes());
    } catch (IOException e) {
      throw unusable(e);
    }
    if (!differences.isEmpty()) {
      throw new BadInputException(
          "The state in "
              + Texts.quote(this)
              + " is that of a finished run with another "
              + Texts.plain(Texts.list(differences))
              + ". Give a new state directory.");
    }
    if (!config.isBounded()) {
      throw new BadInputException(finishedMessage());
    }
    return true;
  }

  private static long number(Path mark) {
    return Long.parseLong(mark.getName().substring(COMPLETED.length()));
  }

  public String finishedMessage() {
    return "The run with the state in "
        + Texts.quote(this)
        + " has already finished. To start again, give a new state directory; if 'flink stop' ended"
        + " it, give its savepoint.";
  }

  /** Returns the latest complete checkpoint. */
  public Optional<Path> newest() {
    return children(new Path(root, "checkpoints"))
        .flatMap(this::children)
        .filter(this::isComplete)
        .max(Comparator.comparingLong(this::id));
  }

  private boolean isComplete(Path checkpoint) {
    return children(checkpoint).anyMatch(file -> file.getName().equals(METADATA));
  }

  /** Reads a checkpoint's number, which follows a magic number and a version in its metadata. */
  private long id(Path checkpoint) {
    try (DataInputStream in =
        new DataInputStream(root.getFileSystem().open(new Path(checkpoint, METADATA)))) {
      in.skipNBytes(2 * Integer.BYTES);
      return in.readLong();
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot read the checkpoint "
              + Texts.quote(checkpoint)
              + ". Put it back as it was, or start with new state.",
          e);
    }
  }

  /** Returns where a savepoint must go for the next start to find it. */
  public String savepoints() {
    return new Path(root, "checkpoints/stopped").toString();
  }

  /** Returns whether results in a directory are this state's own, from an earlier start. */
  public boolean wasStartedFor(String directory) {
    return children(root).anyMatch(file -> file.getName().equals(startMark(directory)));
  }

  private static String startMark(String directory) {
    return "started-" + UUID.nameUUIDFromBytes(directory.getBytes(UTF_8));
  }

  /** Makes a job save its state here, and resume from the latest checkpoint unless told another. */
  public void configure(Configuration configuration, JobConfig config) {
    configuration.set(CheckpointingOptions.CHECKPOINT_STORAGE, "filesystem");
    configuration.set(
        CheckpointingOptions.CHECKPOINTS_DIRECTORY, new Path(root, "checkpoints").toString());
    configuration.set(
        CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION,
        ExternalizedCheckpointRetention.RETAIN_ON_CANCELLATION);
    configuration.set(StateRecoveryOptions.RESTORE_MODE, RecoveryClaimMode.NO_CLAIM);
    if (!configuration.contains(StateRecoveryOptions.SAVEPOINT_PATH)) {
      newest()
          .ifPresent(
              checkpoint ->
                  configuration.set(StateRecoveryOptions.SAVEPOINT_PATH, checkpoint.toString()));
    }
    try {
      write(startMark(Objects.requireNonNullElse(config.directory(), "")), new byte[0]);
      AutoChoices.save(root, config);
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  /** Notes a completed checkpoint, and deletes what only earlier starts needed. */
  public void markCompleted(JobID job, long checkpoint, RunFingerprint fingerprint)
      throws IOException {
    write(COMPLETED + checkpoint, fingerprint.bytes());
    List<Path> outdated =
        new ArrayList<>(
            marks().filter(mark -> !mark.getName().equals(COMPLETED + checkpoint)).toList());
    // Jobs are restored in NO_CLAIM mode, so no later checkpoint shares files with an earlier
    // job's.
    if (root.getFileSystem()
        .exists(new Path(root, "checkpoints/" + job + "/chk-" + checkpoint + "/" + METADATA))) {
      children(new Path(root, "checkpoints"))
          .filter(
              other ->
                  other.getName().matches("[0-9a-f]{32}")
                      && !other.getName().equals(job.toString()))
          .forEach(outdated::add);
      // A stop may be under way: its savepoint has no metadata yet, or is newer.
      children(new Path(savepoints()))
          .filter(stop -> isComplete(stop) && id(stop) < checkpoint)
          .forEach(outdated::add);
    }
    for (Path path : outdated) {
      root.getFileSystem().delete(path, true);
    }
  }

  private void write(String name, byte[] content) throws IOException {
    try (OutputStream out =
        root.getFileSystem().create(new Path(root, name), FileSystem.WriteMode.OVERWRITE)) {
      out.write(content);
    }
  }

  private Stream<Path> marks() {
    return children(root).filter(child -> child.getName().matches(COMPLETED + "\\d{1,18}"));
  }

  private Stream<Path> children(Path directory) {
    try {
      FileStatus[] found = directory.getFileSystem().listStatus(directory);
      return found == null ? Stream.empty() : Arrays.stream(found).map(FileStatus::getPath);
    } catch (FileNotFoundException e) {
      return Stream.empty();
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  private BadInputException unusable(IOException cause) {
    return new BadInputException(
        "Cannot keep state in "
            + Texts.quote(this)
            + ": "
            + Texts.plain(String.valueOf(cause.getMessage())),
        cause);
  }

  @Override
  public String toString() {
    return StateLocation.describe(root);
  }
}
