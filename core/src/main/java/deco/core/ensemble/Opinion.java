package deco.core.ensemble;

/**
 * What one expert said of a row.
 *
 * @param scores those of each candidate in turn; NaN for one that abstains
 * @param inputs what it rested on, as far as the expert needs that to learn a late label
 * @param work arrays that the expert computes in. A copy has none.
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Opinion(double[] scores, double[] inputs, float[][] work) {
  private static final float[][] NO_WORK = {};

  public Opinion(double[] scores, double[] inputs) {
    this(scores, inputs, NO_WORK);
  }
}
