package deco.core.ensemble;

import deco.core.linear.Task;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.hipparchus.util.FastMath;

/**
 * Mixes two experts by exponential weights on their discounted losses. The rate follows the spread
 * of the difference between those losses, and so needs no tuning.
 */
final class ExpertPair {
  private static final double DISCOUNT = 0.999;

  /** The log-odds that one standard deviation of evidence is worth. */
  private static final double RATE = 3;

  /** Added to the sum of squares, so that the first small differences decide little. */
  private static final double FIRST_SQUARES = 4;

  /** The log-odds of the first expert before there is any evidence. */
  private static final double PRIOR = 0.5;

  /** In units of a typical loss, which for classes is 1. */
  private static final double LEAD = 4;

  /**
   * The discounted sums of the second expert's excess loss and of its square, and the second's
   * weight.
   */
  private final double[] state = new double[3];

  public ExpertPair() {
    this(0);
  }

  private ExpertPair(double lead) {
    state[0] = lead;
    weigh();
  }

  /** Gives the first expert the lead of one that has learned from many more samples. */
  void favourFirst() {
    state[0] = LEAD;
    weigh();
  }

  /**
   * Makes a pair whose first expert has learned from more samples. For classes it starts with a
   * lead, which fades as all evidence does: a poor guess at a class often wins a little, and only
   * now and then loses much.
   */
  public static ExpertPair favouringFirst(Task task) {
    return new ExpertPair(task.classifies() ? LEAD : 0);
  }

  public double mean(double first, double second) {
    return (1 - state[2]) * first + state[2] * second;
  }

  /** Takes how much more the second expert lost than the first, in units of a typical loss. */
  public void learn(double excess) {
    state[0] = DISCOUNT * state[0] + excess;
    state[1] = DISCOUNT * DISCOUNT * state[1] + excess * excess;
    weigh();
  }

  private void weigh() {
    state[2] =
        1 / (1 + FastMath.exp(PRIOR + RATE * state[0] / Math.sqrt(FIRST_SQUARES + state[1])));
  }

  public void write(DataOutput out) throws IOException {
    Binary.writeAll(out, state);
  }

  public void read(DataInput in) throws IOException {
    Binary.readAll(in, state);
  }

  /** Returns the second expert's weight. */
  public double weight() {
    return state[2];
  }

  double[] state() {
    return state;
  }

  void set(ExpertPair other) {
    System.arraycopy(other.state, 0, state, 0, state.length);
  }
}
