package deco.core.linear;

import deco.core.Sample;
import deco.core.paper.Vectors;
import java.util.List;

/** The model x of one agent in one round. It shares the arrays that it is made with. */
public sealed interface LinearModel permits UnitBallModel, StandardizedModel, CompositeModel {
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
    return models.get(0) instanceof StandardizedModel
        ? new StandardizedModel(
            weights,
            FeatureScaler.median(
                models.stream().map(model -> ((StandardizedModel) model).scaler()).toList()))
        : new UnitBallModel(weights);
  }
}
