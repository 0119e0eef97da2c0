package deco.cli.bench;

import deco.core.Sample;
import deco.core.linear.FeatureMapping;
import deco.core.linear.HeapBudget;
import deco.core.linear.LearnedState;
import deco.core.linear.Learner;
import deco.core.linear.LearnerFactory;
import deco.core.linear.LinearModel;
import deco.core.linear.Task;
import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import deco.core.paper.Compressor;
import deco.core.paper.Graph;
import java.io.DataInput;
import java.io.DataOutput;
import java.util.List;
import java.util.function.IntFunction;

/** A learner that computes nothing and sends empty messages, to time the loop alone. */
record NoOpLearner() implements LearnerFactory, Learner {
  private static final LinearModel NOTHING = new LinearModel.UnitBall(new double[0]);

  @Override
  public IntFunction<Learner> learners(
      Graph graph, Compressor compressor, Task task, int dimension, HeapBudget budget) {
    return agent -> this;
  }

  @Override
  public long messageBits(Compressor compressor, int dimension, long round) {
    return 0;
  }

  @Override
  public LinearModel model() {
    return NOTHING;
  }

  @Override
  public double[] state() {
    return new double[0];
  }

  @Override
  public void learn(Sample sample, long round, double share, double[] scores) {}

  @Override
  public boolean bet(long round) {
    return true;
  }

  @Override
  public void bet(long round, double[] state, double[] weights) {}

  @Override
  public void send(BitWriter out, long messageSeed) {}

  @Override
  public void receive(int slot, BitReader in, long messageSeed) {}

  @Override
  public void mix(double gamma) {}

  @Override
  public LearnedState learned() {
    return new LearnedState(List.of(), List.of());
  }

  @Override
  public void startFrom(LearnedState own, LearnedState mean, FeatureMapping mapping, long round) {}

  @Override
  public void write(DataOutput out) {}

  @Override
  public void read(DataInput in) {}
}
