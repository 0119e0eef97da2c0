package deco.core.ensemble;

import deco.core.Sample;
import deco.core.linear.DenseFeatures;
import deco.core.linear.ManyClasses;
import deco.core.linear.Task;
import deco.core.state.Part;
import java.util.Arrays;
import org.hipparchus.util.FastMath;
import org.jspecify.annotations.Nullable;

/**
 * A network with one hidden layer, whose output is what the base forecast leaves. It sees the
 * features, the base and the neighbours' answer. For the next step it also sees the {@link
 * RecentPast}. Longer distances have a {@link Head} of their own.
 */
class NeuralModel implements ExpertModel {
  // The arrays of an opinion's work.
  static final int INPUTS = 0;
  static final int SUMS = 1;
  static final int HIDDEN = 2;
  static final int SLOPES = 3;
  static final int OUTPUTS = 4;

  /** Inputs that tell the distance, the phase of the season and the level. */
  private static final int GENERAL = 7;

  /** The most units that an output can have. */
  private static final float MOST_OUTPUT = 30;

  /** What the network counts before any label. */
  private static final double FIRST_WEIGHT = 0.3;

  /** A feature's change from the last row is small beside the feature, and is scaled up by this. */
  private static final double CHANGE_GAIN = 2;

  final Task task;
  final DenseFeatures features;
  final Head far;

  /** Both are null in a snapshot, which only serves longer distances. */
  final @Nullable Head near;

  final @Nullable RecentPast past;

  /** The number of labels, their running mean and their running deviation. */
  final double[] labels;

  public NeuralModel(Task task, DenseFeatures features) {
    this(
        task,
        features,
        new Head(task.outputs()),
        new Head(task.outputs()),
        new RecentPast(features.count()),
        new double[3]);
  }

  NeuralModel(
      Task task,
      DenseFeatures features,
      Head far,
      @Nullable Head near,
      @Nullable RecentPast past,
      double[] labels) {
    this.task = task;
    this.features = features;
    this.far = far;
    this.near = near;
    this.past = past;
    this.labels = labels;
  }

  /** Returns how many inputs the first layer has. */
  public static int inputs(DenseFeatures features, int outputs) {
    return features.count() + features.numbers() + ownInputs(outputs);
  }

  /** Returns how many inputs follow the features and their changes. */
  private static int ownInputs(int outputs) {
    return RowView.hints(outputs) + GENERAL + (outputs == 1 ? RecentPast.INPUTS : 2 * outputs);
  }

  @Override
  public Role role() {
    return Role.TERMS;
  }

  @Override
  public double firstWeight(int candidate) {
    return FIRST_WEIGHT;
  }

  @Override
  public Opinion newOpinion(int outputs) {
    int units = FirstLayer.UNITS;
    return new Opinion(
        new double[outputs],
        new double[outputs],
        new float[][] {
          new float[inputs(features, outputs)],
          new float[units],
          new float[units],
          new float[units],
          new float[outputs]
        });
  }

  final Head head(Evidence evidence) {
    return near != null && evidence.distance() == 1 ? near : far;
  }

  @Override
  public void predict(Sample row, Evidence evidence, Opinion opinion) {
    writeInputs(row, evidence, opinion);
    head(evidence).forward(evidence.model().layer(), opinion.work());
    for (int output = 0; output < opinion.scores().length; output++) {
      float value = opinion.work()[OUTPUTS][output];
      opinion.scores()[output] = Math.abs(value) <= MOST_OUTPUT ? value : 0;
    }
  }

  /** Returns the label that a single score expects. Two classes count as ±1. */
  final double expected(double score) {
    return task.classifies() ? 2 / (1 + FastMath.exp(-score)) - 1 : score;
  }

  private void writeInputs(Sample row, Evidence evidence, Opinion opinion) {
    float[] inputs = opinion.work()[INPUTS];
    RowView view = evidence.row();
    RecentPast recent = evidence.distance() == 1 && labels[0] > 0 ? past : null;
    Arrays.fill(inputs, 0);
    System.arraycopy(view.features(), 0, inputs, 0, features.count());
    int at = features.count();
    // Rows of classes without times often have no order.
    if (recent != null && (row.hasTime() || !task.classifies())) {
      for (int feature = 0, change = at; feature < features.count(); feature++) {
        if (!view.isCategory(feature)) {
          inputs[change++] =
              RowView.squashed(CHANGE_GAIN * (inputs[feature] - recent.features[feature]));
        }
      }
    }
    at = inputs.length - ownInputs(task.outputs());
    System.arraycopy(view.hints(), 0, inputs, at, view.hints().length);
    at += view.hints().length;
    writeGeneral(evidence, inputs, at);
    at += GENERAL;
    if (task.outputs() > 1) {
      writeClasses(evidence, recent, opinion, at);
    } else if (recent != null) {
      recent.writeLabels(expected(evidence.base()[0]), evidence.unit(), inputs, at);
    }
  }

  private void writeGeneral(Evidence evidence, float[] inputs, int at) {
    inputs[at] =
        (Long.SIZE - 1 - Long.numberOfLeadingZeros(Math.min(evidence.distance(), 1024))) / 4f;
    int period = evidence.grid().shortPeriod();
    if (period > 0) {
      double angle = 2 * Math.PI * Math.floorMod(evidence.step(), period) / period;
      inputs[at + 1] = (float) FastMath.sin(angle);
      inputs[at + 2] = (float) FastMath.cos(angle);
    }
    if (task.outputs() > 1) {
      return;
    }
    double base = evidence.base()[0];
    inputs[at + 3] = RowView.squashed((evidence.shared()[0] - base) / evidence.unit() / 2);
    if (task.classifies()) {
      inputs[at + 4] = RowView.squashed(base / 2);
    } else {
      inputs[at + 4] = RowView.squashed((base - labels[1]) / labels[2]);
      inputs[at + 5] = RowView.squashed(evidence.unit() / labels[2]);
      inputs[at + 6] = (float) (1 / (1 + (base - evidence.lowest()) / evidence.unit()));
      inputs[at + 6] = inputs[at + 6] > 0 && inputs[at + 6] <= 1 ? inputs[at + 6] : 0;
    }
  }

  private void writeClasses(
      Evidence evidence, @Nullable RecentPast recent, Opinion opinion, int at) {
    float[] inputs = opinion.work()[INPUTS];
    double[] shares = opinion.inputs();
    ManyClasses.softmax(evidence.base(), shares);
    for (int output = 0; output < shares.length; output++) {
      inputs[at + output] = (float) shares[output];
    }
    if (recent != null) {
      inputs[at + shares.length + (int) recent.lastLabel()] = 1;
    }
  }

  @Override
  public void export(Part.Writer out) {
    out.add(labels);
    far.export(out);
    if (near != null && past != null) {
      near.export(out);
      past.export(out);
    }
  }

  public NeuralModel read(Part.Reader in) {
    in.fill(labels);
    far.restore(in);
    if (near != null && past != null) {
      near.restore(in);
      past.restore(in);
    }
    return this;
  }
}
