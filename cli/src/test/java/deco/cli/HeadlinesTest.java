package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import deco.cli.ManualPage.Row;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The README's figures of accuracy sum up the manual's tables, which other tests hold. */
class HeadlinesTest {
  private static final ManualPage README = ManualPage.read("README.md");

  private static void assertRange(String phrase, Stream<Row> rows, String column) {
    List<Figure> sorted =
        rows.map(row -> row.figure(column)).sorted(Comparator.comparing(Figure::value)).toList();
    README.figures(phrase).get(0).repeats(sorted.get(0));
    README.figures(phrase).get(1).repeats(sorted.get(sorted.size() - 1));
  }

  @Test
  void realStreams() {
    README
        .figures("loss is # below the best of boosted trees")
        .get(0)
        .holds(1 - RealStreamsTest.geometricMean().value());
    double[] losing =
        RealStreamsTest.streams().stream()
            .mapToDouble(row -> row.figure("Ratio").value())
            .filter(ratio -> ratio > 1)
            .sorted()
            .toArray();
    assertThat(losing).hasSize(6);
    README.figures("It loses on six of them, by at most #").get(0).holds(losing[5] - 1);
  }

  @Test
  void forecasts() {
    List<Row> rows = ManualPage.read("docs/accuracy.md").table("Span");
    README
        .figures("have # less error than the best naive")
        .get(0)
        .holds(1 - rows.get(rows.size() - 1).figure("Ratio").value());
  }

  @Test
  void shuffledSets() {
    List<Row> sets = ShuffledSetsTest.sets();
    assertRange(
        "# to # times the loss of Vowpal Wabbit on four shuffled regression sets",
        sets.stream().filter(row -> ShuffledSetsTest.REGRESSION.contains(row.name())),
        "Ratio");
    assertRange(
        "# to # times on four classification sets",
        sets.stream().filter(row -> !ShuffledSetsTest.REGRESSION.contains(row.name())),
        "Ratio");
    assertThat(README.text()).contains("Without shuffling, it loses on six of them");
    assertThat(sets).filteredOn(row -> row.figure("Ratio in file order").value() > 1).hasSize(6);
  }

  @Test
  void wordsIdsAndClasses() {
    List<Row> sets = WideSetsTest.sets();
    assertRange(
        "four `auto` agents have # to # times the loss",
        sets.stream().filter(row -> !WideSetsTest.hasManyClasses(row)),
        "Ring of 4");
    assertThat(README.text()).contains("under half of its errors");
    assertThat(sets)
        .filteredOn(WideSetsTest::hasManyClasses)
        .hasSize(2)
        .allMatch(row -> row.figure("Ring of 4").most() < 0.5);
  }
}
