package deco.jobs.state;

import deco.core.input.Texts;
import java.io.File;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Tells whether a disk is full. Java has no exception type for that, and Flink often drops the
 * cause.
 */
public final class DiskSpace {
  private static final long LEAST_FREE_BYTES = 256 << 10;

  private DiskSpace() {}

  /** Returns the words "the disk of DIR is full" if it is. The directory need not exist yet. */
  public static Optional<String> problem(Path directory) {
    File existing = directory.toAbsolutePath().toFile();
    while (!existing.exists() && existing.getParentFile() != null) {
      existing = existing.getParentFile();
    }
    return existing.getTotalSpace() > 0 && existing.getUsableSpace() < LEAST_FREE_BYTES
        ? Optional.of("the disk of " + Texts.quote(directory) + " is full")
        : Optional.empty();
  }
}
