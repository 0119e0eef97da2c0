package deco.core.paper;

import org.hipparchus.special.Beta;
import org.hipparchus.util.FastMath;

/**
 * A coin-betting potential F (Definition 2 of Ortega and Jafarkhani), at endowment 1.
 *
 * <p>A wager overflows a double as ‖G‖ nears t, so F is found from its logarithm, and wagers
 * saturate. The functions come from {@link FastMath}, which is plain Java and so gives the same
 * bits on every machine.
 */
public enum Potential implements Betting {
  /** Shifted exponential: F_t(x) = exp(x² / (2(t+1))) / √(t+1). */
  SE {
    @Override
    double logValue(long t, double x) {
      return x * x / (2 * (t + 1.0)) - FastMath.log(t + 1.0) / 2;
    }

    @Override
    double fraction(long t, double x) {
      double u = x / (t + 1.0);
      if (Math.abs(u) > 1.0 / 32) {
        return FastMath.tanh(u);
      }
      // Nearly every round comes here, where the series is exact to rounding and much quicker.
      double v = u * u;
      return u + u * v * (-1.0 / 3 + v * (2.0 / 15 + v * (-17.0 / 315 + v * (62.0 / 2835))));
    }

    @Override
    double value(long t, double x) {
      return FastMath.exp(x * x / (2 * (t + 1.0))) / Math.sqrt(t + 1.0);
    }
  },

  /** Krichevsky-Trofimov: F_t(x) = 2^t B((t+1+x)/2, (t+1−x)/2) / π, with B the beta function. */
  KT {
    @Override
    double logValue(long t, double x) {
      return t * LOG_2 + Beta.logBeta((t + 1.0 + x) / 2, (t + 1.0 - x) / 2) - LOG_PI;
    }

    @Override
    double fraction(long t, double x) {
      return x / t;
    }
  };

  private static final double LOG_2 = FastMath.log(2);
  private static final double LOG_PI = FastMath.log(Math.PI);

  /** Returns ln F_t(x). */
  abstract double logValue(long t, double x);

  /** Returns the betting fraction β_t(x). */
  abstract double fraction(long t, double x);

  /** Returns F_t(x), or infinity. */
  double value(long t, double x) {
    return FastMath.exp(logValue(t, x));
  }

  @Override
  public double wager(long t, double x, double endowment) {
    return endowment * fraction(t + 1, x) * value(t, x);
  }
}
