package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import deco.cli.ManualPage.Row;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The README's figures of accuracy sum up the manual's table. */
class HeadlinesTest {
  private static final ManualPage README = ManualPage.read("README.md");

  @Test
  void forecasts() {
    List<Row> rows = ManualPage.read("docs/accuracy.md").table("Over rival");
    README
        .figures("deco has # less error than the best")
        .get(0)
        .holds(1 - rows.get(rows.size() - 1).figure("Over rival").value());
    double[] losing =
        rows.stream()
            .mapToDouble(row -> row.figure("Over rival").value())
            .filter(ratio -> ratio > 1)
            .sorted()
            .toArray();
    assertThat(losing).hasSize(3);
    README.figures("It loses on three, by at most #").get(0).holds(losing[2] - 1);
  }
}
