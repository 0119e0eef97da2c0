package deco.core.network;

/** The setting {@code gossip}. */
public enum GossipKind {
  DENSE,
  SPARSE
}
