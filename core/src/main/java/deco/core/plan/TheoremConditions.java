package deco.core.plan;

import deco.core.input.Texts;
import deco.core.linear.RadialLearner;
import deco.core.paper.Potential;
import deco.core.paper.StepRule;
import deco.core.paper.Theory;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** Says whether the paper's theorem covers a network. */
public final class TheoremConditions {
  /** Allows for settings copied from printed figures. */
  private static final double SLACK = 1 + 1e-9;

  private TheoremConditions() {}

  /** Returns the conditions of Theorem 2 that the network does not meet. */
  public static List<String> unmetConditions(Network network) {
    if (!(rule(network) instanceof StepRule.CoinBetting betting)) {
      return List.of("the theorem covers only the learner deco-ef");
    }
    if (network.isIsolated()) {
      return List.of("the graph must be connected");
    }
    if (!(betting.potential() instanceof Potential potential) || !network.contracts()) {
      return List.of("the potential must be se or kt, and the compressor must contract");
    }
    Theory theory = network.theory();
    List<String> unmet = new ArrayList<>();
    if (network.schema().fields().weightField() != null
        || !network.time().labelDelay().isNone()
        || network.time().labelWait() > 0) {
      unmet.add("the theorem covers neither weights nor late labels");
    }
    if (network.gamma() > theory.gamma() * SLACK) {
      unmet.add(
          "gamma is "
              + Texts.number(network.gamma())
              + ", above the theorem's "
              + Texts.number(theory.gamma()));
    }
    double rate = theory.leastRate(potential, Math.min(network.gamma(), theory.gamma()));
    if (network.schedule().rate() * SLACK < rate) {
      unmet.add("the schedule must be linear:C with C at least " + Texts.number(rate));
    }
    return unmet;
  }

  /** Returns the bound of Corollary 1, if the learner is one that it speaks of. */
  public static OptionalDouble regretBound(Network network, long rounds, double comparatorNorm) {
    return rule(network) instanceof StepRule.CoinBetting betting
            && betting.potential() instanceof Potential potential
            && !network.isIsolated()
            && network.contracts()
        ? OptionalDouble.of(
            network.theory().regretBound(potential, betting.endowment(), rounds, comparatorNorm))
        : OptionalDouble.empty();
  }

  private static @Nullable StepRule rule(Network network) {
    return network.learnerFactory() instanceof RadialLearner.Factory radial ? radial.rule() : null;
  }
}
