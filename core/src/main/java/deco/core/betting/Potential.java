package deco.core.betting;

import deco.core.settings.Limits;
import deco.core.settings.Value;
import org.hipparchus.special.Beta;
import org.hipparchus.util.FastMath;

/**
 * A coin-betting potential F (Definition 2 of Ortega and Jafarkhani), at endowment 1.
 *
 * <p>Everything is in logarithms, because a wager overflows a double as ‖G‖ nears t. The functions
 * come from {@link FastMath}, which is plain Java and so gives the same bits on every machine.
 */
public enum Potential {
  /** Shifted exponential: F_t(x) = exp(x² / (2(t+1))) / √(t+1). */
  SE {
    @Override
    public double logValue(long t, double x) {
      return x * x / (2 * (t + 1.0)) - FastMath.log(t + 1.0) / 2;
    }

    @Override
    public double fraction(long t, double x) {
      return FastMath.tanh(x / (t + 1.0));
    }
  },

  /** Krichevsky-Trofimov: F_t(x) = 2^t B((t+1+x)/2, (t+1−x)/2) / π, with B the beta function. */
  KT {
    @Override
    public double logValue(long t, double x) {
      return t * LOG_2 + Beta.logBeta((t + 1.0 + x) / 2, (t + 1.0 - x) / 2) - LOG_PI;
    }

    @Override
    public double fraction(long t, double x) {
      return x / t;
    }
  };

  private static final double LOG_2 = FastMath.log(2);
  private static final double LOG_PI = FastMath.log(Math.PI);

  public static Potential parse(Value value) {
    return switch (value.text()) {
      case "se" -> SE;
      case "kt" -> KT;
      default -> throw value.unknown();
    };
  }

  /** Returns ln F_t(x). */
  public abstract double logValue(long t, double x);

  /** Returns the betting fraction β_t(x). */
  public abstract double fraction(long t, double x);

  /** Returns ln h_{t+1}(r), the wager of round t on a state of norm r in (0, t]. */
  public double logWager(long t, double r) {
    return FastMath.log(fraction(t + 1, r)) + logValue(t, r);
  }

  /** Returns c such that Bet_{t+1}(clip_t(G)) = c·G where ‖G‖ is {@code norm}. It saturates. */
  public double multiplier(long t, double norm, double endowment) {
    if (t == 0 || norm == 0) {
      return 0;
    }
    double wager = endowment * FastMath.exp(logWager(t, Math.min(norm, (double) t)));
    return Math.min(wager, Limits.MAGNITUDE) / norm;
  }
}
