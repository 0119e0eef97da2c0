package deco.core.ensemble;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * Limits what a site's series can lose by its peers. A {@link Fallback} leaves a predictor only
 * after it has lost, which can cost a short run several percent. So the peers may move a forecast
 * only as far as a budget could pay for, were the move wholly wrong. The budget is a small share of
 * the loss alone, plus all that sharing has gained so far.
 */
final class LossBudget {
  /** The share of the loss alone that sharing may add. */
  private static final double ALLOWANCE = 0.005;

  /** A debt is at most so many mean losses, so that it does not end sharing for good. */
  private static final double MOST_DEBT = 10;

  private double labels;
  private double meanAlone;
  private double budget;

  /**
   * Returns how far each score may lie from that without peers. A loss changes by at most twice
   * that. Before the first label only the peers know the series, so there is no limit.
   */
  double reach() {
    return labels == 0 ? Double.POSITIVE_INFINITY : Math.max(0, budget / 2);
  }

  /** Takes the weighted losses of what was served, and of the predictor without peers. */
  void learn(double served, double alone) {
    meanAlone += (alone - meanAlone) / ++labels;
    budget = Math.max(-MOST_DEBT * meanAlone, budget + (1 + ALLOWANCE) * alone - served);
  }

  void write(DataOutput out) throws IOException {
    out.writeDouble(labels);
    out.writeDouble(meanAlone);
    out.writeDouble(budget);
  }

  void read(DataInput in) throws IOException {
    labels = in.readDouble();
    meanAlone = in.readDouble();
    budget = in.readDouble();
  }
}
