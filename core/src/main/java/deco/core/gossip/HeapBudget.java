package deco.core.gossip;

import deco.core.BadInputException;
import java.util.Map;
import java.util.WeakHashMap;

/**
 * Keeps the tables of sparse gossip, of all jobs in this JVM, within a third of the heap. The rest
 * is for copies of them in checkpoints and models.
 */
final class HeapBudget {
  private static final Map<Object, Long> TAKEN = new WeakHashMap<>();
  private static final long MOST = Runtime.getRuntime().maxMemory() / 3;

  /** Smaller tables are not counted, since a network may have very many. */
  private static final long LEAST = 64 << 10;

  private HeapBudget() {}

  /** Notes a table's new size, or refuses it. */
  static void resize(Object table, long bytes) {
    if (bytes < LEAST) {
      return;
    }
    synchronized (TAKEN) {
      TAKEN.put(table, bytes);
      if (isExceeded()) {
        // The tables of a job that has restarted count until they are collected.
        System.gc();
      }
      if (isExceeded()) {
        throw new BadInputException(
            "The features seen so far need more than "
                + (MOST >> 20)
                + " MB, a third of the heap. Give Java more memory, as with JAVA_OPTS=-Xmx"
                + 6 * (MOST >> 20)
                + "m, or start again with a smaller --dimension, fewer agents, or without a column"
                + " of ids.");
      }
    }
  }

  private static boolean isExceeded() {
    return TAKEN.entrySet().stream()
            .filter(entry -> entry.getKey() != null)
            .mapToLong(Map.Entry::getValue)
            .sum()
        > MOST;
  }
}
