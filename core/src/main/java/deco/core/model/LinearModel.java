package deco.core.model;

import deco.core.Sample;
import deco.core.betting.Vectors;
import deco.core.binary.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;

/** The model x of one agent in one round. It shares the arrays that it is made with. */
public sealed interface LinearModel permits UnitBallModel, StandardizedModel {
  double[] weights();

  double score(Sample sample);

  LinearModel copy();

  /** Returns one model that stands for several of one kind: its weights are their mean. */
  static LinearModel mean(List<LinearModel> models) {
    double[] weights = Vectors.mean(models.stream().map(LinearModel::weights).toList());
    return models.get(0) instanceof StandardizedModel
        ? new StandardizedModel(
            weights,
            Frame.median(
                models.stream().map(model -> ((StandardizedModel) model).frame()).toList()))
        : new UnitBallModel(weights);
  }

  static void write(DataOutput out, LinearModel model) throws IOException {
    Binary.writeDoubles(out, model.weights());
    out.writeBoolean(model instanceof StandardizedModel);
    if (model instanceof StandardizedModel standardized) {
      Binary.writeDoubles(out, standardized.frame().centres());
      Binary.writeDoubles(out, standardized.frame().scales());
    }
  }

  static LinearModel read(DataInput in) throws IOException {
    double[] weights = Binary.readDoubles(in);
    return in.readBoolean()
        ? new StandardizedModel(weights, new Frame(Binary.readDoubles(in), Binary.readDoubles(in)))
        : new UnitBallModel(weights);
  }
}
