package deco.core.ensemble;

import deco.core.state.Part;
import org.hipparchus.util.FastMath;

/**
 * Calibrates the interval of one band of distances online, in the manner of adaptive conformal
 * inference (Gibbs and Candès, 2021). Each end lies a factor times the recent error from the
 * forecast. The factor grows when a label falls beyond that end and shrinks a little when not, so
 * that in the long run the wanted share of labels does.
 */
final class IntervalTracker {
  private static final double FAST_RATE = 0.2;
  private static final double SLOW_RATE = 0.01;

  /** The fast mean's share of the recent error, one step ahead. It halves with each band. */
  private static final double FAST_SHARE = 0.7;

  private static final double LEAST_STEP = 0.05;

  /** An error counts for at most this many times the slow mean. */
  private static final double OUTLIER = 50;

  /** A new band weighs what it takes over as so many labels. */
  private static final double INHERITED = 4;

  /** The share of labels that should fall beyond each end. */
  private final double tail;

  private final int band;
  private final Blend blend;
  private boolean hasStarted;
  private double labels;
  private double fast;
  private double slow;
  private double lowerFactor;
  private double upperFactor;

  /** Makes a tracker that keeps a blend's interval up to date. */
  public IntervalTracker(double level, int band, Blend blend) {
    this.band = band;
    this.blend = blend;
    tail = (1 - level) / 2;
    // The quantile of a Laplace distribution, in units of its mean absolute value.
    lowerFactor = -FastMath.log(2 * tail);
    upperFactor = lowerFactor;
  }

  /** Makes a new tracker start from that of the next shorter distances. */
  public void startFrom(IntervalTracker nearer) {
    hasStarted = nearer.hasStarted;
    labels = Math.min(nearer.labels, INHERITED);
    fast = nearer.fast;
    slow = nearer.slow;
    lowerFactor = nearer.lowerFactor;
    upperFactor = nearer.upperFactor;
  }

  /** Takes a label, and the forecast that was made for it at this distance. */
  public void learn(Evidence forecast, double label) {
    if (!Double.isNaN(forecast.lower())) {
      // Errors at a distance come in runs of about that length, and are known only that much later.
      double step = Math.max(LEAST_STEP, 2 / Math.sqrt(labels + INHERITED)) / Math.sqrt(1 << band);
      lowerFactor = Math.max(0, lowerFactor + step * ((label < forecast.lower() ? 1 : 0) - tail));
      upperFactor = Math.max(0, upperFactor + step * ((label > forecast.upper() ? 1 : 0) - tail));
    }
    if (!hasStarted) {
      // The first forecast knew no label, so its error says nothing of the later ones.
      hasStarted = true;
      return;
    }
    double error = Math.abs(label - forecast.mixed()[0]);
    error = slow > 0 ? Math.min(error, OUTLIER * slow) : error;
    labels++;
    fast += Math.max(FAST_RATE, 1 / labels) * (error - fast);
    // The early errors are the largest, so later ones count more.
    slow += Math.max(SLOW_RATE, 3 / (labels + 2)) * (error - slow);
    double recent = slow + FAST_SHARE / (1 << band) * (fast - slow);
    blend.below = lowerFactor * recent;
    blend.above = upperFactor * recent;
  }

  public void export(Part.Writer out) {
    out.add(hasStarted ? 1 : 0, labels, fast, slow, lowerFactor, upperFactor);
  }

  public void restore(Part.Reader in) {
    hasStarted = in.count(1) == 1;
    labels = in.number();
    fast = in.number();
    slow = in.number();
    lowerFactor = in.number();
    upperFactor = in.number();
  }
}
