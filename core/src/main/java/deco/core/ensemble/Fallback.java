package deco.core.ensemble;

import static java.util.Objects.requireNonNullElseGet;

import deco.core.linear.Task;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Keeps sharing from costing anything. A series also has the predictor that it would have had with
 * less sharing, and this weighs the two by their recent losses.
 */
final class Fallback {
  private static final double LOSS_RATE = 1.0 / 128;

  /** One label counts for at most this many typical losses. */
  private static final double OUTLIER = 50;

  private final boolean classifies;
  private final ExpertPair pair;
  private double labels;
  private double typicalLoss;

  /** Null unless it is a site's peers that the other predictor does without. */
  private final @Nullable LossBudget budget;

  Fallback(Task task, boolean fromPeers) {
    budget = fromPeers ? new LossBudget() : null;
    classifies = task.classifies();
    pair = ExpertPair.favouringFirst(task);
  }

  /**
   * Returns the share of the predictor that shares less. Before the first label it knows nothing.
   */
  double share() {
    return labels == 0 ? 0 : pair.weight();
  }

  /** Returns how far a score may lie from that of the predictor that shares less. */
  double reach() {
    return budget == null ? Double.POSITIVE_INFINITY : budget.reach();
  }

  /** Takes the losses of their mix, and of the two forecasters. */
  void learn(double served, double sharing, double alone, double weight) {
    if (budget != null) {
      budget.learn(weight * served, weight * alone);
    }
    double least = Math.min(sharing, alone);
    double count = ++labels - SeriesUnits.BLIND_FORECASTS;
    if (count > 0) {
      typicalLoss +=
          Math.max(LOSS_RATE, 1 / count)
              * ((typicalLoss > 0 ? Math.min(least, OUTLIER * typicalLoss) : least) - typicalLoss);
    }
    double unit = classifies ? 1 : typicalLoss;
    if (unit > 0) {
      pair.learn(weight * Math.max(-OUTLIER, Math.min(OUTLIER, (alone - sharing) / unit)));
    }
  }

  void write(DataOutput out) throws IOException {
    pair.write(out);
    out.writeDouble(labels);
    out.writeDouble(typicalLoss);
    out.writeBoolean(budget != null);
    if (budget != null) {
      budget.write(out);
    }
  }

  void read(DataInput in) throws IOException {
    pair.read(in);
    labels = in.readDouble();
    typicalLoss = in.readDouble();
    if (in.readBoolean()) {
      requireNonNullElseGet(budget, LossBudget::new).read(in);
    }
  }
}
