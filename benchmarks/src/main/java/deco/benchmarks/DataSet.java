package deco.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.jobs.config.Flags;
import deco.jobs.config.JobSettings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** A table of public data, and the flags that name its columns. The tests use the same lists. */
record DataSet(String name, String flags) {
  static List<DataSet> listedIn(String resource) throws IOException {
    return cellsOf(resource).stream().map(cells -> new DataSet(cells[0], cells[1])).toList();
  }

  static List<String[]> cellsOf(String resource) throws IOException {
    try (InputStream in = requireNonNull(DataSet.class.getResourceAsStream("/" + resource))) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .skip(1)
          .map(line -> line.split("\t", -1))
          .toList();
    }
  }

  /** Returns its file, which is in a directory or in that directory's folder of streams. */
  Path in(Path directory) {
    return Stream.of(directory, directory.resolve("streams"))
        .flatMap(place -> Stream.of(place.resolve(name + ".csv"), place.resolve(name + ".csv.gz")))
        .filter(Files::exists)
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "There is no " + name + ".csv in " + Texts.quote(directory) + "."));
  }

  static List<String> lines(Path file) throws IOException {
    try (InputStream in =
        file.toString().endsWith(".gz")
            ? new GZIPInputStream(Files.newInputStream(file))
            : Files.newInputStream(file)) {
      return new String(in.readAllBytes(), UTF_8).lines().toList();
    }
  }

  /** Returns the settings with which {@code auto} learns it. A value may have spaces. */
  Settings ofAuto() {
    return Flags.read(
        Stream.of(("--learner auto " + flags).split(" (?=--)"))
            .flatMap(flag -> Stream.of(flag.split(" ", 2)))
            .toList(),
        JobSettings.ALL);
  }
}
