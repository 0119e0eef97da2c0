package deco.core.ensemble;

import deco.core.Sample;
import deco.core.state.Binary;
import deco.core.state.Part;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import org.hipparchus.util.FastMath;

/**
 * Tracking under softmax. Its terms say which class came last, and how common each has lately been.
 */
final class ClassHistory implements Expert {
  private static final double FAST_RATE = 1.0 / 8;
  private static final double SLOW_RATE = 1.0 / 64;
  private static final int TERMS = 4;

  /** Keeps the logarithm of a share finite. */
  private static final double DOUBT = 0.02;

  private final int classes;

  /**
   * For each class: whether it came last, whether it came before that, and its fast and its slow
   * share.
   */
  private double[] past;

  public ClassHistory(int classes) {
    this.classes = classes;
    past = new double[TERMS * classes];
  }

  @Override
  public Role role() {
    return Role.TERMS;
  }

  @Override
  public int candidates() {
    return TERMS;
  }

  @Override
  public void predict(Sample row, Evidence evidence, Opinion opinion) {
    double[] terms = opinion.scores();
    System.arraycopy(past, 0, terms, 0, past.length);
    // The latest classes say little of a later step.
    if (evidence.distance() > 1) {
      Arrays.fill(terms, classes, 2 * classes, 0);
    }
    for (int at = 3 * classes; at < terms.length; at++) {
      terms[at] = FastMath.log(1 + terms[at] / DOUBT);
    }
  }

  @Override
  public void learn(Sample row, Evidence evidence, Opinion opinion, double weight) {
    for (int label = 0; label < classes; label++) {
      double came = label == (int) row.label() ? 1 : 0;
      past[classes + label] = past[label];
      past[label] = came;
      past[2 * classes + label] += FAST_RATE * (came - past[2 * classes + label]);
      past[3 * classes + label] += SLOW_RATE * (came - past[3 * classes + label]);
    }
  }

  @Override
  public ExpertModel snapshot(long steps) {
    ClassHistory copy = new ClassHistory(classes);
    copy.past = past.clone();
    return copy;
  }

  @Override
  public ExpertModel readSnapshot(Part.Reader in) {
    return read(classes, in);
  }

  public static ClassHistory read(int classes, Part.Reader in) {
    ClassHistory history = new ClassHistory(classes);
    in.fill(history.past);
    return history;
  }

  @Override
  public void export(Part.Writer out) {
    out.add(past);
  }

  @Override
  public void write(DataOutput out) throws IOException {
    Binary.writeDoubles(out, past);
  }

  /** Classes that were added since have no past. */
  @Override
  public void read(DataInput in, int version) throws IOException {
    double[] saved = Binary.readDoubles(in);
    int before = saved.length / TERMS;
    for (int term = 0; term < TERMS; term++) {
      System.arraycopy(saved, term * before, past, term * classes, before);
    }
  }
}
