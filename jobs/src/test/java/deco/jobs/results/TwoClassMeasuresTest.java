package deco.jobs.results;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import deco.core.metrics.ScoreHistogram;
import deco.jobs.results.TwoClassMeasures.Group;
import deco.jobs.results.TwoClassMeasures.Threshold;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TwoClassMeasuresTest {
  private record Row(double prediction, boolean isPositive) {}

  @Test
  void tiesCountHalfAndRowsCountByTheirWeights() {
    ScoreHistogram histogram = ScoreHistogram.forOneOf(1);
    histogram.add(2, 0.9, true, 1);
    histogram.add(0, 0.5, true, 1);
    histogram.add(-0.0, 0.5, false, 2);
    histogram.add(-2, 0.1, false, 1);
    histogram.add(3, 0.95, false, 0);

    TwoClassMeasures measures = TwoClassMeasures.of(histogram, true);

    assertThat(measures.auc()).isCloseTo(5.0 / 6, within(1e-15));
    assertThat(measures.averagePrecision()).isEqualTo(0.75);
    assertThat(measures.positiveRate()).isEqualTo(0.4);
    assertThat(measures.thresholds())
        .containsExactly(new Threshold(0.9, 1, 0.5, 0.2), new Threshold(0.5, 0.5, 1, 0.8));
    assertThat(measures.calibration())
        .containsExactly(
            new Group(0.2, 0.1, 0), new Group(0.6, 0.5, 1.0 / 3), new Group(0.2, 0.9, 1));
    assertThat(TwoClassMeasures.of(histogram, false).calibration()).isNull();
  }

  @Test
  void oneClassAloneHasNoMeasures() {
    ScoreHistogram histogram = ScoreHistogram.forOneOf(1);
    assertThat(TwoClassMeasures.of(histogram, true).auc()).isNull();
    histogram.add(1, 0.7, true, 1);
    assertThat(TwoClassMeasures.of(histogram, true).auc()).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "1, 0, 2, 0.001",
    "1, -6, 1.5, 0.001",
    "20, -4, 1, 0.002",
    "20, -3, 0.001, 0.001",
    "4, 0, 8, 0.001",
    "500, -3, 1.5, 0.02"
  })
  void boundedBinsGiveNearlyTheExactValues(int agents, double centre, double spread, double error) {
    Random random = new Random(1);
    List<ScoreHistogram> parts =
        Stream.generate(() -> ScoreHistogram.forOneOf(agents)).limit(agents).toList();
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < 60_000; i++) {
      double score = centre + spread * random.nextGaussian();
      double chance = 1 / (1 + Math.exp(-score));
      Row row = new Row(chance, random.nextDouble() < chance);
      rows.add(row);
      parts.get(i % agents).add(score, chance, row.isPositive, 1);
    }
    rows.sort(Comparator.comparingDouble(row -> -row.prediction));
    double positives = 0;
    double pairs = 0;
    double precisions = 0;
    for (int i = 0; i < rows.size(); i++) {
      if (rows.get(i).isPositive) {
        positives++;
        precisions += positives / (i + 1);
      } else {
        pairs += positives;
      }
    }

    TwoClassMeasures measures = TwoClassMeasures.of(ScoreHistogram.sum(parts), true);

    assertThat(parts).allMatch(part -> part.bins().size() <= 2048);
    assertThat(measures.auc())
        .isCloseTo(pairs / positives / (rows.size() - positives), within(0.001));
    assertThat(measures.averagePrecision()).isCloseTo(precisions / positives, within(error));
    for (Threshold one : measures.thresholds()) {
      List<Row> called = rows.stream().filter(row -> row.prediction >= one.threshold()).toList();
      double right = (double) called.stream().filter(Row::isPositive).count();
      assertThat(one.precision()).isEqualTo(right / called.size());
      assertThat(one.recall()).isEqualTo(right / positives);
    }
    assertThat(measures.thresholds()).last().extracting(Threshold::recall).isEqualTo(1.0);
    assertThat(measures.calibration()).hasSize(10);
    int end = rows.size();
    for (Group group : measures.calibration()) {
      List<Row> own = rows.subList(end - (int) Math.round(group.share() * rows.size()), end);
      end -= own.size();
      assertThat(group.meanPrediction())
          .isCloseTo(own.stream().mapToDouble(Row::prediction).sum() / own.size(), within(1e-9));
      assertThat(group.positiveRate())
          .isEqualTo((double) own.stream().filter(Row::isPositive).count() / own.size());
    }
    assertThat(end).isZero();
  }
}
