package deco.core.paper;

import java.io.Serializable;

/**
 * How a gradient moves an agent's state, and how that state gives the model: always as a multiple.
 */
public sealed interface StepRule extends Serializable {
  /** Returns the multiple of a state of this norm that is the model. */
  double multiplier(long round, double norm);

  /** Returns how far a subgradient of length 1 moves the state in a round. */
  double step(long round);

  /** Returns the largest norm that the steps of all earlier rounds can give a state. */
  double reach(long round);

  /** DECO-EF: the state is G = −Σg, and round t plays Bet_{t+1}(clip_t(G)). */
  record CoinBetting(Betting potential, double endowment) implements StepRule {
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
  record GradientDescent(double learningRate) implements StepRule {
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
