package deco.cli;

import deco.cli.engine.EngineLog;
import deco.cli.engine.Failures;
import deco.core.BadInputException;
import deco.core.text.Texts;
import deco.jobs.Flags;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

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

  /** Explains a failure that no command could, and returns the exit status. */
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
    } catch (ParameterException e) {
      terminal.error(
          Texts.plain(String.valueOf(e.getMessage()))
              + ". See '"
              + e.getCommandLine().getCommandSpec().qualifiedName()
              + " --help'.");
      return BAD_INPUT;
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
    CommandLine parser = Grammar.parser();
    ParseResult parsed = parser.parseArgs(arguments.toArray(new String[0]));
    boolean wantsHelp =
        parsed.hasMatchedOption("help") || parsed.unmatched().equals(List.of("help"));
    if (parsed.hasMatchedOption("version")) {
      terminal
          .out()
          .println(
              "deco "
                  + Objects.requireNonNullElse(
                      Main.class.getPackage().getImplementationVersion(), "(not packaged)"));
      return 0;
    }
    while (parsed.hasSubcommand()) {
      if (!wantsHelp
          && !parsed.unmatched().isEmpty()
          && !parsed.unmatched().equals(List.of("help"))) {
        throw new BadInputException(
            "Unexpected "
                + Texts.quote(parsed.unmatched().get(0))
                + ". The command comes first, and its flags after it.");
      }
      parsed = parsed.subcommand();
      wantsHelp |= parsed.hasMatchedOption("help");
    }
    CommandSpec spec = parsed.commandSpec();
    if (wantsHelp || arguments.isEmpty()) {
      terminal.out().print(spec.commandLine().getUsageMessage(CommandLine.Help.Ansi.OFF));
    } else if (spec.userObject() instanceof Command command) {
      Map<String, String> flags = Flags.parse(parsed.unmatched());
      parsed
          .matchedOptions()
          .forEach(option -> flags.put(option.longestName().substring(2), option.getValue()));
      command.action().run(Flags.settings(flags, command.settings()), terminal);
    } else if (spec.name().equals("completion")) {
      terminal.out().print(AutoComplete.bash("deco", parser));
    } else {
      throw unknownCommand(spec, parsed.unmatched());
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
    return new BadInputException(
        "Unknown command "
            + Texts.quote(given.get(0))
            + ". "
            + Texts.nearest(given.get(0), names)
                .map(name -> "Did you mean " + name + "?")
                .orElse(choices));
  }
}
