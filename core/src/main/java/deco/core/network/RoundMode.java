package deco.core.network;

/** When a round starts: the setting {@code rounds}. */
public enum RoundMode {
  /** When every agent has a full batch. */
  COUNT,
  /** When any agent has a sample. */
  ARRIVAL
}
