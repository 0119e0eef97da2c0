package deco.cli;

import com.fasterxml.jackson.databind.JsonNode;
import deco.cli.ManualPage.Row;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The manual's figures for {@code auto} on words, ids and many classes. */
class WideSetsTest {
  @TempDir Path temp;

  static List<Row> sets() {
    return ManualPage.read("benchmarks/README.md").table("Ring of 4");
  }

  private static boolean hasManyClasses(Row row) {
    return row.text("Data").endsWith("classes");
  }

  /** The tables are learned once, in their own order. The other sets are shuffled five times. */
  static List<Row> tables() throws IOException {
    Set<String> names = PublicData.flags("wide.tsv").keySet();
    return sets().stream().filter(row -> names.contains(row.name())).toList();
  }

  static Stream<Row> shuffled() throws IOException {
    List<Row> tables = tables();
    return sets().stream().filter(row -> !tables.contains(row));
  }

  private void assertFigure(Row row, String column, int agents) throws IOException {
    String flags = PublicData.flags("wide.tsv").get(row.name());
    List<Path> files =
        flags == null
            ? PublicData.shuffles(row.name(), temp)
            : List.of(PublicData.table(row.name()));
    String all =
        "--learner auto --recipe 2 --predictions none --agents %d %s"
            .formatted(agents, flags == null ? "--loss logistic" : flags);
    double sum = 0;
    for (Path file : files) {
      JsonNode summary = PublicData.learn(file, all, temp.resolve("out"));
      sum += summary.get(hasManyClasses(row) ? "error_rate" : "mean_loss").asDouble();
    }
    row.figure(column).holds(sum / files.size(), row.figure("VW"));
  }

  @ParameterizedTest
  @MethodSource("tables")
  void oneAgentAndARingOfFourHaveTheManualsFigures(Row row) throws IOException {
    assertFigure(row, "One agent", 1);
    assertFigure(row, "Ring of 4", 4);
  }

  @Tag("long")
  @ParameterizedTest
  @MethodSource("shuffled")
  void soTheyDoOnTheShuffledSets(Row row) throws IOException {
    oneAgentAndARingOfFourHaveTheManualsFigures(row);
  }

  @Tag("long")
  @ParameterizedTest
  @MethodSource("sets")
  void soDoesARingOfTwenty(Row row) throws IOException {
    assertFigure(row, "Ring of 20", 20);
  }
}
