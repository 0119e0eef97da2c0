package deco.cli;

import deco.cli.engine.EngineLog;
import deco.cli.engine.Failures;
import deco.cli.terminal.StandardOutput;
import deco.cli.terminal.Terminal;
import deco.core.BadInputException;
import deco.core.input.Plugins;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.jobs.config.Flags;
import java.io.Closeable;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** Runs the command that the command line names, and turns what goes wrong into an exit status. */
public final class Main {
  private static final int BAD_INPUT = 2;

  private Main() {}

  public static void main(String[] arguments) {
    Terminal terminal = Terminal.ofProcess();
    Thread.currentThread()
        .setUncaughtExceptionHandler((main, failure) -> System.exit(report(failure, terminal)));
    System.exit(run(List.of(arguments), terminal));
  }

  /** Explains a failure that escaped the command, and returns the exit status. */
  private static int report(Throwable failure, Terminal terminal) {
    if (failure instanceof StandardOutput.Failure unwritten) {
      if (unwritten.isClosedPipe()) {
        return 0;
      }
      terminal.error(String.valueOf(unwritten.getMessage()));
    } else if (failure instanceof OutOfMemoryError) {
      terminal.error(
          "Out of memory. Give Java more, as with JAVA_OPTS=-Xmx4g, or use fewer agents or"
              + " dimensions.");
    } else {
      terminal.error(EngineLog.explain(failure));
    }
    return 1;
  }

  /** Runs a command line, and returns its exit status. */
  public static int run(List<String> arguments, Terminal terminal) {
    try {
      return dispatch(arguments, terminal);
    } catch (Command.Unsuccessful e) {
      return 1;
    } catch (StandardOutput.Failure e) {
      throw e;
    } catch (Exception e) {
      Optional<BadInputException> refusal = Failures.refusal(e);
      terminal.error(refusal.map(Throwable::getMessage).orElseGet(() -> EngineLog.explain(e)));
      return refusal.isPresent() ? BAD_INPUT : 1;
    } finally {
      terminal.out().flush();
    }
  }

  private static int dispatch(List<String> arguments, Terminal terminal) throws Exception {
    CommandLine root = CommandSpecs.describeAll();
    CommandSpec spec = root.getCommandSpec();
    int words = 0;
    boolean wantsHelp =
        arguments.isEmpty() || arguments.stream().anyMatch(Set.of("-h", "--help")::contains);
    for (String word : arguments) {
      if (spec.subcommands().containsKey(word)) {
        spec = spec.subcommands().get(word).getCommandSpec();
      } else if (words == 0 && word.equals("help")) {
        wantsHelp = true;
      } else if (!Set.of("-h", "--help").contains(word)) {
        break;
      }
      words++;
    }
    List<String> flags = arguments.subList(words, arguments.size());
    if (spec.parent() == null && flags.stream().anyMatch(Set.of("-V", "--version")::contains)) {
      terminal
          .out()
          .println(
              "deco "
                  + Objects.requireNonNullElse(
                      Main.class.getPackage().getImplementationVersion(), "(not packaged)"));
      return 0;
    }
    if (wantsHelp) {
      terminal.out().print(spec.commandLine().getUsageMessage(CommandLine.Help.Ansi.OFF));
    } else if (spec.userObject() instanceof Command command) {
      Settings settings = Flags.read(flags, command.settings(), terminal::note);
      Closeable plugins = Plugins.open(settings);
      try (plugins) {
        command.action().run(settings, terminal);
      }
    } else if (spec.name().equals("completion")) {
      terminal.out().print(AutoComplete.bash("deco", root));
    } else {
      throw unknownCommand(spec, flags);
    }
    return 0;
  }

  private static BadInputException unknownCommand(CommandSpec group, List<String> given) {
    Set<String> names = group.subcommands().keySet();
    String choices =
        "'" + group.qualifiedName() + "' takes one of: " + String.join(", ", names) + ".";
    if (given.isEmpty()) {
      return new BadInputException(choices);
    }
    if (given.stream().anyMatch(names::contains)) {
      return new BadInputException(
          "Unexpected "
              + Texts.quote(given.get(0))
              + ". The command comes first, and its flags after it.");
    }
    return new BadInputException(
        "Unknown command "
            + Texts.quote(given.get(0))
            + ". "
            + Texts.nearest(given.get(0), names)
                .map(name -> "Did you mean " + name + "?")
                .orElse(choices));
  }
}
