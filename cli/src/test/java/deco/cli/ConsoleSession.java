package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs a page's commands in a shell, as they are written. Only the two ports are others. */
final class ConsoleSession implements AutoCloseable {
  final int kafkaPort = ReservedPorts.next();
  final int httpPort = ReservedPorts.next();
  final String text;
  private final Path directory;
  private final Deque<Child> running = new ArrayDeque<>();

  ConsoleSession(ManualPage page, Path directory) throws IOException {
    this.directory = directory;
    text =
        Pattern.compile("\\b(9092|8080)\\b")
            .matcher(page.text())
            .replaceAll(port -> String.valueOf(port.group().equals("9092") ? kafkaPort : httpPort));
    writeLauncher();
  }

  /** A command, and the lines that stand below it. */
  private record Step(String command, String shown) {
    /** Each shown line must be a whole line of the output, in order. Dots stand for anything. */
    boolean isShownIn(String output) {
      Iterator<String> lines = output.lines().map(String::strip).iterator();
      for (String line : shown.lines().filter(one -> !one.equals("...")).toList()) {
        Pattern expected = Pattern.compile(Pattern.quote(line).replace("...", "\\E.*\\Q"));
        boolean isFound = false;
        while (!isFound && lines.hasNext()) {
          isFound = expected.matcher(lines.next()).matches();
        }
        if (!isFound) {
          return false;
        }
      }
      return true;
    }
  }

  private static List<Step> steps(String page) {
    return Pattern.compile("(?m)^\\$ ((?:.*\\\\\n)*.*)\n((?:(?!\\$ |```).*\n)*)")
        .matcher(page)
        .results()
        .map(found -> new Step(found.group(1), found.group(2)))
        .toList();
  }

  void play() throws IOException {
    play(() -> true);
  }

  /**
   * Runs each command, and checks that it prints what is shown. Servers and jobs stay running.
   *
   * @param mayKill what must hold before a job is killed
   */
  void play(Callable<Boolean> mayKill) throws IOException {
    List<Step> steps = steps(text);
    assertThat(steps)
        .hasSize((int) text.lines().filter(line -> line.startsWith("$ ")).count())
        .isNotEmpty();
    for (Step step : steps) {
      if (step.command().matches("(?s)\\./deco (broker|run|serve) .*")) {
        Child child = new Child(directory, step.command().replaceFirst(" &$", ""));
        running.push(child);
        child.until(() -> step.isShownIn(child.output()));
      } else if (step.command().equals("kill -9 $!")) {
        latest().until(mayKill);
        running.pop().close();
      } else if (step.command().matches("(?s)(curl|\\./deco status) .*")) {
        // The reader, too, must wait for the job.
        await()
            .atMost(RunningCommand.PATIENCE)
            .pollInterval(Duration.ofMillis(300))
            .failFast(() -> running.forEach(ConsoleSession::assertIsAlive))
            .untilAsserted(() -> runToItsEnd(step));
      } else {
        runToItsEnd(step);
      }
    }
  }

  private static void assertIsAlive(Child child) {
    assertThat(child.isAlive()).as(child::output).isTrue();
  }

  /** Returns the server or job that was started last. */
  RunningCommand latest() {
    return running.element();
  }

  @Override
  public void close() {
    running.forEach(Child::close);
  }

  private void runToItsEnd(Step step) throws IOException {
    try (Child child = new Child(directory, step.command())) {
      child.endsWith(0);
      assertThat(step.isShownIn(child.output()))
          .as(
              "The page shows:%n%s%nbut %s printed:%n%s",
              step.shown(), step.command(), child.output())
          .isTrue();
    }
  }

  /** The real launcher would start a build. This one runs the classes under test. */
  private void writeLauncher() throws IOException {
    String java =
        Stream.of(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()),
                Child.QUICK_START,
                List.of(
                    "-Djava.io.tmpdir=" + directory, "-cp", Child.CLASS_PATH, Main.class.getName()))
            .flatMap(List::stream)
            .map(word -> "'" + word.replace("'", "'\\''") + "'")
            .collect(Collectors.joining(" "));
    Path launcher =
        Files.writeString(directory.resolve("deco"), "#!/bin/sh\nexec " + java + " \"$@\"\n");
    assertThat(launcher.toFile().setExecutable(true)).isTrue();
  }
}
