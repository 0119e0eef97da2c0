package deco.core.linear;

import deco.core.Sample;
import deco.core.paper.CodecWorkspace;
import deco.core.paper.Compressor;
import deco.core.paper.DecoEf;
import deco.core.paper.Graph;
import deco.core.paper.Loss;
import deco.core.paper.SharedVector;
import deco.core.paper.StepRule;
import deco.core.paper.Vectors;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import java.util.function.IntFunction;

/** The paper's agent as a {@link Learner}, which can be saved and exported. */
public final class RadialLearner extends DecoEf implements Learner {
  /** Makes learners whose state is one vector, and whose model is a multiple of that vector. */
  public record Factory(StepRule rule) implements LearnerFactory {
    @Override
    public IntFunction<Learner> learners(
        Graph graph, Compressor compressor, Task task, int dimension, HeapBudget budget) {
      CodecWorkspace workspace = new CodecWorkspace(compressor, dimension);
      Loss.Scalar loss = ((Task.OneScore) task).scalar();
      return agent -> new RadialLearner(rule, loss, graph, agent, new SharedVector(workspace));
    }

    @Override
    public void bet(long round, double[] state, double[] weights) {
      Vectors.scale(state, rule.multiplier(round, Vectors.norm(state)), weights);
    }

    @Override
    public long messageBits(Compressor compressor, int dimension, long round) {
      return compressor.bits(dimension);
    }
  }

  private RadialLearner(
      StepRule rule, Loss.Scalar loss, Graph graph, int agent, SharedVector shared) {
    super(rule, loss, graph, agent, shared);
  }

  @Override
  public LinearModel model() {
    return new LinearModel.UnitBall(weights);
  }

  @Override
  public double[] state() {
    return shared.state().clone();
  }

  @Override
  public void learn(Sample sample, long round, double share, double[] scores) {
    scores[0] = learn(sample, round, share);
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
}
