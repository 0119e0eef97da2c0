package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.cli.terminal.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.concurrent.CompletableFuture;

/**
 * A command in a thread of this process. It starts much sooner than a {@link Child}, but cannot be
 * killed.
 */
final class Background extends RunningCommand {
  private final ByteArrayOutputStream output = new ByteArrayOutputStream();
  private final Terminal terminal;
  private final CompletableFuture<Integer> status;

  Background(Object... words) {
    PrintStream both = new PrintStream(output, true, UTF_8);
    terminal = new Terminal(both, both);
    status =
        CompletableFuture.supplyAsync(
            () -> Main.run(Cli.split(words), terminal), task -> new Thread(task, "deco").start());
  }

  @Override
  String output() {
    return output.toString(UTF_8);
  }

  @Override
  boolean isAlive() {
    return !status.isDone();
  }

  @Override
  int status() {
    return status.join();
  }

  @Override
  void interrupt() {
    terminal.interrupted().complete(null);
  }

  @Override
  public void close() {
    interrupt();
    status.join();
  }
}
