package deco.core.engine;

import deco.core.state.Part;
import java.io.Serializable;

/**
 * The bounds that predictions keep to.
 *
 * @param yields whether the lower bound holds only until a label below it is seen
 */
public record Range(double lowest, double highest, boolean yields) implements Serializable {
  public static final Range ANY =
      new Range(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, false);

  /** Returns the range once a label is known. */
  public Range after(double label) {
    return yields && label < lowest ? new Range(Double.NEGATIVE_INFINITY, highest, false) : this;
  }

  public double clamp(double score) {
    return Math.max(lowest, Math.min(highest, score));
  }

  /** Writes whether the lower bound has given way. The settings have the rest. */
  public void export(Part.Writer out) {
    out.add(lowest == Double.NEGATIVE_INFINITY ? 1 : 0);
  }

  public Range restore(Part.Reader in) {
    return in.count(1) == 1 ? after(Double.NEGATIVE_INFINITY) : this;
  }
}
