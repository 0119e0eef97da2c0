package deco.core.linear;

import deco.core.Sample;
import deco.core.paper.Vectors;
import java.util.List;

/** The model x of one agent in one round. It shares the arrays that it is made with. */
public sealed interface LinearModel
    permits LinearModel.UnitBall, LinearModel.Standardized, CompositeModel {
  double[] weights();

  /** Writes a row's scores: one for each of the task's outputs. */
  void score(Sample sample, double[] scores);

  ModelKind kind();

  /** Returns all that the model consists of, the weights first. */
  List<double[]> arrays();

  default LinearModel copy() {
    return kind().create(arrays().stream().map(double[]::clone).toList());
  }

  /** Returns one model that stands for several of one kind: its weights are their mean. */
  static LinearModel mean(List<LinearModel> models) {
    double[] weights = Vectors.mean(models.stream().map(LinearModel::weights).toList());
    if (models.get(0) instanceof CompositeModel) {
      return CompositeModel.mean(weights, models.stream().map(CompositeModel.class::cast).toList());
    }
    return models.get(0) instanceof Standardized
        ? new Standardized(
            weights,
            FeatureScaler.median(
                models.stream().map(model -> ((Standardized) model).scaler()).toList()))
        : new UnitBall(weights);
  }

  /**
   * The adaptive learner's model: a weight for each feature in standard units, and last an
   * intercept.
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Standardized(double[] weights, FeatureScaler scaler) implements LinearModel {

    @Override
    public void score(Sample sample, double[] scores) {
      StandardRow row = new StandardRow();
      scaler.standardize(sample, row);
      scores[0] = scaler.toLabel(row.dot(weights));
    }

    @Override
    public ModelKind kind() {
      return ModelKind.STANDARDIZED;
    }

    @Override
    public List<double[]> arrays() {
      return List.of(weights, scaler.centres(), scaler.scales());
    }
  }

  /** The paper's model: a weight for each feature of a row in the unit ball, and no intercept. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record UnitBall(double[] weights) implements LinearModel {

    @Override
    public void score(Sample sample, double[] scores) {
      scores[0] = Vectors.dot(weights, sample) * Vectors.unitBallScale(sample);
    }

    @Override
    public ModelKind kind() {
      return ModelKind.UNIT_BALL;
    }

    @Override
    public List<double[]> arrays() {
      return List.of(weights);
    }
  }
}
