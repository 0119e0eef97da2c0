package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** With a δ above every label, Huber's loss is the squared error, whose slope has no bound. */
class HuberTest {
  private static final int MOST_SOLD = 169;

  @TempDir Path temp;

  @ParameterizedTest
  @ValueSource(strings = {"forecaster", "history,neural,neighbours"})
  void itemsThatWakeFromZerosGetNoWildForecasts(String experts) throws IOException {
    Random random = new Random(1);
    List<String> lines = new ArrayList<>(List.of("date,item,sales"));
    for (int day = 0; day < 300; day++) {
      for (int item = 0; item < 12; item++) {
        int slow = random.nextInt(50) == 0 ? 1 : 0;
        int sales = day < 240 + 5 * item ? slow : random.nextInt(80, MOST_SOLD + 1);
        lines.add(LocalDate.of(2024, 1, 1).plusDays(day) + ",i" + item + "," + sales);
      }
    }
    Path out = temp.resolve("out");

    Cli.ok(
        "simulate --learner auto --loss huber:1000 --label sales --series-column item",
        "--time-column date --holdout none --experts",
        experts,
        "--input",
        Files.write(temp.resolve("t.csv"), lines),
        "--output",
        out);

    // Just after a jump, the ensemble overshoots about twofold under the absolute loss too.
    assertThat(Files.readAllLines(out.resolve("predictions.jsonl")))
        .map(line -> Cli.json(line).get("prediction").asDouble())
        .allMatch(prediction -> prediction < 2.5 * MOST_SOLD);
    assertThat(Cli.ok("predict --ahead 28d --model", out.resolve("model.json")).out().lines())
        .hasSize(12 * 28)
        .map(Double::parseDouble)
        .allMatch(forecast -> forecast < 2 * MOST_SOLD);
  }
}
