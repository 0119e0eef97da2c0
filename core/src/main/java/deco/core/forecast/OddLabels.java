package deco.core.forecast;

import deco.core.input.Limits;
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
  private static final double ODD = 9;
  private static final double CLIPPED = 1;
  private static final double ODD_ZERO = 3;

  /** A label is unusual from so many root mean square errors on. */
  private static final double UNUSUAL = 7;

  // That grows by a factor with each unusual label, and falls back so as to leave about this share.
  private static final double UNUSUAL_GROWTH = 1.3;
  private static final double UNUSUAL_SHARE = 0.002;

  private static final int RECENT = 8;
  private static final int MOST_VOTES = 16;
  private static final int FEWEST_LABELS = 30;
  private static final int LONGEST_STOCK_OUT = 28;

  /** The steps of the latest odd labels above their forecasts, and below. */
  private final long[] recent = new long[2 * RECENT];

  private final int period;
  private double labels;
  private double square;
  private double unusual = UNUSUAL;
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
    Arrays.fill(recent, Long.MIN_VALUE);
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

  /** Returns the largest error of a forecast that leaves its label usual. */
  double mostError(double forecast) {
    return labels < FEWEST_LABELS || square == 0
        ? Limits.MAGNITUDE
        : unusual * Math.max(Math.sqrt(square), 0.01 * Math.abs(forecast));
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
    boolean isSeasonal = side != 0 && note(side > 0 ? 0 : RECENT, step);
    unusual =
        Math.abs(error) > mostError(forecast)
            ? UNUSUAL_GROWTH * unusual
            : Math.max(UNUSUAL, unusual * (1 - UNUSUAL_SHARE * (UNUSUAL_GROWTH - 1)));
    if (lastSide != 0 && zeros == 0) {
      persistence =
          Floats.clip(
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
      // One wild label must not open a series to negative numbers.
      clean = clean != label && forecast >= 0 ? Math.max(0, clean) : clean;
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
  private boolean note(int first, long step) {
    boolean isSeasonal =
        Arrays.stream(recent, first, first + RECENT).anyMatch(earlier -> earlier == step - period);
    System.arraycopy(recent, first, recent, first + 1, RECENT - 1);
    recent[first] = step;
    return isSeasonal;
  }

  void sync(Fields fields) {
    unusual = fields.sync(unusual);
    labels = fields.sync(labels);
    square = fields.sync(square);
    zeroShare = fields.sync(zeroShare);
    zeros = fields.sync(zeros);

    begun = fields.sync(begun);
    continued = fields.sync(continued);
    lastSide = fields.sync(lastSide);
    if (fields.learns()) {
      fields.sync(recent);
      lastLabel = fields.sync(lastLabel);
      lastForecast = fields.sync(lastForecast);
      persistence = fields.sync(persistence);
    }
  }
}
