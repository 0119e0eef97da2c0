package deco.cli.engine;

import deco.core.BadInputException;
import deco.core.input.Texts;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Keeps a second process out of a directory. The system lets go of it when this one dies. */
public final class DirectoryLock implements Closeable {
  static final String FILE = ".deco-lock";

  private final FileChannel channel;

  /** Takes the lock. {@code user} names the kind of process for the error, such as "job". */
  public DirectoryLock(Path directory, String user) throws IOException {
    try {
      channel =
          FileChannel.open(
              Files.createDirectories(directory).resolve(FILE),
              StandardOpenOption.CREATE,
              StandardOpenOption.WRITE);
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot use "
              + Texts.quote(directory)
              + ": it must be a directory that can be written to.",
          e);
    }
    if (channel.tryLock() == null) {
      channel.close();
      throw new BadInputException(
          "Another "
              + user
              + " is using "
              + Texts.quote(directory)
              + ". Stop it first, or choose another directory.");
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
