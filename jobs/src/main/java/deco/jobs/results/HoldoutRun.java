package deco.jobs.results;

import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.Input;
import deco.core.agent.Simulator;
import deco.core.agent.StartingPoint;
import deco.core.input.ReplayableInput;
import deco.core.input.Texts;
import deco.core.model.Holdout;
import deco.core.plan.Network;
import deco.jobs.config.EarlierJob;
import deco.jobs.config.HoldoutPlan;
import deco.jobs.config.JobConfig;
import java.io.IOException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Carries out a {@link HoldoutPlan}. Its failure leaves the run's other results as they are. */
public final class HoldoutRun {
  /**
   * What the summary is told.
   *
   * @param result null if no rows were held out
   * @param failure why a planned holdout has no result, or null
   */
  public record Outcome(
      boolean isInTimeOrder, Holdout.@Nullable Result result, @Nullable String failure) {}

  private final HoldoutPlan plan;
  private @Nullable Holdout holdout;
  private @Nullable String failure;

  private HoldoutRun(HoldoutPlan plan, Function<Holdout.Cut, Holdout> start) {
    this.plan = plan;
    holdout = plan.cut() == null ? null : start.apply(plan.cut());
  }

  /** Follows a simulator, which must get each record after this has. */
  public static HoldoutRun beside(Simulator simulator, Network network, HoldoutPlan plan) {
    return new HoldoutRun(plan, cut -> Holdout.beside(simulator, network, cut));
  }

  /** Learns the kept rows in a pass of its own. */
  static Outcome inSecondPass(JobConfig config, Network network, HoldoutPlan plan) {
    if (plan.cut() == null) {
      return new Outcome(plan.isInTimeOrder(), null, null);
    }
    try (ReplayableInput.Cursor rows = requireNonNull(config.file()).open()) {
      Simulator simulator = new Simulator(network, config.runtime(), prediction -> {});
      StartingPoint start = EarlierJob.startingPoint(config, note -> {});
      if (start != null) {
        simulator.startFrom(start);
      }
      HoldoutRun run = new HoldoutRun(plan, cut -> Holdout.with(simulator, network, cut));
      for (Input input = rows.next(); input != null; input = rows.next()) {
        run.offer(input);
      }
      return run.finish();
    } catch (IOException | BadInputException e) {
      return new Outcome(plan.isInTimeOrder(), null, Texts.reason(e));
    }
  }

  public void offer(Input input) throws IOException {
    try {
      if (holdout != null) {
        holdout.offer(input);
      }
    } catch (BadInputException e) {
      holdout = null;
      failure = e.getMessage();
    }
  }

  public Outcome finish() {
    try {
      return new Outcome(plan.isInTimeOrder(), holdout == null ? null : holdout.finish(), failure);
    } catch (BadInputException e) {
      return new Outcome(plan.isInTimeOrder(), null, e.getMessage());
    } finally {
      holdout = null;
    }
  }
}
