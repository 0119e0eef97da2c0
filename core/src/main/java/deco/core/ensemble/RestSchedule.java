package deco.core.ensemble;

import deco.core.state.Part;
import java.util.Arrays;

/**
 * Decides when some of a series' experts rest, since they cost time and on some streams add
 * nothing. Labels come in windows. After a window in which the experts did not pay, they rest for
 * some windows, and for twice as many after the next such trial. They wake early if the errors
 * grow, since the stream may have changed.
 */
final class RestSchedule {
  private static final int WINDOW = 256;
  private static final int LONGEST_REST = 16;

  /**
   * The share of the loss that the experts must save, for the next step and for longer distances.
   * The latter have fewer forecasts, and so need more to show.
   */
  private static final double[] LEAST_GAINS = {0.005, 0.02};

  /** Earlier trials count too, or an effect that seldom shows would be given up. */
  private static final double DISCOUNT = 0.9;

  /** A window's loss must be so many times that of the last trial to end a rest. */
  private static final double SURGE = 1.25;

  // Gains are kept apart for the next step and for longer distances. These are their places.
  private static final int NEAR = 0;
  private static final int FAR = 1;

  private final int firstLabels;

  /** The loss without the experts in this window, and what they saved of it. */
  private final double[] losses = new double[2];

  private final double[] gains = new double[2];

  /** The same over all trials, discounted. */
  private final double[] allLosses = new double[2];

  private final double[] allGains = new double[2];

  private long labels;
  private double windowLoss;
  private double trialLoss;
  private int lastRest;
  private int restLeft;

  /** Makes a schedule under which nothing rests before so many labels. */
  public RestSchedule(int firstLabels) {
    this.firstLabels = firstLabels;
  }

  public boolean isResting() {
    return restLeft > 0;
  }

  /** Ends a rest early. What is left of the window is a trial. */
  public void wake() {
    restLeft = 0;
  }

  public long labels() {
    return labels;
  }

  /** Takes the losses of a forecast in a trial, without the experts and with them. */
  public void measure(long distance, double without, double with) {
    int place = distance == 1 ? NEAR : FAR;
    losses[place] += without;
    gains[place] += without - with;
  }

  /**
   * Counts a label, once all experts have learned it.
   *
   * @param loss that of a forecast for it which does not depend on these experts
   * @param mayRest whether anything else allows a rest
   */
  public void advance(double loss, boolean mayRest) {
    windowLoss += loss;
    if (++labels % WINDOW != 0) {
      return;
    }
    if (!isResting()) {
      endTrial();
      trialLoss = windowLoss;
    } else if (windowLoss > SURGE * trialLoss) {
      lastRest = 0;
      restLeft = 0;
    } else {
      restLeft--;
    }
    restLeft = mayRest ? restLeft : 0;
    windowLoss = 0;
  }

  private void endTrial() {
    boolean pays = gains[NEAR] > 2 * LEAST_GAINS[NEAR] * losses[NEAR];
    for (int place = NEAR; place <= FAR; place++) {
      allLosses[place] = DISCOUNT * allLosses[place] + losses[place];
      allGains[place] = DISCOUNT * allGains[place] + gains[place];
      pays |= allGains[place] > LEAST_GAINS[place] * allLosses[place];
    }
    if (pays || labels < firstLabels) {
      lastRest /= 2;
    } else {
      lastRest = Math.max(1, Math.min(LONGEST_REST, 2 * lastRest));
      restLeft = lastRest;
    }
    Arrays.fill(losses, 0);
    Arrays.fill(gains, 0);
  }

  public void export(Part.Writer out) {
    out.add(losses).add(gains).add(allLosses).add(allGains);
    out.add((double) labels, windowLoss, trialLoss, lastRest, restLeft);
  }

  public void restore(Part.Reader in) {
    in.fill(losses, gains, allLosses, allGains);
    labels = in.whole();
    windowLoss = in.number();
    trialLoss = in.number();
    lastRest = in.count(LONGEST_REST);
    restLeft = in.count(LONGEST_REST);
  }
}
