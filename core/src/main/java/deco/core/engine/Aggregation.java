package deco.core.engine;

import deco.core.Sample;
import deco.core.input.Value;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The setting {@code aggregate}: a series' rows of one step become one sample, whose weight counts
 * them.
 *
 * @param isSum whether labels add up, and a step without rows is 0. Otherwise they are averaged.
 * @param step in milliseconds
 */
public record Aggregation(boolean isSum, long step) implements Serializable {
  public static Aggregation parse(Value value) {
    if (!value.kind().equals("sum") && !value.kind().equals("mean")) {
      throw value.refusal("expected sum:STEP or mean:STEP, such as sum:1d.");
    }
    return new Aggregation(value.kind().equals("sum"), value.parameter().duration().toMillis());
  }

  /**
   * Returns two samples of one series and step as one, at the earlier's time. Features are
   * averaged. A step that was filled with 0 has the weight 0.
   */
  public Sample merge(Sample earlier, Sample later) {
    double rows = earlier.weight() + later.weight();
    double share = rows == 0 ? 0 : later.weight() / rows;
    double[] values = dense(earlier, later);
    double[] others = dense(later, earlier);
    Arrays.setAll(values, i -> mean(values[i], others[i], share));
    double label =
        isSum ? earlier.label() + later.label() : mean(earlier.label(), later.label(), share);
    Sample merged =
        Sample.dense(earlier.agent(), values, label)
            .withTime(earlier.time())
            .withUtcOffset(earlier.utcOffset())
            .withWeight(rows);
    return earlier.series() == null ? merged : merged.withSeries(earlier.series());
  }

  private static double mean(double one, double other, double share) {
    if (Double.isNaN(one) || Double.isNaN(other)) {
      return Double.isNaN(one) ? other : one;
    }
    return one + share * (other - one);
  }

  /** Returns a copy of a row's values, as long as those of either row. */
  private static double[] dense(Sample row, Sample other) {
    double[] values = new double[Math.max(length(row), length(other))];
    int[] indices = row.indices();
    for (int i = 0; i < row.values().length; i++) {
      values[indices == null ? i : indices[i]] = row.values()[i];
    }
    return values;
  }

  private static int length(Sample row) {
    int[] indices = row.indices();
    return indices == null ? row.values().length : Arrays.stream(indices).max().orElse(-1) + 1;
  }
}
