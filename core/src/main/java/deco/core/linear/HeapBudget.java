package deco.core.linear;

import deco.core.BadInputException;

/**
 * Keeps the tables of sparse gossip within a third of the heap. The rest is for copies of them in
 * checkpoints and models. Each thread's agents have a budget of their own, with their share of that
 * third.
 */
public final class HeapBudget {
  /** Smaller tables are not counted, since a network may have very many. */
  private static final long LEAST = 64 << 10;

  private final long most;
  private final int agentsInJvm;
  private int agents;
  private long taken;

  /** Makes the budget for some of the agents that share a heap of so many bytes. */
  public HeapBudget(long heap, int agentsInJvm) {
    most = heap / 3;
    this.agentsInJvm = agentsInJvm;
  }

  /** Adds one agent's share. */
  public void addAgent() {
    agents++;
  }

  /** Notes that a table grows from one size in bytes to another, or refuses that. */
  void grow(long before, long after) {
    taken += counted(after) - counted(before);
    if ((double) taken * agentsInJvm > (double) most * agents) {
      throw new BadInputException(
          "The features seen so far need more than "
              + (most >> 20)
              + " MB, a third of the heap. Give Java more memory, as with JAVA_OPTS=-Xmx"
              + 6 * (most >> 20)
              + "m, or start again with a smaller --dimension, fewer agents, or without a column of"
              + " ids. From recipe 2 on, auto can resume with a smaller --feature-limit.");
    }
  }

  private static long counted(long bytes) {
    return bytes < LEAST ? 0 : bytes;
  }
}
