package deco.core.agent;

import deco.core.Prefetch;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * Divides each sample's weight by the mean of its agent's weights so far, so that their unit does
 * not matter. Weights that keep growing are capped, since gossip counts as diverged when a state is
 * far larger than gradients of length 1 could make it.
 */
final class WeightNormalizer {
  /** The most that the results may be on average. */
  private static final double MOST_MEAN = 4;

  private double count;
  private double sum;
  private double sumOfResults;

  double normalize(double weight) {
    count++;
    sum += weight;
    double relative =
        weight == 0 ? 0 : Math.min(weight * count / sum, MOST_MEAN * count - sumOfResults);
    sumOfResults += relative;
    return relative;
  }

  void write(DataOutput out) throws IOException {
    Binary.writeDoubles(out, new double[] {count, sum, sumOfResults});
  }

  void read(DataInput in) throws IOException {
    double[] sums = new double[3];
    Binary.readAll(in, sums);
    count = sums[0];
    sum = sums[1];
    sumOfResults = sums[2];
  }

  /** See {@link Prefetch}. */
  long prefetch() {
    return Double.doubleToRawLongBits(sumOfResults);
  }
}
