package deco.core.forecast;

import static org.assertj.core.api.Assertions.assertThat;

import deco.core.Sample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RowsTest {
  private static List<String> texts(List<KeptRow> rows) {
    return rows.stream()
        .map(
            row ->
                List.of(row.time(), row.utcOffset(), row.label(), row.weight())
                    + Arrays.toString(row.values()))
        .toList();
  }

  @Test
  void anyRowsComeBackAsTheyWereAlsoWhenSavedInBetween() {
    Random random = new Random(1);
    double[] odd = {0, -0.0, 1, Double.NaN, 1e300, -1e-300, 0.1};
    List<KeptRow> given = new ArrayList<>();
    Rows rows = new Rows(9);
    for (int i = 0; i < 300; i++) {
      float[] values = new float[9];
      values[random.nextInt(9)] = (float) odd[random.nextInt(odd.length)];
      long time = i % 7 == 0 ? random.nextLong() : i % 11 == 0 ? Sample.NO_TIME : 1000L * i;
      given.add(
          new KeptRow(time, 3600 * random.nextInt(-2, 2), odd[i % odd.length], i % 3, values));
      rows.add(given.get(i));
      Rows restored = new Rows(9);
      Fields.restore(Fields.save("rows", rows::sync), restored::sync);
      rows = restored;
    }
    assertThat(texts(rows.unpack())).isEqualTo(texts(given));
  }
}
