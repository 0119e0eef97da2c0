package deco.core.ensemble;

import deco.core.paper.Loss;

/**
 * The parabola that touches a loss of amounts at some error, for Newton steps. Errors are measured
 * in a unit such as the typical error, and the loss so that its slopes a unit to either side differ
 * by 2.
 */
final class Parabola {
  /**
   * No loss with a kink is steeper. Huber's with a large δ is, when a series wakes from a run of
   * zeros, and the weights that such labels ask for give wild forecasts.
   */
  private static final double MOST_SLOPE = 2;

  private final Loss.Scalar loss;
  private final double smoothing;
  private double slope;
  private double curvature;

  /** Within {@code smoothing} units of a kink, the loss itself is taken as a parabola. */
  public Parabola(Loss.Scalar loss, double smoothing) {
    this.loss = loss;
    this.smoothing = smoothing;
  }

  /** Moves to an error, which is the score less the label. */
  public void touch(double error, double unit) {
    double reach = Math.max(Math.abs(error), smoothing * unit);
    double above = loss.slope(reach, 0);
    double below = loss.slope(-reach, 0);
    double gap = Math.max(Double.MIN_NORMAL, loss.slope(unit, 0) - loss.slope(-unit, 0));
    curvature = (above - below) / gap * (unit / reach);
    slope = (above + below) / gap + curvature * (error / unit);
  }

  /** Returns how much of a parabola to learn from, so that its slope is bounded. */
  static double boundedShare(double slope) {
    return MOST_SLOPE / Math.max(MOST_SLOPE, Math.abs(slope));
  }

  public double slope() {
    return slope;
  }

  public double curvature() {
    return curvature;
  }
}
