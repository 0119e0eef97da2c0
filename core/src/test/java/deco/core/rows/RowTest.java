package deco.core.rows;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.BadInputException;
import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RowSettings;
import deco.core.plan.Schema;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RowTest {
  private static Row row(String agents) {
    Map<String, String> settings =
        Map.of(
            "learner", "auto",
            "agents", agents,
            "label", "y",
            "features", "a,b,size=3",
            "categories", "shop",
            "cross", "a*shop",
            "weight-column", "w",
            "time-column", "t",
            "other-columns", "learn");
    return new Row(
        Schema.of(Settings.of(settings, Setting.join(LearnerSettings.ALL, RowSettings.ALL))));
  }

  private static String read(Row row, Map<String, ?> fields) {
    try {
      return new FieldReader(row, warning -> {})
          .fill(Flattener.flatten(fields))
          .toSample()
          .toString();
    } catch (BadInputException e) {
      return e.getMessage();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"a", "size", "shop", "y", "w", "t", "id", "unlisted"})
  void aNumberGivesWhatItsTextGives(String column) {
    Row row = row("1");
    for (Number number :
        List.<Number>of(3, 3.0, -0.0, 0.1f, 1e-7, (1L << 53) + 1, Double.NaN, 1 / 0.0)) {
      Map<String, Object> fields = new HashMap<>(Map.of("a", 2, "shop", "north"));
      fields.put(column, number);
      String fromNumber = read(row, fields);
      fields.put(column, new Cell(number.toString(), true));
      assertThat(fromNumber).isEqualTo(read(row, fields));
    }
  }

  @Test
  void aRowKeepsNothingOfTheOneBefore() {
    Row row = row("2");
    row.setAgent(0);
    row.setEntry(1, 5);
    row.setLabelOnly();
    assertThat(
            read(row, Map.of("a", 1, "shop", "north", "y", 1, "w", 2, "t", "2024-01-02", "id", 7)))
        .contains("id 7", "label 1.0", "time 2024", "weight 2.0");
    assertThat(read(row, Map.of("b", 4)))
        .isEqualTo("agent 1, indices [0, 1], values [NaN, 4.0], label NaN");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "4 | 3.0 | 3",
        "4 | 2.00 | 2",
        "7,10 | 10.0 | 1",
        "3,3.0 | 3.0 | 1",
        "3,30 | 30 | 1"
      })
  void anAgentMayBeWrittenAsAFloatUnlessOneHasThatName(String agents, String cell, int agent) {
    Row row = row(agents);
    row.set(Column.of(Column.Role.AGENT, "column 1"), cell, false);
    assertThat(row.toSample(() -> 0, 0).agent()).isEqualTo(agent);
  }
}
