package deco.jobs.results;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.core.settings.Settings;
import deco.jobs.config.JobSettings;
import deco.jobs.config.OutputKind;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The files of a run's output. Lines are appended; any other file is replaced in one step. */
public final class ResultDirectory implements Closeable {
  /** The file by which saved state knows the directory that it wrote. */
  static final String MARK = ".deco-run";

  private static final int BUFFER = 1 << 16;

  private record Log(FileChannel channel, OutputStream out) {}

  private final Path root;
  private final Map<OutputKind, Log> logs = new EnumMap<>(OutputKind.class);

  /** Makes sure that a new run can write to a directory, and loses nothing by it. */
  public static void claim(Path directory, Settings settings) {
    claim(directory, settings, Arrays.stream(OutputKind.values()).map(OutputKind::file).toList());
  }

  /** Makes sure that the named files can be written to a directory, and that nothing is lost. */
  public static void claim(Path directory, Settings settings, List<String> files) {
    List<String> present =
        files.stream().filter(file -> Files.exists(directory.resolve(file))).toList();
    if (!present.isEmpty() && !settings.get(JobSettings.OVERWRITE)) {
      throw new BadInputException(
          "The output "
              + Texts.quote(directory)
              + " already has "
              + Texts.list(present)
              + ". Choose another, or give --overwrite.");
    }
    try {
      Files.createDirectories(directory);
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot use the output "
              + Texts.quote(directory)
              + ": "
              + (Files.exists(directory)
                  ? "it is a file, not a directory."
                  : "no directory can be made there."),
          e);
    }
    if (!Files.isWritable(directory)) {
      throw new BadInputException(
          "Cannot use the output " + Texts.quote(directory) + ": permission to write is denied.");
    }
  }

  /**
   * Opens the files, and drops what was written after a checkpoint.
   *
   * @param lengths the files' lengths at the checkpoint, by name; empty for a new run
   */
  public ResultDirectory(Path root, Map<String, Long> lengths) throws IOException {
    this.root = Files.createDirectories(root);
    if (lengths.isEmpty()) {
      Files.deleteIfExists(root.resolve(MARK));
    }
    for (OutputKind kind : OutputKind.values()) {
      String file = kind.file();
      if (kind.isLine()) {
        long length = lengths.getOrDefault(file, 0L);
        FileChannel channel =
            FileChannel.open(
                root.resolve(file), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        logs.put(
            kind,
            new Log(
                channel.truncate(length).position(length),
                new BufferedOutputStream(Channels.newOutputStream(channel), BUFFER)));
      } else if (lengths.isEmpty()) {
        Files.deleteIfExists(root.resolve(file));
      }
    }
  }

  public void write(OutputKind kind, byte[] content) {
    try {
      Log log = logs.get(kind);
      if (log != null) {
        log.out().write(content);
        log.out().write('\n');
      } else {
        replace(kind.file(), content);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(
          "Could not write " + kind.file() + " in " + root + ": " + e.getMessage(), e);
    }
  }

  /** Lines are flushed first, so that whoever sees the summary finds them complete. */
  private void replace(String file, byte[] content) throws IOException {
    flush();
    Path draft = root.resolve("." + file + ".draft");
    Files.write(draft, content);
    Files.writeString(draft, "\n", StandardOpenOption.APPEND);
    Files.move(
        draft,
        root.resolve(file),
        StandardCopyOption.ATOMIC_MOVE,
        StandardCopyOption.REPLACE_EXISTING);
  }

  void flush() throws IOException {
    for (Log log : logs.values()) {
      log.out().flush();
    }
  }

  /** Forces the lines to disk, and returns the files' lengths by name. */
  Map<String, Long> sync() throws IOException {
    flush();
    Map<String, Long> lengths = new TreeMap<>();
    for (Map.Entry<OutputKind, Log> log : logs.entrySet()) {
      log.getValue().channel().force(false);
      lengths.put(log.getKey().file(), log.getValue().channel().position());
    }
    return lengths;
  }

  @Override
  public void close() throws IOException {
    for (Log log : logs.values()) {
      log.out().close();
    }
  }
}
