package deco.core.forecast;

import java.util.Arrays;

/**
 * Decides what the window gets of a label that lies far from its forecast. One such label is
 * clipped. It counts in full if the label before it, or that of one season ago, was odd on the same
 * side, or if the series' odd labels have mostly lasted.
 *
 * <p>Zeros where much more was expected are taken as a stock-out, and are not learned, unless they
 * come back with the season or go on for long.
 */
final class OddLabels {
  // In root mean square errors.
  private static final double ODD = 7;
  private static final double CLIPPED = 1;
  private static final double ODD_ZERO = 3;

  private static final int MOST_VOTES = 16;
  private static final int FEWEST_LABELS = 30;
  private static final int LONGEST_STOCK_OUT = 28;

  /** The steps of the latest odd labels above their forecasts, and below. */
  private final double[][] recent = new double[2][8];

  private final int period;
  private double labels;
  private double square;
  private double zeroShare;
  private int zeros;
  private double lastLabel;
  private double lastForecast;

  /** How much more often the label after an odd one has stayed near it than gone back. */
  private double persistence;

  // How many stock-outs have begun, and how many of those had a second step.
  private int begun;
  private int continued;

  /** The side of the last label if it was odd, as 1 or −1, and otherwise 0. */
  private int lastSide;

  OddLabels(int period) {
    this.period = period;
    Arrays.stream(recent).forEach(steps -> Arrays.fill(steps, Double.NaN));
  }

  /** Returns the share of the latest labels that were zero. */
  double zeroShare() {
    return zeroShare;
  }

  boolean wasLastOdd() {
    return lastSide != 0;
  }

  /** Returns whether a stock-out is likely to last so many more steps: it has lasted as long. */
  boolean isOutFor(long distance) {
    int least = 2 * continued > begun ? 1 : 2;
    return zeros >= least && distance <= zeros && zeros <= LONGEST_STOCK_OUT;
  }

  /** Returns what to learn of a label, or NaN for nothing. */
  double clean(long step, double label, double forecast) {
    double error = label - forecast;
    double spread = Math.sqrt(square);
    boolean isJudged =
        labels >= Math.max(FEWEST_LABELS, period) && (zeroShare < 0.3 || forecast > spread);
    boolean isOddZero = isJudged && label == 0 && (zeros > 0 || forecast > ODD_ZERO * spread);
    int side =
        isOddZero || (isJudged && Math.abs(error) > ODD * spread) ? (int) Math.signum(error) : 0;
    boolean isSeasonal = side != 0 && note(recent[side > 0 ? 0 : 1], step);
    if (lastSide != 0 && zeros == 0) {
      persistence =
          Regression.clip(
              persistence + (Math.abs(label - lastLabel) < Math.abs(label - lastForecast) ? 1 : -1),
              MOST_VOTES);
    }
    lastLabel = label;
    lastForecast = forecast;
    double clean = label;
    if (isOddZero) {
      zeros = isSeasonal && zeros == 0 ? 0 : zeros + 1;
      begun += zeros == 1 ? 1 : 0;
      continued += zeros == 2 ? 1 : 0;
      clean = zeros > 0 && zeros <= LONGEST_STOCK_OUT ? Double.NaN : label;
    } else {
      zeros = 0;
      clean =
          side == 0 || side == lastSide || isSeasonal || persistence > 0
              ? label
              : forecast + side * CLIPPED * spread;
    }
    lastSide = side;
    if (!Double.isNaN(clean)) {
      labels = Math.min(labels + 1, Math.max(FEWEST_LABELS, period));
      double counted = clean == label ? error : ODD * spread / 2;
      square += (counted * counted - square) / labels;
      zeroShare += ((label == 0 ? 1 : 0) - zeroShare) / labels;
    }
    return clean;
  }

  /** Notes an odd step, and returns whether the step one season before it was odd too. */
  private boolean note(double[] steps, long step) {
    boolean isSeasonal =
        Arrays.stream(steps).anyMatch(earlier -> earlier == (double) (step - period));
    System.arraycopy(steps, 0, steps, 1, steps.length - 1);
    steps[0] = (double) step;
    return isSeasonal;
  }

  void sync(Fields fields) {
    fields.sync(recent);
    labels = fields.sync(labels);
    square = fields.sync(square);
    zeroShare = fields.sync(zeroShare);
    zeros = fields.sync(zeros);
    lastLabel = fields.sync(lastLabel);
    lastForecast = fields.sync(lastForecast);
    persistence = fields.sync(persistence);
    begun = fields.sync(begun);
    continued = fields.sync(continued);
    lastSide = fields.sync(lastSide);
  }
}
