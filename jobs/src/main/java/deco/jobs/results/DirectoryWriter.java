package deco.jobs.results;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.flink.metrics.EventCounter;
import deco.flink.wire.SavedState;
import deco.jobs.config.OutputKind;
import java.io.DataInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/**
 * Writes all output to a directory, each line exactly once. A checkpoint holds the files' lengths,
 * and a restore cuts them back to those. Flink's file sink cannot serve, as it writes many parts.
 *
 * <p>The checkpoint and a hidden file in the directory hold the same random id, and files are cut
 * back only if the ids match. In any other directory, a resumed run goes on with new files.
 */
public final class DirectoryWriter extends AbstractStreamOperator<Void>
    implements OneInputStreamOperator<Tuple2<Byte, byte[]>, Void> {
  private static final long serialVersionUID = 1;

  private final String root;
  private final boolean overwrites;
  private final boolean writesPredictions;
  private final TreeMap<String, Long> lengths = new TreeMap<>();
  private String name = "";
  private transient @Nullable ListState<byte[]> saved;
  private transient @Nullable ResultDirectory directory;
  private transient @Nullable Path files;
  private transient @Nullable EventCounter warnings;
  private transient long nextWarning;

  public DirectoryWriter(String root, boolean overwrites, boolean writesPredictions) {
    this.writesPredictions = writesPredictions;
    this.root = root;
    this.overwrites = overwrites;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    saved = context.getOperatorStateStore().getListState(SavedState.list("lengths"));
    name = UUID.randomUUID().toString();
    files = Path.of(root);
    nextWarning = System.nanoTime();
    warnings = EventCounter.register(getMetricGroup().addGroup("deco"), "diskWarnings");
    for (byte[] bytes : saved.get()) {
      DataInput in = SavedState.unpack(bytes);
      name = in.readUTF();
      boolean isSamePath = in.readUTF().equals(root);
      for (int left = in.readInt(); left > 0; left--) {
        lengths.put(in.readUTF(), in.readLong());
      }
      resume(isSamePath);
    }
  }

  private void resume(boolean isSamePath) throws IOException {
    Path staging = Path.of(root, ResultDirectory.STAGING);
    files = markOf(staging).equals(name) ? staging : files;
    String found = markOf(requireNonNull(files));
    if (found.equals(name)
        && lengths.entrySet().stream().allMatch(file -> length(file.getKey()) >= file.getValue())) {
      return;
    }
    if (isSamePath || found.equals(name)) {
      throw refusal(
          "no longer holds what the saved state had written. Put that back, or resume with a new"
              + " output directory.");
    }
    // The same checkpoint always gives the same name, so a second try knows the files of the first.
    name = UUID.nameUUIDFromBytes((name + lengths).getBytes(UTF_8)).toString();
    if (!found.equals(name)
        && !overwrites
        && lengths.keySet().stream().anyMatch(file -> length(file) > 0)) {
      throw refusal("has the results of another run. Choose another, or give --overwrite.");
    }
    lengths.clear();
  }

  private static String markOf(Path directory) throws IOException {
    Path mark = directory.resolve(ResultDirectory.MARK);
    return Files.exists(mark) ? Files.readString(mark) : "";
  }

  /** Holds the job back until the disk has room. Cancelling the task interrupts the wait. */
  private void waitForRoom(String problem, IOException cause) throws IOException {
    if (System.nanoTime() - nextWarning >= 0) {
      nextWarning = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
      requireNonNull(warnings)
          .warn("Cannot write the output, since " + problem + ". The job waits for room.");
    }
    LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(500));
    if (Thread.currentThread().isInterrupted() || getContainingTask().isCanceled()) {
      throw new IOException(problem, cause);
    }
  }

  private SuppressRestartsException refusal(String why) {
    return new SuppressRestartsException(
        new BadInputException("The output " + Texts.quote(root) + " " + why));
  }

  private long length(String file) {
    return requireNonNull(files).resolve(file).toFile().length();
  }

  /** Opened at the first use, so that a job whose settings are refused leaves the files alone. */
  private ResultDirectory directory() throws IOException {
    if (directory == null) {
      directory =
          new ResultDirectory(
              Path.of(root), requireNonNull(files), lengths, writesPredictions, this::waitForRoom);
      if (lengths.isEmpty()) {
        directory.mark(name);
      }
    }
    return directory;
  }

  @Override
  public void processElement(StreamRecord<Tuple2<Byte, byte[]>> record) throws IOException {
    directory().write(OutputKind.kindOf(record.getValue()), record.getValue().f1);
  }

  @Override
  public void finish() throws IOException {
    directory().flush();
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    Map<String, Long> now = directory().sync();
    SavedState.replace(
        requireNonNull(saved),
        out -> {
          out.writeUTF(name);
          out.writeUTF(root);
          out.writeInt(now.size());
          for (Map.Entry<String, Long> file : now.entrySet()) {
            out.writeUTF(file.getKey());
            out.writeLong(file.getValue());
          }
        });
  }

  /** What is still buffered came after the last checkpoint, and a restore would cut it off. */
  @Override
  public void close() throws Exception {
    if (directory != null) {
      directory.abandon();
    }
    super.close();
  }
}
