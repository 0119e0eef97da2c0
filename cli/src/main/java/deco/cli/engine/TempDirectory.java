package deco.cli.engine;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A temporary directory that is deleted when it is closed. */
public final class TempDirectory implements Closeable {
  private final Path path = Files.createTempDirectory("deco-");

  public TempDirectory() throws IOException {}

  public Path path() {
    return path;
  }

  @Override
  public void close() {
    org.apache.flink.util.FileUtils.deleteDirectoryQuietly(path.toFile());
  }
}
