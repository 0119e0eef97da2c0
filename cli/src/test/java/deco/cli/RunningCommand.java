package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.Callable;

/** A command that runs beside a test, and ends at the latest when it is closed. */
abstract class RunningCommand implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofMinutes(3);

  abstract String output();

  abstract boolean isAlive();

  abstract int status();

  /** Does what Ctrl-C does. */
  abstract void interrupt();

  @Override
  public abstract void close();

  /** Waits for a condition, and fails with the command's output if the command ends first. */
  void until(Callable<Boolean> condition) {
    try {
      await()
          .atMost(PATIENCE)
          .pollInSameThread()
          .pollInterval(Duration.ofMillis(10))
          .until(
              () -> {
                boolean wasAlive = isAlive();
                boolean holds = condition.call();
                assertThat(holds || wasAlive).as(this::output).isTrue();
                return holds;
              });
    } catch (org.awaitility.core.ConditionTimeoutException e) {
      throw new AssertionError("Waited in vain. The command said:\n" + output(), e);
    }
  }

  void untilItSays(String text) {
    until(() -> output().contains(text));
  }

  /** Waits for the command to end, and checks its exit status. */
  void endsWith(int status) {
    until(() -> !isAlive());
    assertThat(status()).as(this::output).isEqualTo(status);
  }

  /** Interrupts the command, and waits for a clean end. */
  void stop() {
    interrupt();
    endsWith(0);
  }
}
