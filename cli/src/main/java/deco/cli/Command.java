package deco.cli;

import deco.cli.terminal.Terminal;
import deco.core.input.Setting;
import deco.core.input.Settings;
import java.util.List;

/** One command: what its help says, the settings it takes, and what it does with them. */
record Command(
    String name,
    String description,
    String example,
    List<Setting<?>> settings,
    Command.Action action) {
  /** What a command does. */
  @FunctionalInterface
  interface Action {
    void run(Settings settings, Terminal terminal) throws Exception;
  }

  /** Ends a command with status 1, after it has said all that there is to say. */
  static final class Unsuccessful extends RuntimeException {
    private static final long serialVersionUID = 1;
  }
}
