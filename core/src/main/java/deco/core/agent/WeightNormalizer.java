package deco.core.agent;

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

  /** How many weights there were, their sum, and the sum of the results. */
  private final double[] sums = new double[3];

  double normalize(double weight) {
    sums[0]++;
    sums[1] += weight;
    double relative =
        weight == 0 ? 0 : Math.min(weight * sums[0] / sums[1], MOST_MEAN * sums[0] - sums[2]);
    sums[2] += relative;
    return relative;
  }

  void write(DataOutput out) throws IOException {
    Binary.writeAll(out, sums);
  }

  void read(DataInput in) throws IOException {
    Binary.readAll(in, sums);
  }
}
