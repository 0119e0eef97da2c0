package deco.core;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One row for one agent. With a label it is predicted and then learned; without, only predicted.
 *
 * <p>A sample shares the arrays it is given, so do not change them afterwards. Under the linear
 * loss the values are the gradient, and any label marks the sample as one to learn.
 */
public final class Sample implements Input {
  private final int agent;
  private final int @Nullable [] indices;
  private final double[] values;
  private final double label;
  private final @Nullable Object id;

  private Sample(
      int agent, int @Nullable [] indices, double[] values, double label, @Nullable Object id) {
    this.agent = agent;
    this.indices = indices;
    this.values = values;
    this.label = label;
    this.id = id;
  }

  /** Returns a row with one value for each feature. NaN is a missing value, or no label. */
  public static Sample dense(int agent, double[] values, double label) {
    return new Sample(agent, null, values, label, null);
  }

  /** Returns a row that is zero but at {@code indices}, which count from 0 and must ascend. */
  public static Sample sparse(int agent, int[] indices, double[] values, double label) {
    return new Sample(agent, indices, values, label, null);
  }

  /** Returns this row with an id, which comes back on its prediction. */
  public Sample withId(String id) {
    return new Sample(agent, indices, values, label, id);
  }

  /** Returns this row with a numeric id, which comes back on its prediction. */
  public Sample withId(long id) {
    return new Sample(agent, indices, values, label, id);
  }

  /** Returns the number of the agent, from 0. */
  public int agent() {
    return agent;
  }

  /** Returns the features that the values belong to, or null for a dense row. */
  public int @Nullable [] indices() {
    return indices;
  }

  /** Returns the values of the features. */
  public double[] values() {
    return values;
  }

  /** Returns the label, or NaN if there is none. */
  public double label() {
    return label;
  }

  /** Returns whether the row has a label. */
  public boolean isLabelled() {
    return !Double.isNaN(label);
  }

  /** Returns the id: a {@code String}, a {@code Long}, or null. */
  public @Nullable Object id() {
    return id;
  }

  @Override
  public String toString() {
    return "agent "
        + agent
        + (id == null ? "" : ", id " + id)
        + (indices == null ? "" : ", indices " + Arrays.toString(indices))
        + ", values "
        + Arrays.toString(values)
        + ", label "
        + label;
  }
}
