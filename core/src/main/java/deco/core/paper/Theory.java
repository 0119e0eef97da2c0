package deco.core.paper;

/**
 * The quantities of the paper's Theorem 2 and Corollary 1 for one graph and compressor.
 *
 * @param gap the spectral gap μ = 1 − ρ
 * @param alpha the compressor's α
 */
public record Theory(int agents, double gap, double alpha) {
  /** Returns the largest γ that the theorem allows. */
  public double gamma() {
    double sigma = Math.sqrt(alpha);
    return Math.min(1, (1 - sigma) / (2 * sigma * (1 + 4 / gap) + gap / 2));
  }

  /** Returns χ, the weight of the compression residual in the Lyapunov quantity. */
  double chi() {
    return gap / 4;
  }

  /** Returns the least c for which the theorem covers q(t) = ⌈ct⌉ at this γ. */
  public double leastRate(Potential potential, double gamma) {
    double logContraction = StrictMath.log1p(-gamma * gap / 2);
    return -(potential == Potential.KT ? 2 * StrictMath.log(2) : 1.5) / logContraction;
  }

  /** Returns Corollary 1's bound on the network regret after some rounds against a comparator. */
  public double regretBound(
      Potential potential, double endowment, long rounds, double comparatorNorm) {
    if (rounds == 0) {
      return 0;
    }
    double t = rounds;
    double ratio = comparatorNorm / endowment;
    double betting;
    double schedule;
    if (potential == Potential.KT) {
      betting =
          comparatorNorm
                  * Math.sqrt(
                      2
                          * (t + 1)
                          * logOnePlusSquare(Math.E * Math.sqrt(2 * Math.PI * t * (t + 1)) * ratio))
              + endowment * (1 - 1 / (Math.E * Math.sqrt(Math.PI * t)));
      schedule = 48 * ((endowment + 1) * (1 + 2 / Math.log(2)) + 1);
    } else {
      betting =
          comparatorNorm * Math.sqrt((t + 1) * logOnePlusSquare((t + 1) * ratio))
              + endowment * (1 - 1 / Math.sqrt(t + 1));
      schedule = 4 * Math.exp(1.5) * (2 * endowment + 1);
    }
    return betting + 3 * (2 + chi()) * schedule / 2 * Math.sqrt(agents * t);
  }

  private static double logOnePlusSquare(double x) {
    return 2 * Math.log(Math.hypot(1, Math.min(x, Double.MAX_VALUE)));
  }
}
