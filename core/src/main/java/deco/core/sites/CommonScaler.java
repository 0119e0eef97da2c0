package deco.core.sites;

import deco.core.linear.FeatureScaler;
import deco.core.linear.Moments;
import deco.core.linear.ScalerSource;
import java.util.BitSet;
import org.hipparchus.util.FastMath;

/**
 * The scaler that all sites share, which their agents move to as far as it knows the columns. The
 * weights were learned in the old units, so a small change is spread over many rounds, as a change
 * of the agents' own estimates would be. A large one cannot wait, since the sites' sums must mean
 * the same.
 *
 * @param rows how many rows it rests on
 */
record CommonScaler(FeatureScaler target, double rows) implements ScalerSource {
  /**
   * It changes only when the sites exchange. Until it rests on so many rows, it may be too rough to
   * keep for that long.
   */
  private static final double SETTLED_ROWS = 1000;

  private static final double SLOWEST_ROWS = 2000;

  /** An agent's scale is within this factor of the sites'. */
  private static final double FARTHEST = 4;

  @Override
  public BitSet steer(FeatureScaler scaler, Moments moments, int agents, long period) {
    BitSet steered = new BitSet();
    if (rows < Math.min(SETTLED_ROWS, moments.rows() * agents / 2.0)) {
      return steered;
    }
    double slowly =
        Math.max(0, 1 - period * agents / Math.min(SLOWEST_ROWS, (double) moments.rows()));
    for (int column = 0; column < target.scales().length; column++) {
      double centre = target.centres()[column];
      double scale = target.scales()[column];
      if (scale > 0) {
        double before = scaler.scales()[column];
        double kept = before > 0 && moments.varies(column) ? slowly : 0;
        scaler.centres()[column] =
            centre
                + kept
                    * Math.max(-scale / 2, Math.min(scale / 2, scaler.centres()[column] - centre));
        scaler.scales()[column] =
            scale * FastMath.pow(Math.max(1 / FARTHEST, Math.min(FARTHEST, before / scale)), kept);
        steered.set(column);
      }
    }
    return steered;
  }
}
