package deco.core.agent;

/**
 * Prefetches the agents that will get the next samples, while samples come in the agents' order.
 *
 * <p>Thousands of agents do not fit the cache, and a round waits for each of its agent's objects in
 * turn. Here the reads of many agents do not depend on each other, so their waits overlap.
 */
final class Prefetcher {
  /** Fewer agents stay in the cache from round to round. */
  static final int FEWEST_AGENTS = 2048;

  private static final int BLOCK = 32;

  private final Agent[] agents;
  private int next;

  /** How many samples in a row came in order, since the last block was read. */
  private int inOrder;

  @SuppressWarnings("UnusedVariable") // Storing it keeps the reads.
  private long read;

  Prefetcher(Agent[] agents) {
    this.agents = agents;
  }

  /** Notes that the agent at an index is about to get a sample. */
  void onSample(int index) {
    inOrder = index == next ? inOrder + 1 : 0;
    next = index + 1;
    if (inOrder == BLOCK && agents.length >= FEWEST_AGENTS) {
      inOrder = 0;
      prefetch(index, Math.min(agents.length, index + BLOCK));
    }
  }

  private void prefetch(int from, int to) {
    long sum = 0;
    // The shorter the inner loop, the more agents' reads are under way at once.
    for (int part = 0; part < Agent.PREFETCHED_PARTS; part++) {
      for (int i = from; i < to; i++) {
        sum += agents[i].prefetch(part);
      }
    }
    read = sum;
  }
}
