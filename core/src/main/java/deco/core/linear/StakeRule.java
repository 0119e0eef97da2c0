package deco.core.linear;

import java.io.Serializable;

/**
 * How boldly the adaptive learner bets.
 *
 * <p>Gossip averages the sums of N agents. That divides the coin bet on a coordinate's winnings by
 * N, and leaves it steady. One agent's full bet overshoots, since all of a row's coordinates win
 * from the same error. So a smaller group bets as if it had {@code fewestAgents}, with only a share
 * of its winnings.
 *
 * <p>Sums that go to another site or a later job have only that share as their R. So they give the
 * same weights there, whatever its size and recipe.
 */
public record StakeRule(double endowment, int fewestAgents) implements Serializable {
  /** Returns the stakes of an agent whose sums are the mean of so many agents'. */
  public Stakes stakes(boolean classifies, int agents) {
    return new Stakes(endowment, classifies, Math.min(1, (double) agents / fewestAgents));
  }

  /** Returns the stakes for sums whose R is already the share that is bet. */
  public Stakes stakesOfShares(boolean classifies) {
    return new Stakes(endowment, classifies, 1);
  }
}
