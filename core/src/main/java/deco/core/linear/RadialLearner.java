package deco.core.linear;

import deco.core.Prefetch;
import deco.core.Sample;
import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import deco.core.paper.Graph;
import deco.core.paper.SharedVector;
import deco.core.paper.Vectors;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;

/** An agent's state and model for a {@link RadialLearnerFactory}. */
final class RadialLearner implements Learner {
  /**
   * Gossip has diverged if a state's norm is this many times what the gradients so far could give.
   */
  private static final double DIVERGED = 8;

  private final RadialLearnerFactory learnerFactory;
  private final Task task;
  private final Graph graph;
  private final int agent;
  private final double outwardWeight;
  private final SharedVector shared;
  private final double[] weights;

  /** Scratch space for the gradient in the one score. */
  private final double[] slope;

  RadialLearner(
      RadialLearnerFactory learnerFactory,
      Task task,
      Graph graph,
      int agent,
      SharedVector shared,
      double[] slope) {
    this.slope = slope;
    this.learnerFactory = learnerFactory;
    this.task = task;
    this.graph = graph;
    this.agent = agent;
    this.outwardWeight = graph.outwardWeight(agent);
    this.shared = shared;
    this.weights = new double[shared.state().length];
  }

  @Override
  public LinearModel model() {
    return new UnitBallModel(weights);
  }

  @Override
  public double[] state() {
    return shared.state().clone();
  }

  @Override
  public void learn(Sample sample, long round, double share, double[] scores) {
    double scale = Vectors.unitBallScale(sample);
    scores[0] = Vectors.dot(weights, sample) * scale;
    task.gradient(scores, sample.label(), slope);
    Vectors.add(shared.state(), -slope[0] * share * learnerFactory.step(round) * scale, sample);
  }

  @Override
  public void send(BitWriter out, long messageSeed) {
    shared.send(out, messageSeed, outwardWeight);
  }

  @Override
  public void receive(int slot, BitReader in, long messageSeed) {
    shared.receive(in, messageSeed, graph.weight(agent, slot));
  }

  @Override
  public void mix(double gamma) {
    shared.mix(gamma);
  }

  @Override
  public boolean bet(long round) {
    double norm = Vectors.norm(shared.state());
    Vectors.scale(shared.state(), learnerFactory.multiplier(round, norm), weights);
    return norm <= DIVERGED * learnerFactory.reach(round);
  }

  @Override
  public LearnedState learned() {
    return new LearnedState(List.of(shared.state()), List.of());
  }

  @Override
  public void startFrom(LearnedState own, LearnedState mean, FeatureMapping mapping, long round) {
    int length = shared.state().length;
    shared.start(
        mapping.copy(own.sums().get(0), new double[length]),
        mapping.copy(mean.sums().get(0), new double[length]));
    bet(round);
  }

  @Override
  public void write(DataOutput out) throws IOException {
    shared.write(out);
    Binary.writeDoubles(out, weights);
  }

  @Override
  public void read(DataInput in) throws IOException {
    shared.read(in);
    Binary.readAll(in, weights);
  }

  @Override
  public long prefetch() {
    long edge = graph.degree(agent) == 0 ? 0 : Double.doubleToRawLongBits(graph.weight(agent, 0));
    return edge + shared.prefetch() + Prefetch.of(weights);
  }
}
