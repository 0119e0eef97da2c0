package deco.jobs.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.agent.LearnedNetwork;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.plan.Network;
import deco.jobs.config.AutoChoices;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobSettings;
import deco.jobs.config.StartFrom;
import deco.jobs.config.StateLocation;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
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
 * checkpoints/stopped/     the savepoint of a clean stop, until the next start has a checkpoint
 * savepoints/              the last few of those, to go back to
 * completed-N              the last checkpoint known to be complete; holds the run's fingerprint
 * started-HASH             the output that this state has begun to write
 * auto-settings            what the learner auto chose; see {@link AutoChoices}
 * learned                  what another job can start from; see {@link StartFrom}
 * series/AGENT             a finished run's named series, for such a job
 * topics                   which topics the job uses, so that such a job can go on from it
 * end-offsets              where a bounded run's input topic ended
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

  private static final int KEPT_SAVEPOINTS = 3;

  private final Path root;

  StateDirectory(Path root) {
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

  /** Returns whether some run has finished here. */
  public boolean hasFinished() {
    return lastCompleted() > newest().map(this::id).orElse(0L);
  }

  /** Returns the number of the last checkpoint that is known to be complete, or 0. */
  public long lastCompleted() {
    return marks().mapToLong(StateDirectory::number).max().orElse(0);
  }

  /** Returns when the newest checkpoint was written, unless it is the savepoint of a clean stop. */
  public Optional<Instant> uncleanEnd() {
    try {
      Path newest =
          newest().filter(path -> !path.getParent().getName().equals("stopped")).orElse(null);
      return newest == null
          ? Optional.empty()
          : Optional.of(
              Instant.ofEpochMilli(
                  root.getFileSystem()
                      .getFileStatus(new Path(newest, METADATA))
                      .getModificationTime()));
    } catch (IOException | BadInputException e) {
      // A running job has just replaced it.
      return Optional.of(Instant.now());
    }
  }

  public SeriesFiles seriesFiles() {
    return new SeriesFiles(root);
  }

  /** Returns the content of a small file here, if it exists. */
  public Optional<byte[]> find(String name) {
    try (InputStream in = root.getFileSystem().open(new Path(root, name))) {
      return Optional.of(in.readAllBytes());
    } catch (FileNotFoundException e) {
      return Optional.empty();
    } catch (IOException e) {
      throw unusable(e);
    }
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
    return checkpoints().stream().max(Comparator.comparingLong(this::id));
  }

  /** Returns the complete checkpoints and savepoints that a job could resume from. */
  public List<Path> checkpoints() {
    return children(new Path(root, "checkpoints"))
        .flatMap(this::children)
        .filter(this::isComplete)
        .toList();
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
    configuration.set(CheckpointingOptions.SAVEPOINT_DIRECTORY, savepoints());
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

  /**
   * Notes a completed checkpoint. Once that is in this directory, all that earlier starts left
   * goes, whatever its number: after going back to a savepoint, they have later checkpoints that
   * must not be resumed from.
   *
   * @param earlier the {@link #checkpoints} from before this start
   * @return whether those are gone
   */
  public boolean markCompleted(
      JobID job, long checkpoint, RunFingerprint fingerprint, List<Path> earlier)
      throws IOException {
    write(COMPLETED + checkpoint, fingerprint.bytes());
    for (Path mark : marks().filter(mark -> number(mark) != checkpoint).toList()) {
      delete(mark);
    }
    // Jobs are restored in NO_CLAIM mode, so no later checkpoint shares files with an earlier
    // start's.
    Path own = new Path(root, "checkpoints/" + job + "/chk-" + checkpoint);
    boolean isHere =
        isComplete(own)
            || children(new Path(savepoints()))
                .anyMatch(stop -> !earlier.contains(stop) && isComplete(stop));
    if (!isHere) {
      return false;
    }
    for (Path path : earlier) {
      if (path.getParent().getName().equals("stopped")) {
        keep(path);
      } else if (!path.getName().equals(own.getName())
          || !path.getParent().getName().equals(job.toString())) {
        delete(path);
      }
    }
    for (Path other : children(new Path(root, "checkpoints")).toList()) {
      if (other.getName().matches("[0-9a-f]{32}") && !other.getName().equals(job.toString())) {
        delete(other);
      }
    }
    return true;
  }

  /** Moves a stop's savepoint out of the way of resuming, under a name that sorts by its time. */
  private void keep(Path savepoint) throws IOException {
    FileSystem files = root.getFileSystem();
    Path kept = new Path(root, "savepoints");
    if (!isComplete(savepoint)) {
      return;
    }
    Instant time =
        Instant.ofEpochMilli(
            files.getFileStatus(new Path(savepoint, METADATA)).getModificationTime());
    files.mkdirs(kept);
    files.rename(
        savepoint,
        new Path(
            kept,
            DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss.SSS'Z'")
                    .withZone(ZoneOffset.UTC)
                    .format(time)
                + "-"
                + savepoint.getName()));
    for (Path old :
        children(kept)
            .filter(path -> path.getName().matches("\\d{8}T[\\d.]+Z-savepoint-.*"))
            .sorted(Comparator.comparing(Path::getName).reversed())
            .skip(KEPT_SAVEPOINTS)
            .toList()) {
      delete(old);
    }
  }

  private void delete(Path path) throws IOException {
    root.getFileSystem().delete(path, true);
  }

  /** Replaces the file that {@code start-from} reads. */
  public void saveLearned(Network network, List<byte[]> agents) throws IOException {
    FileSystem files = root.getFileSystem();
    Path draft = new Path(root, "." + StartFrom.FILE + ".draft");
    Path file = new Path(root, StartFrom.FILE);
    try (DataOutputStream out =
        new DataOutputStream(
            new BufferedOutputStream(files.create(draft, FileSystem.WriteMode.OVERWRITE)))) {
      LearnedNetwork.write(out, network, agents);
    } catch (IOException e) {
      delete(draft);
      throw e;
    }
    // Some file systems do not rename onto a file that exists.
    if (!files.rename(draft, file) && !(files.delete(file, false) && files.rename(draft, file))) {
      throw new IOException("could not rename " + draft);
    }
  }

  /** Returns the directory if it is on a local disk. */
  public Optional<java.nio.file.Path> localPath() {
    return "file".equals(root.toUri().getScheme())
        ? Optional.of(java.nio.file.Path.of(root.getPath()))
        : Optional.empty();
  }

  /** Replaces a small file here. */
  public void write(String name, byte[] content) throws IOException {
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
        "Cannot keep state in " + Texts.quote(this) + ": " + Texts.reason(cause), cause);
  }

  @Override
  public String toString() {
    return StateLocation.describe(root);
  }
}
