package deco.core.linear;

import deco.core.paper.CodecWorkspace;
import deco.core.paper.Compressor;
import deco.core.paper.Graph;
import deco.core.paper.Potential;
import deco.core.paper.SharedVector;
import deco.core.paper.Vectors;
import java.util.function.IntFunction;

/** Makes learners whose state is one vector, and whose model is a multiple of that vector. */
public sealed interface RadialLearnerFactory extends LearnerFactory {
  /** Returns the multiple of a state of this norm that is the model. */
  double multiplier(long round, double norm);

  /** Returns how far a subgradient of length 1 moves the state in a round. */
  double step(long round);

  /** Returns the largest norm that the steps of all earlier rounds can give a state. */
  double reach(long round);

  @Override
  default IntFunction<Learner> learners(
      Graph graph, Compressor compressor, Task task, int dimension, HeapBudget budget) {
    CodecWorkspace workspace = new CodecWorkspace(compressor, dimension);
    double[] slope = new double[1];
    return agent -> new RadialLearner(this, task, graph, agent, new SharedVector(workspace), slope);
  }

  @Override
  default void bet(long round, double[] state, double[] weights) {
    Vectors.scale(state, multiplier(round, Vectors.norm(state)), weights);
  }

  @Override
  default long messageBits(Compressor compressor, int dimension, long round) {
    return compressor.bits(dimension);
  }

  /** DECO-EF: the state is G = −Σg, and round t plays Bet_{t+1}(clip_t(G)). */
  record CoinBetting(Potential potential, double endowment) implements RadialLearnerFactory {
    @Override
    public double multiplier(long round, double norm) {
      return potential.multiplier(round, norm, endowment);
    }

    @Override
    public double step(long round) {
      return 1;
    }

    @Override
    public double reach(long round) {
      return round;
    }
  }

  /** DOGD: the state is the model, and steps by η/√(t+1). */
  record GradientDescent(double learningRate) implements RadialLearnerFactory {
    @Override
    public double multiplier(long round, double norm) {
      return 1;
    }

    @Override
    public double step(long round) {
      return learningRate / Math.sqrt(round + 1.0);
    }

    @Override
    public double reach(long round) {
      return 2 * learningRate * Math.sqrt((double) round);
    }
  }
}
