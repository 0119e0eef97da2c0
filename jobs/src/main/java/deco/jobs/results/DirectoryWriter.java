package deco.jobs.results;

import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.text.Texts;
import deco.flink.wire.SavedState;
import java.io.DataInput;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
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
 */
public final class DirectoryWriter extends AbstractStreamOperator<Void>
    implements OneInputStreamOperator<Tuple2<Byte, byte[]>, Void> {
  private static final long serialVersionUID = 1;

  private final String root;
  private transient @Nullable ListState<byte[]> saved;
  private transient @Nullable Map<String, Long> lengths;
  private transient @Nullable ResultDirectory directory;

  public DirectoryWriter(String root) {
    this.root = root;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    saved = context.getOperatorStateStore().getListState(SavedState.list("lengths"));
    lengths = new TreeMap<>();
    for (byte[] bytes : saved.get()) {
      DataInput in = SavedState.unpack(bytes);
      String earlierRoot = in.readUTF();
      for (int left = in.readInt(); left > 0; left--) {
        lengths.put(in.readUTF(), in.readLong());
      }
      // In a new directory, the run goes on with new files.
      if (!earlierRoot.equals(root)
          && lengths.keySet().stream().allMatch(file -> length(file) == 0)) {
        lengths.clear();
      }
    }
    lengths.forEach(
        (file, length) -> {
          if (length(file) < length) {
            throw new SuppressRestartsException(
                new BadInputException(
                    Texts.quote(Path.of(root, file))
                        + " is shorter than it was when the state was saved. Put it back, or resume"
                        + " with a new output directory."));
          }
        });
  }

  private long length(String file) {
    return new File(root, file).length();
  }

  /** Opened at the first use, so that a job whose settings are refused leaves the files alone. */
  private ResultDirectory directory() throws IOException {
    if (directory == null) {
      directory = new ResultDirectory(Path.of(root), requireNonNull(lengths));
    }
    return directory;
  }

  @Override
  public void processElement(StreamRecord<Tuple2<Byte, byte[]>> record) throws IOException {
    directory().write(Artifact.kindOf(record.getValue()), record.getValue().f1);
  }

  @Override
  public void finish() throws IOException {
    directory().flush();
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    Map<String, Long> now = directory().sync();
    requireNonNull(saved)
        .update(
            List.of(
                SavedState.pack(
                    out -> {
                      out.writeUTF(root);
                      out.writeInt(now.size());
                      for (Map.Entry<String, Long> file : now.entrySet()) {
                        out.writeUTF(file.getKey());
                        out.writeLong(file.getValue());
                      }
                    })));
  }

  @Override
  public void close() throws Exception {
    if (directory != null) {
      directory.close();
    }
    super.close();
  }
}
