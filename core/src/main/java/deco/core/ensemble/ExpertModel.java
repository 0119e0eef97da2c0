package deco.core.ensemble;

import deco.core.Sample;
import deco.core.state.Part;

/** What an {@link Expert} predicts with. Predicting changes nothing, so threads may share it. */
interface ExpertModel {
  /** How an expert's opinion enters the forecast. */
  enum Role {
    /** One forecast, which may only suit the next step. A predictor has at most one such expert. */
    FIRST,
    /** Forecasts that the {@link Blend} takes a weighted mean of. */
    POOL,
    /**
     * Terms that the {@link Stack} adds to the blend's forecast. Such an expert sees that forecast.
     */
    TERMS
  }

  default Role role() {
    return Role.FIRST;
  }

  /**
   * Writes its opinion of a row. The evidence has the shared model's scores, and the row's step.
   */
  void predict(Sample row, Evidence evidence, Opinion opinion);

  /** Writes the numbers that its kind makes such a model from. */
  void export(Part.Writer out);

  /** Returns how many candidates its opinion has. Each is weighed on its own. */
  default int candidates() {
    return 1;
  }

  /** Returns the weight that one of its terms starts with. */
  default double firstWeight(int candidate) {
    return 0;
  }

  /** Returns room for its opinion of a row with so many scores. */
  default Opinion newOpinion(int outputs) {
    return new Opinion(new double[candidates() * outputs], new double[0]);
  }

  /**
   * Returns whether the shared model should supply the effect of some of a row's features, which
   * this series has never varied.
   */
  default boolean hasUnseen(Sample row) {
    return false;
  }

  /** Returns the row with each such feature at its one value. */
  default Sample withoutUnseen(Sample row) {
    return row;
  }

  /**
   * Returns a model that does not remember a row which it has learned, given its opinion of that
   * row. Only a model that keeps rows can forget one.
   */
  default ExpertModel forgetting(Opinion ofRow) {
    return this;
  }
}
