package deco.core.plan;

/** The setting {@code gossip}. */
public enum GossipKind {
  DENSE,
  SPARSE
}
