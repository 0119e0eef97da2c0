package deco.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A rare class, from the command line. */
class TwoClassesTest {
  @TempDir Path temp;

  private List<JsonNode> learned() throws IOException {
    return Files.readAllLines(temp.resolve("out/predictions.jsonl")).stream()
        .map(Cli::json)
        .filter(line -> line.has("label"))
        .toList();
  }

  private static double[] predictionsOf(List<JsonNode> lines, int label) {
    return lines.stream()
        .filter(line -> line.get("label").asInt() == label)
        .map(
            line ->
                line.has("probabilities") ? line.at("/probabilities/1") : line.at("/prediction"))
        .mapToDouble(JsonNode::asDouble)
        .toArray();
  }

  @Test
  void positivesThatComeLateAreNotOverrated() throws IOException {
    Cli.ok(
        "simulate --learner auto --label y --label-wait 2h --default-label 0 --input",
        Cli.ROOT.resolve("cli/src/test/resources/cases/late-positives.jsonl"),
        "--output",
        temp.resolve("out"));

    List<JsonNode> all = learned();
    List<JsonNode> half = all.subList(all.size() / 2, all.size());
    double rate = mean(half, "label");
    assertThat(mean(half, "prediction")).isCloseTo(rate, withinPercentage(25));
    assertThat(mean(half, "loss"))
        .isLessThan(-rate * Math.log(rate) - (1 - rate) * Math.log(1 - rate));
  }

  private static double mean(List<JsonNode> lines, String field) {
    return lines.stream().mapToDouble(line -> line.get(field).asDouble()).average().orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(strings = {"logistic", "hinge", "softmax"})
  void theSummaryAndTheReportMeasureThePredictionsThatWereWritten(String loss) throws IOException {
    Random random = new Random(1);
    Stream<String> rows =
        Stream.generate(random::nextGaussian)
            .map(x -> x + "," + (x + random.nextGaussian() > 2 ? 1 : 0))
            .limit(1500);
    Path file =
        Files.write(temp.resolve("t.csv"), Stream.concat(Stream.of("x,label"), rows).toList());
    Path out = temp.resolve("out");

    Cli run =
        Cli.ok(
            "simulate --learner adaptive --agents 3 --loss",
            loss,
            "--input",
            file,
            "--output",
            out);

    double[] positives = predictionsOf(learned(), 1);
    double[] negatives = predictionsOf(learned(), 0);
    double pairs = 0;
    for (double positive : positives) {
      for (double negative : negatives) {
        pairs += (1 + Math.signum(positive - negative)) / 2;
      }
    }
    JsonNode summary = Cli.json(out.resolve("summary.json"));
    assertThat(summary.get("auc").asDouble())
        .isCloseTo(pairs / positives.length / negatives.length, within(1e-6));
    assertThat(summary.get("positive_rate").asDouble()).isEqualTo(positives.length / 1500.0);
    assertThat(summary.get("average_precision").asDouble())
        .isGreaterThan(positives.length / 1500.0);
    assertThat(summary.get("thresholds").get(0).fieldNames())
        .toIterable()
        .containsExactly("threshold", "precision", "recall", "share");
    assertThat(summary.has("calibration")).isEqualTo(!loss.equals("hinge"));
    assertThat(run.out()).contains("AUC", "Average precision");
    assertThat(Files.readString(out.resolve("report.html")))
        .contains("The AUC is", "Precision and recall", "<th>threshold</th>");
  }
}
