package deco.core.paper;

import deco.core.PotentialPlugin;
import deco.core.input.Limits;
import deco.core.input.Plugged;
import deco.core.input.Value;
import java.io.Serializable;
import org.hipparchus.util.FastMath;

/** The setting {@code potential}: one of the paper's, or a user's. */
public sealed interface Betting extends Serializable permits Potential, Betting.Custom {
  static Betting parse(Value value) {
    return switch (value.text()) {
      case "se" -> Potential.SE;
      case "kt" -> Potential.KT;
      default -> new Custom(new Plugged<>(PotentialPlugin.class, value));
    };
  }

  /** Returns the endowment times β_{t+1}(x) F_t(x), or infinity. */
  double wager(long t, double x, double endowment);

  /** Returns c such that Bet_{t+1}(clip_t(G)) = c·G where ‖G‖ is {@code norm}. It saturates. */
  default double multiplier(long t, double norm, double endowment) {
    if (t == 0 || norm == 0) {
      return 0;
    }
    return Math.min(wager(t, Math.min(norm, (double) t), endowment), Limits.MAGNITUDE) / norm;
  }

  /** A user's potential. */
  record Custom(Plugged<PotentialPlugin> plugin) implements Betting {
    @Override
    public double wager(long t, double x, double endowment) {
      PotentialPlugin f = plugin.get();
      double fraction = FastMath.tanh((f.logValue(t + 1, x + 1) - f.logValue(t + 1, x - 1)) / 2);
      double wager = endowment * fraction * FastMath.exp(f.logValue(t, x));
      if (Double.isNaN(wager) && !Double.isNaN(x)) {
        throw plugin.fault("gives no bet at t = " + t + " and x = " + x);
      }
      return wager;
    }
  }
}
