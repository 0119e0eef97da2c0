package deco.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import deco.cli.terminal.Terminal;
import deco.io.json.Json;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** One command line, run in this process. */
record Cli(int status, String out, String err) {
  static final Path ROOT = Path.of(System.getProperty("deco.root"));

  /** Runs words that are split at spaces if they are text, and taken whole if they are paths. */
  static Cli run(Object... words) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        Main.run(
            split(words),
            new Terminal(new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8)));
    return new Cli(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  static List<String> split(Object... words) {
    return Arrays.stream(words)
        .flatMap(
            word -> {
              if (word instanceof Object[] more) {
                return split(more).stream();
              }
              return word instanceof String text
                  ? Arrays.stream(text.split(" +")).filter(part -> !part.isEmpty())
                  : Stream.of(word.toString());
            })
        .toList();
  }

  /** Returns the number of the last checkpoint that completed in a state directory, or 0. */
  static long lastCheckpoint(Path state) {
    return Arrays.stream(Objects.requireNonNullElse(state.toFile().list(), new String[0]))
        .filter(name -> name.startsWith("completed-"))
        .mapToLong(name -> Long.parseLong(name.substring(10)))
        .max()
        .orElse(0);
  }

  /** Runs a command that must succeed. */
  static Cli ok(Object... words) {
    Cli result = run(words);
    assertThat(result.status).as(result.err).isZero();
    return result;
  }

  /** Runs a command that must be refused in one line, and returns that. */
  static String refused(Object... words) {
    Cli result = run(words);
    assertThat(result.status).as(result.err).isEqualTo(2);
    assertThat(result.err).doesNotContain("\tat ", "Exception");
    return result.err.lines().reduce((earlier, last) -> last).orElseThrow();
  }

  static JsonNode json(String text) {
    return Json.parse(text.getBytes(UTF_8));
  }

  static JsonNode json(Path file) throws IOException {
    return Json.parse(Files.readAllBytes(file));
  }

  static List<String> sortedLines(Path file) throws IOException {
    return Files.readAllLines(file).stream().sorted().toList();
  }

  /** Returns a public data set, or skips the test where the data sets are not at hand. */
  static Path dataSet(String name) {
    Path file =
        Path.of(System.getProperty("deco.data", ROOT.resolve("../shared/data").toString()), name);
    assumeTrue(
        Files.exists(file),
        "The data set "
            + name
            + " is not part of the project; name its directory with -Ddeco.data");
    return file;
  }

  static List<String[]> referenceTable(String name) throws IOException {
    try (InputStream in = Cli.class.getResourceAsStream("/reference/" + name)) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .skip(1)
          .map(line -> line.split("\t"))
          .toList();
    }
  }
}
