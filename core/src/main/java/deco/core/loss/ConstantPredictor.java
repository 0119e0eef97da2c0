package deco.core.loss;

import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import org.hipparchus.util.FastMath;

/**
 * The baseline that ignores the features: it predicts the best constant for the labels that one
 * agent has seen so far. For amounts that is a quantile of an evenly thinned list of the labels.
 * Like a learner, it starts at 0.
 */
public final class ConstantPredictor {
  private static final int MOST_KEPT = 128;

  private final Loss loss;
  private double[] kept = new double[2];
  private int size;
  private long stride = 1;
  private long seen;
  private long positives;
  private double score;

  public ConstantPredictor(Loss loss) {
    this.loss = loss;
    if (loss.outputs() > 1) {
      kept = new double[loss.outputs()];
      size = kept.length;
    }
  }

  /** Returns the score of each class under softmax, where what is kept is each class's count. */
  public double[] scores() {
    return Arrays.stream(kept).map(count -> FastMath.log(count + 0.5)).toArray();
  }

  public double score() {
    return score;
  }

  public void learn(double label) {
    if (loss.outputs() > 1) {
      kept[(int) label]++;
    } else if (loss.classifies()) {
      positives += label == 1 ? 1 : 0;
      double odds = (positives + 0.5) / (++seen - positives + 0.5);
      score = loss instanceof Loss.Hinge ? Math.signum(odds - 1) : FastMath.log(odds);
    } else if (!(loss instanceof Loss.Linear) && (seen++ & (stride - 1)) == 0) {
      keep(label);
    }
  }

  /** Inserts the label in order. A full list drops every other label, which keeps its quantiles. */
  private void keep(double label) {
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
    score = kept[(int) (loss.bestQuantile() * size)];
  }

  public void write(DataOutput out) throws IOException {
    Binary.writeDoubles(out, Arrays.copyOf(kept, size));
    out.writeLong(stride);
    out.writeLong(seen);
    out.writeLong(positives);
    out.writeDouble(score);
  }

  public void read(DataInput in) throws IOException {
    kept = Binary.readDoubles(in);
    size = kept.length;
    stride = in.readLong();
    seen = in.readLong();
    positives = in.readLong();
    score = in.readDouble();
  }
}
