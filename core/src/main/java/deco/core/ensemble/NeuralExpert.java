package deco.core.ensemble;

import static java.util.Objects.requireNonNull;

import deco.core.Sample;
import deco.core.linear.DenseFeatures;
import deco.core.linear.Task;
import deco.core.paper.Loss;
import deco.core.state.Part;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Trains a series' {@link NeuralModel}. Each label for the next step is followed by steps on
 * examples drawn from the latest ones.
 */
final class NeuralExpert extends NeuralModel implements Expert {
  private static final int REPLAYS = 2;

  /** Replay waits for so many examples, which it would otherwise learn by heart. */
  private static final int FEWEST_EXAMPLES = 16;

  private static final double MOST_SLOPE = 10;
  private static final double SMOOTHING = 0.3;
  private static final double LABEL_RATE = 1.0 / 256;

  /** A network has diverged if its outputs are larger than this. No residual is. */
  private static final float DIVERGED = 1000;

  private final int layout;
  private final @Nullable Parabola parabola;
  private final ReplayBuffer replay;

  /**
   * For classes, the base scores and the label. For amounts, the residual, the unit and the room
   * down to the lower bound. Last comes the weight.
   */
  private final double[] goal;

  private final double[] scores;
  private int resets;

  /** {@code layout} changes if the meaning of the features or of the classes does. */
  public NeuralExpert(Task task, DenseFeatures features, int layout) {
    super(task, features);
    this.layout = layout;
    parabola =
        task instanceof Task.Amounts amounts ? new Parabola(amounts.scalar(), SMOOTHING) : null;
    goal = new double[task.classifies() ? task.outputs() + 2 : 4];
    scores = new double[task.outputs()];
    replay = new ReplayBuffer(inputs(features, task.outputs()), goal.length);
  }

  @Override
  public void learn(Sample row, Evidence evidence, Opinion opinion, double weight) {
    float[][] pass = opinion.work();
    FirstLayer layer = evidence.model().layer();
    if (evidence.unit() > 0) {
      learnPass(row, evidence, opinion, weight);
      if (evidence.distance() == 1) {
        replay.add(pass[INPUTS], goal);
      }
      for (int turn = 0; turn < REPLAYS && replay.added() > FEWEST_EXAMPLES; turn++) {
        double[] drawn = replay.draw(turn, pass[INPUTS]);
        requireNonNull(near).forward(layer, pass);
        step(near, layer, pass, drawn);
      }
    }
    double label = task instanceof Task.TwoClasses ? Loss.sign(row.label()) : row.label();
    double rate = Math.max(LABEL_RATE, 1 / ++labels[0]);
    labels[2] += labels[0] == 1 ? 0 : rate * (Math.abs(label - labels[1]) - labels[2]);
    labels[1] += rate * (label - labels[1]);
    requireNonNull(past)
        .add(evidence, label, labels[0] == 1 ? 0 : label - expected(evidence.base()[0]));
  }

  /**
   * The opinion is a snapshot's. Steps from its older weights would overshoot, so only its inputs
   * are used.
   */
  @Override
  public void learnAhead(Sample row, Evidence evidence, Opinion opinion, double weight) {
    if (evidence.unit() > 0) {
      far.forward(evidence.model().layer(), opinion.work());
      learnPass(row, evidence, opinion, weight);
    }
  }

  /** The opinion still has the pass that made it. */
  private void learnPass(Sample row, Evidence evidence, Opinion opinion, double weight) {
    if (task.classifies()) {
      System.arraycopy(evidence.base(), 0, goal, 0, scores.length);
      goal[scores.length] = row.label();
    } else {
      goal[0] = row.label() - evidence.base()[0];
      goal[1] = evidence.unit();
      goal[2] = evidence.lowest() - evidence.base()[0];
    }
    goal[goal.length - 1] = weight;
    step(head(evidence), evidence.model().layer(), opinion.work(), goal);
  }

  private void step(Head head, FirstLayer layer, float[][] pass, double[] aim) {
    float[] outputs = pass[OUTPUTS];
    for (int output = 0; output < outputs.length; output++) {
      if (hasDiverged(outputs[output])) {
        restart(head, layer, pass);
        return;
      }
      scores[output] = aim[output] + outputs[output];
    }
    if (parabola == null) {
      task.gradient(scores, aim[scores.length], scores);
    } else {
      double change = outputs[0] * aim[1];
      // A label at the bound is met by any score beyond it.
      parabola.touch((aim[0] <= aim[2] ? Math.max(aim[2], change) : change) - aim[0], aim[1]);
      scores[0] = Math.max(-MOST_SLOPE, Math.min(MOST_SLOPE, parabola.slope()));
    }
    for (int output = 0; output < outputs.length; output++) {
      outputs[output] = (float) (aim[aim.length - 1] * scores[output]);
    }
    head.backward(layer, pass);
  }

  private static boolean hasDiverged(float output) {
    return !(Math.abs(output) <= DIVERGED);
  }

  /** The layer serves other series too, so it starts afresh only if a new head does not help. */
  private void restart(Head head, FirstLayer layer, float[][] pass) {
    resets++;
    head.reset();
    head.forward(layer, pass);
    for (float output : pass[OUTPUTS]) {
      if (hasDiverged(output)) {
        layer.reset();
        return;
      }
    }
  }

  @Override
  public int takeResets() {
    int taken = resets;
    resets = 0;
    return taken;
  }

  @Override
  public ExpertModel snapshot(long steps) {
    return new NeuralModel(task, features, new Head(far), null, null, labels.clone());
  }

  @Override
  public ExpertModel readSnapshot(Part.Reader in) {
    return new NeuralModel(task, features, new Head(far), null, null, labels.clone()).read(in);
  }

  @Override
  public void write(DataOutput out) throws IOException {
    out.writeInt(layout);
    Part.of(
            "",
            1,
            numbers -> {
              export(numbers);
              replay.export(numbers);
            })
        .write(out);
  }

  @Override
  public void read(DataInput in, int version) throws IOException {
    if (in.readInt() == layout) {
      Part.Reader numbers = Part.read(in).open(1);

      read(numbers);
      replay.restore(numbers);
    }
  }
}
