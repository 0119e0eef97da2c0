package deco.core.engine;

import deco.core.Sample;
import deco.core.input.Value;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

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
   * Returns two samples of one series and step as one, at the earlier's time. They must have values
   * for the same features, which are averaged.
   */
  public Sample merge(Sample earlier, Sample later) {
    double rows = earlier.weight() + later.weight();
    double share = rows == 0 ? 0 : later.weight() / rows;
    double[] values = new double[earlier.values().length];
    Arrays.setAll(values, i -> mean(earlier.values()[i], later.values()[i], share));
    double label =
        isSum ? earlier.label() + later.label() : mean(earlier.label(), later.label(), share);
    return like(earlier, earlier.indices(), values, label).withWeight(rows);
  }

  private static double mean(double one, double other, double share) {
    if (Double.isNaN(one) || Double.isNaN(other)) {
      return Double.isNaN(one) ? other : one;
    }
    return one + share * (other - one);
  }

  /** Returns a sample with a row's series and time. */
  static Sample like(Sample row, int @Nullable [] indices, double[] values, double label) {
    Sample sample =
        indices == null
            ? Sample.dense(row.agent(), values, label)
            : Sample.sparse(row.agent(), indices, values, label);
    sample = sample.withTime(row.time()).withUtcOffset(row.utcOffset());
    return row.series() == null ? sample : sample.withSeries(row.series());
  }
}
