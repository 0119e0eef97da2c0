package deco.flink;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Prediction;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class SensorExampleTest {
  @Test
  @Timeout(120)
  void learns() throws Exception {
    List<Prediction> predictions =
        SensorExample.build(LoopTest.flink(2)).executeAndCollect(100_000);
    assertThat(predictions).hasSize(20_000);
    assertThat(
            predictions.stream()
                .filter(prediction -> prediction.round() >= 2000)
                .mapToDouble(Prediction::loss)
                .average()
                .orElseThrow())
        .isLessThan(0.1);
  }
}
