package deco.core.linear;

import deco.core.Prefetch;
import deco.core.paper.Loss;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import org.hipparchus.util.FastMath;

/**
 * The baseline that ignores the features: it predicts the best constant for the labels that one
 * agent has seen so far. Like a learner, it starts at 0. All kinds save the same fields.
 */
public abstract sealed class ConstantPredictor {
  final double[] scores;
  double[] kept = new double[2];
  int size;
  long stride = 1;
  long seen;
  long positives;

  private ConstantPredictor(int outputs) {
    scores = new double[outputs];
  }

  /** Returns the scores. The array changes with the next label. */
  public double[] scores() {
    return scores;
  }

  public abstract void learn(double label);

  /** See {@link Prefetch}. */
  public long prefetch() {
    return seen + Double.doubleToRawLongBits(scores[0]);
  }

  public void write(DataOutput out) throws IOException {
    Binary.writeDoubles(out, Arrays.copyOf(kept, size));
    out.writeLong(stride);
    out.writeLong(seen);
    out.writeLong(positives);
    out.writeDouble(scores[0]);
  }

  public void read(DataInput in) throws IOException {
    kept = Binary.readDoubles(in);
    size = kept.length;
    stride = in.readLong();
    seen = in.readLong();
    positives = in.readLong();
    scores[0] = in.readDouble();
  }

  /** For gradients, where no constant is better than another. */
  static final class Zero extends ConstantPredictor {
    Zero() {
      super(1);
    }

    @Override
    public void learn(double label) {}
  }

  /** A quantile of an evenly thinned list of the amounts. */
  static final class Quantile extends ConstantPredictor {
    private static final int MOST_KEPT = 128;

    private final double level;

    Quantile(double level) {
      super(1);
      this.level = level;
    }

    @Override
    public long prefetch() {
      long sum = super.prefetch();
      if ((seen & (stride - 1)) == 0) {
        for (int i = size - 1; i >= 0; i -= Prefetch.DOUBLES_A_LINE) {
          sum += Double.doubleToRawLongBits(kept[i]);
        }
      }
      return sum;
    }

    /**
     * Inserts the label in order. A full list drops every other label, which keeps its quantiles.
     */
    @Override
    public void learn(double label) {
      if ((seen++ & (stride - 1)) != 0) {
        return;
      }
      if (size == MOST_KEPT) {
        int offset = Long.numberOfTrailingZeros(stride) & 1;
        size /= 2;
        stride *= 2;
        for (int i = 0; i < size; i++) {
          kept[i] = kept[2 * i + offset];
        }
      } else if (size == kept.length) {
        kept = Arrays.copyOf(kept, Math.min(MOST_KEPT, Math.max(2, 2 * size)));
      }
      int at = size++;
      for (; at > 0 && kept[at - 1] > label; at--) {
        kept[at] = kept[at - 1];
      }
      kept[at] = label;
      scores[0] = kept[(int) (level * size)];
    }
  }

  /** The log-odds of the positive class, or under the hinge loss their sign. */
  static final class Odds extends ConstantPredictor {
    private final Loss loss;

    Odds(Loss loss) {
      super(1);
      this.loss = loss;
    }

    @Override
    public void learn(double label) {
      positives += label == 1 ? 1 : 0;
      double odds = (positives + 0.5) / (++seen - positives + 0.5);
      scores[0] = loss instanceof Loss.Hinge ? Math.signum(odds - 1) : FastMath.log(odds);
    }
  }

  /** The logarithm of each class's count. */
  static final class Shares extends ConstantPredictor {
    Shares(int classes) {
      super(classes);
      kept = new double[classes];
      size = classes;
      Arrays.setAll(scores, this::score);
    }

    private double score(int label) {
      return FastMath.log(kept[label] + 0.5);
    }

    @Override
    public void learn(double label) {
      kept[(int) label]++;
      scores[(int) label] = score((int) label);
    }

    @Override
    public void read(DataInput in) throws IOException {
      super.read(in);
      // Classes may have been added since, also to two whose odds were kept.
      kept =
          Arrays.copyOf(
              size == 0 ? new double[] {(double) (seen - positives), (double) positives} : kept,
              scores.length);
      size = kept.length;
      Arrays.setAll(scores, this::score);
    }
  }
}
