package deco.core.linear;

import deco.core.paper.Loss;
import java.io.Serializable;
import java.util.List;

/** What is predicted, and what a row's vector of scores means for it. */
public sealed interface Task extends Serializable permits Task.OneScore, ManyClasses {
  static Task of(Loss loss) {
    if (loss instanceof Loss.Scalar scalar) {
      return scalar.classifies() ? new TwoClasses(scalar) : new Amounts(scalar);
    }
    return new ManyClasses(loss.outputs());
  }

  /** Returns how many scores a row gets. */
  int outputs();

  /** Returns how many classes there are; 0 if labels are amounts. */
  int classes();

  default boolean classifies() {
    return classes() > 0;
  }

  double loss(double[] scores, double label);

  /** Writes a subgradient of the loss in the scores. The two arrays may be the same. */
  void gradient(double[] scores, double label, double[] slopes);

  /** Returns the one number that users are told. */
  double prediction(double[] scores);

  /** Returns the probabilities that users are told beside the prediction, if any. */
  List<Double> probabilities(double[] scores);

  /**
   * Returns the label that the scores speak for: an amount, or the number of the likeliest class.
   */
  double likeliest(double[] scores);

  /** Returns a label in the form that {@link #likeliest} has. */
  default double canonical(double label) {
    return label;
  }

  /** Returns a new baseline that ignores the features. */
  ConstantPredictor newConstant();

  /** A task with a single score. */
  sealed interface OneScore extends Task permits Amounts, TwoClasses {
    Loss.Scalar scalar();

    @Override
    default int outputs() {
      return 1;
    }

    @Override
    default double loss(double[] scores, double label) {
      return scalar().value(scores[0], label);
    }

    @Override
    default void gradient(double[] scores, double label, double[] slopes) {
      slopes[0] = scalar().slope(scores[0], label);
    }

    @Override
    default double prediction(double[] scores) {
      return scalar().prediction(scores[0]);
    }

    @Override
    default List<Double> probabilities(double[] scores) {
      return List.of();
    }
  }

  /** Labels are amounts, and the score is the predicted amount. */
  record Amounts(Loss.Scalar scalar) implements Task.OneScore {
    @Override
    public int classes() {
      return 0;
    }

    @Override
    public double likeliest(double[] scores) {
      return scores[0];
    }

    @Override
    public ConstantPredictor newConstant() {
      return scalar instanceof Loss.Linear
          ? new ConstantPredictor.Zero()
          : new ConstantPredictor.Quantile(scalar.bestQuantile());
    }
  }

  /** There are two classes, and a score above 0 speaks for the positive one, whose number is 1. */
  record TwoClasses(Loss.Scalar scalar) implements Task.OneScore {
    @Override
    public int classes() {
      return 2;
    }

    @Override
    public double likeliest(double[] scores) {
      return scores[0] > 0 ? 1 : 0;
    }

    @Override
    public double canonical(double label) {
      return Loss.sign(label) > 0 ? 1 : 0;
    }

    @Override
    public ConstantPredictor newConstant() {
      return new ConstantPredictor.Odds(scalar);
    }
  }
}
