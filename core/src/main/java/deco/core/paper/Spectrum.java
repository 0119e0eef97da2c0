package deco.core.paper;

import java.io.Serializable;

/** The least and the largest eigenvalue of I − W on the vectors whose mean is zero. */
public record Spectrum(double least, double largest) implements Serializable {
  /** Returns the spectral gap μ = 1 − ρ. */
  public double gap() {
    return Math.min(1, Math.min(least, 2 - largest));
  }

  /** Returns ρ, the factor by which W contracts disagreement. */
  public double rho() {
    return 1 - gap();
  }
}
