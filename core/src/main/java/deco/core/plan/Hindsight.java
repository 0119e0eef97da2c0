package deco.core.plan;

import deco.core.Sample;
import deco.core.input.ReplayableInput;
import deco.core.linear.RadialLearner;
import deco.core.paper.BestFixedModel;
import deco.core.paper.Loss;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/** Finds the best fixed model in hindsight, which a network's regret is measured against. */
public final class Hindsight {
  /** The model is fitted in memory, to at most this many values. */
  private static final long MOST_VALUES = 20_000_000;

  private Hindsight() {}

  /** Returns why regret cannot be measured, if it cannot. */
  public static Optional<String> obstacle(Network network, ReplayableInput input) {
    if (network.roundKind() != RoundMode.Kind.COUNT
        || !(network.loss() instanceof Loss.Scalar)
        || network.loss() instanceof Loss.Linear
        || !(network.learnerFactory() instanceof RadialLearner.Factory)) {
      return Optional.of(
          "it needs count rounds, a loss with a least value, and a learner other than auto or"
              + " adaptive");
    }
    if (network.time().labelWait() > 0 || network.schema().fields().weightField() != null) {
      return Optional.of("the best fixed model is not fitted for weights or label-wait");
    }
    AtomicLong values = new AtomicLong();
    input.forEach(
        next -> values.addAndGet(next instanceof Sample sample ? sample.values().length + 10 : 0));
    return values.get() > MOST_VALUES
        ? Optional.of("the file is too large to fit the best fixed model in memory")
        : Optional.empty();
  }

  /** Fits the model. There must be no {@link #obstacle}. */
  public static BestFixedModel.Comparator fit(Network network, ReplayableInput input) {
    return BestFixedModel.best(
        (Loss.Scalar) network.loss(),
        network.dimension(),
        network.size(),
        network.batch(),
        input.samples());
  }
}
