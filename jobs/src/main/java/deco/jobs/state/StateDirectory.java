package deco.jobs.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.agent.LearnedNetwork;
import deco.core.input.Texts;
import deco.core.input.Value;
import deco.core.plan.Network;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.File;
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
 * auto-settings            what the learner auto chose
 * learned                  what another job can start from
 * series/AGENT             a finished run's named series, for such a job
 * topics                   which topics the job uses, so that such a job can go on from it
 * end-offsets              where a bounded run's input topic ended
 * </pre>
 *
 * Flink deletes a job's checkpoints when it finishes. So a {@code completed-N} file that is newer
 * than every checkpoint means that the run has finished, even if its client was killed before it
 * could say so.
 *
 * @param location a URI, or else an absolute local path
 */
public record StateDirectory(String location, boolean isUri) implements Serializable {
  public static final String LEARNED = "learned";

  private static final String COMPLETED = "completed-";
  private static final String METADATA = "_metadata";

  private static final int KEPT_SAVEPOINTS = 3;
  private static final DateTimeFormatter SORTABLE_TIME =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss.SSS'Z'").withZone(ZoneOffset.UTC);

  public static StateDirectory parse(Value value) {
    return value.text().matches("\\w{2,}:/.*")
        ? new StateDirectory(value.text(), true)
        : new StateDirectory(value.path().toAbsolutePath().normalize().toString(), false);
  }

  private Path root() {
    return isUri ? new Path(location) : new Path(new File(location).toURI());
  }

  private Path path(String name) {
    return new Path(root(), name);
  }

  /** Returns whether this run has already finished. Refuses the directory if another has. */
  public boolean hasFinished(RunFingerprint run) {
    if (!hasFinished()) {
      return false;
    }
    List<String> differences = run.differences(find(COMPLETED + lastCompleted()).orElseThrow());
    if (!differences.isEmpty()) {
      throw new BadInputException(
          "The state in "
              + Texts.quote(this)
              + " is that of a finished run with another "
              + Texts.plain(Texts.list(differences))
              + ". Give a new state directory.");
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
      Optional<Path> newest = newest().filter(path -> !isOfAStop(path));
      return newest.isEmpty() ? Optional.empty() : Optional.of(writtenAt(newest.get()));
    } catch (IOException | BadInputException e) {
      // A running job has just replaced it.
      return Optional.of(Instant.now());
    }
  }

  private static boolean isOfAStop(Path checkpoint) {
    return checkpoint.getParent().getName().equals("stopped");
  }

  private static Instant writtenAt(Path checkpoint) throws IOException {
    FileStatus metadata = checkpoint.getFileSystem().getFileStatus(new Path(checkpoint, METADATA));
    return Instant.ofEpochMilli(metadata.getModificationTime());
  }

  boolean has(String name) throws IOException {
    return root().getFileSystem().exists(path(name));
  }

  /** Opens a file here, or throws a {@link FileNotFoundException}. */
  public DataInputStream open(String name) throws IOException {
    return new DataInputStream(new BufferedInputStream(root().getFileSystem().open(path(name))));
  }

  DataOutputStream create(String name) throws IOException {
    return new DataOutputStream(
        new BufferedOutputStream(
            root().getFileSystem().create(path(name), FileSystem.WriteMode.OVERWRITE)));
  }

  /** Returns the content of a small file here, if it exists. */
  public Optional<byte[]> find(String name) {
    try (InputStream in = open(name)) {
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
    return children(path("checkpoints")).flatMap(this::children).filter(this::isComplete).toList();
  }

  private boolean isComplete(Path checkpoint) {
    return children(checkpoint).anyMatch(file -> file.getName().equals(METADATA));
  }

  /** Reads a checkpoint's number, which follows a magic number and a version in its metadata. */
  private long id(Path checkpoint) {
    try (DataInputStream in =
        new DataInputStream(root().getFileSystem().open(new Path(checkpoint, METADATA)))) {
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
    return path("checkpoints/stopped").toString();
  }

  /** Returns whether results in a directory are this state's own, from an earlier start. */
  public boolean wasStartedFor(String directory) {
    return children(root()).anyMatch(file -> file.getName().equals(startMark(directory)));
  }

  private static String startMark(String directory) {
    return "started-" + UUID.nameUUIDFromBytes(directory.getBytes(UTF_8));
  }

  /** Makes a job save its state here, and resume from the latest checkpoint unless told another. */
  public void configure(Configuration configuration, @Nullable String outputDirectory) {
    configuration.set(CheckpointingOptions.CHECKPOINT_STORAGE, "filesystem");
    configuration.set(CheckpointingOptions.CHECKPOINTS_DIRECTORY, path("checkpoints").toString());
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
    replace(startMark(Objects.requireNonNullElse(outputDirectory, "")), new byte[0]);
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
    Path own = path("checkpoints/" + job + "/chk-" + checkpoint);
    boolean isHere =
        isComplete(own)
            || children(new Path(savepoints()))
                .anyMatch(stop -> !earlier.contains(stop) && isComplete(stop));
    if (!isHere) {
      return false;
    }
    for (Path path : earlier) {
      if (isOfAStop(path)) {
        keep(path);
      } else if (!path.getName().equals(own.getName())
          || !path.getParent().getName().equals(job.toString())) {
        delete(path);
      }
    }
    for (Path other : children(path("checkpoints")).toList()) {
      if (other.getName().matches("[0-9a-f]{32}") && !other.getName().equals(job.toString())) {
        delete(other);
      }
    }
    return true;
  }

  /** Moves a stop's savepoint out of the way of resuming, under a name that sorts by its time. */
  private void keep(Path savepoint) throws IOException {
    FileSystem files = root().getFileSystem();
    Path kept = path("savepoints");
    if (!isComplete(savepoint)) {
      return;
    }
    files.mkdirs(kept);
    String time = SORTABLE_TIME.format(writtenAt(savepoint));
    files.rename(savepoint, new Path(kept, time + "-" + savepoint.getName()));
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
    root().getFileSystem().delete(path, true);
  }

  /** Replaces the file that {@code start-from} reads. */
  public void saveLearned(Network network, List<byte[]> agents) throws IOException {
    FileSystem files = root().getFileSystem();
    Path draft = path("." + LEARNED + ".draft");
    Path file = path(LEARNED);
    try (DataOutputStream out = create(draft.getName())) {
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
    return "file".equals(root().toUri().getScheme())
        ? Optional.of(java.nio.file.Path.of(root().getPath()))
        : Optional.empty();
  }

  /** Replaces a small file here. */
  public void write(String name, byte[] content) throws IOException {
    try (OutputStream out = create(name)) {
      out.write(content);
    }
  }

  /** Does the same before a job starts, when a failure is a mistake in the settings. */
  public void replace(String name, byte[] content) {
    try {
      write(name, content);
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  private Stream<Path> marks() {
    return children(root()).filter(child -> child.getName().matches(COMPLETED + "\\d{1,18}"));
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

  /** Returns a path for a local directory, and a URI for any other. */
  @Override
  public String toString() {
    return localPath().isPresent() ? root().getPath() : root().toString();
  }
}
