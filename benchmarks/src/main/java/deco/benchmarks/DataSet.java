package deco.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.csv.CSVRecord;

/**
 * A table of public data, by its row in one of the lists that the tests use too. Each list has the
 * flags that name the table's columns. {@code streams.tsv} also has these:
 *
 * <ul>
 *   <li>{@code period}: how many of an agent's rows make a season, or 0 if it has none
 *   <li>{@code half}: "tuning" if the learner's constants were chosen on it, and otherwise "test"
 *   <li>{@code recorded loss}, {@code by}: the best in a run of rivals that is not repeated here
 * </ul>
 */
record DataSet(Path directory, CSVRecord row) {
  String name() {
    return row.get("name");
  }

  /** Returns the flags with which {@code auto} learns it. */
  String flags() {
    return Benchmarks.AUTO + row.get("flags");
  }

  /**
   * Returns its file, which is in the directory or in that directory's folder of streams or of
   * panels.
   */
  Path file() {
    String csv = name() + ".csv";
    return Stream.of("", row.isMapped("horizon") ? "panels/" : "streams/")
        .flatMap(folder -> Stream.of(folder + csv, folder + csv + ".gz"))
        .map(directory::resolve)
        .filter(Files::exists)
        .findFirst()
        .orElseThrow(() -> new BadInputException("There is no " + csv + " in " + directory + "."));
  }

  List<String> lines() throws IOException {
    InputStream bytes = Files.newInputStream(file());
    try (InputStream in = file().toString().endsWith(".gz") ? new GZIPInputStream(bytes) : bytes) {
      return new String(in.readAllBytes(), UTF_8).lines().toList();
    }
  }
}
