package deco.core.linear;

import java.util.BitSet;

/** Sets the centres and scales that do not follow from the agents' own rows. */
public interface ScalerSource {
  ScalerSource OWN = (scaler, moments, agents, period) -> new BitSet(0);

  /**
   * Moves some columns of an agent's scaler, and returns which.
   *
   * @param moments those of the agent's rows
   * @param period the rounds until the next call
   */
  BitSet steer(FeatureScaler scaler, Moments moments, int agents, long period);
}
