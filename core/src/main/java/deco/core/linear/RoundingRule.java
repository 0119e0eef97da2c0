package deco.core.linear;

/** How the scaler takes a column whose values have so far differed only by rounding. */
public enum RoundingRule {
  /** Any difference is variation, so the column's first real change is clipped as an outlier. */
  EXACT(0),

  /** The column counts as constant, so its first real change is not clipped to nothing. */
  TOLERANT(1e-6),

  /** As well, a value that differs only in how it was rounded leaves a constant column constant. */
  ABSORBING(1e-6);

  /** The error of a few operations on doubles, as a share of the result. */
  private static final double DOUBLE_ERROR = 1e-14;

  private final double tolerance;

  RoundingRule(double tolerance) {
    this.tolerance = tolerance;
  }

  /** Returns whether a column has been zero but for rounding, and a new value is not. */
  boolean leavesZero(double size, double deviation, double value) {
    return Math.max(size, deviation) < tolerance * tolerance && Math.abs(value) > tolerance;
  }

  /** Returns whether a column of some size has varied only by rounding. */
  boolean isConstant(double size, double deviation) {
    return deviation < tolerance * size;
  }

  /**
   * Returns whether a value counts as the one that a column has had so far. One of them may be the
   * other as a float.
   */
  boolean isSame(double constant, double value) {
    return this == ABSORBING
        && (constant != Math.rint(constant) || value != Math.rint(value))
        && (Math.abs(value - constant) <= DOUBLE_ERROR * Math.abs(constant)
            || (float) constant == value
            || (float) value == constant);
  }
}
