package deco.flink.source;

import java.time.Duration;
import org.apache.flink.util.function.ThrowingRunnable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Closes a connector's part without harm to the TaskManager. Flink ends the whole TaskManager if
 * {@code close} throws after a task has failed, or if it takes minutes. Both happen when a broker
 * is away. Nothing is lost by going on, since output is flushed or committed before a clean close.
 */
public final class SafeClose {
  private static final Logger LOG = LoggerFactory.getLogger(SafeClose.class);
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private SafeClose() {}

  /**
   * Closes the part, and logs any failure. One that takes too long is interrupted, and left to end
   * by itself.
   */
  public static void close(AutoCloseable part, String name) {
    close(part, name, PATIENCE);
  }

  static void close(AutoCloseable part, String name, Duration patience) {
    Thread closer = new Thread(ThrowingRunnable.unchecked(part::close), "Closing " + name);
    closer.setDaemon(true);
    // A thread's uncaught error would end the process.
    closer.setUncaughtExceptionHandler(
        (thread, error) -> LOG.warn("Could not close {} cleanly: {}", name, error.toString()));
    closer.start();
    boolean wasInterrupted = Thread.interrupted();
    try {
      closer.join(patience.toMillis());
      closer.interrupt();
      closer.join(patience.toMillis());
    } catch (InterruptedException e) {
      closer.interrupt();
      wasInterrupted = true;
    }
    if (wasInterrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
