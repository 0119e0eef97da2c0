package deco.core.metrics;

import deco.core.Sample;
import deco.core.paper.MessageSeed;
import java.util.ArrayList;
import java.util.List;

/**
 * A small sample of one agent's latest labelled rows, on which the report tries the model. Which
 * rows it has depends only on their order.
 */
public final class RecentRows {
  /** How many rows a network keeps, and how many values they may have in all. */
  private static final int ROWS = 256;

  private static final int VALUES = 100_000;

  /** Once it is full, one row in so many takes the place of another. */
  private static final int THINNING = 16;

  private final int mostRows;
  private final int mostValues;
  private final List<Sample> rows = new ArrayList<>(0);
  private long values;

  public RecentRows(int agents) {
    mostRows = Math.max(1, ROWS / agents);
    mostValues = VALUES / agents;
  }

  /** Takes the agent's row with this index. */
  public void offer(Sample row, long index) {
    long draw = MessageSeed.mix(index, row.agent()) >>> 1;
    boolean isFull = rows.size() == mostRows || values + row.values().length > mostValues;
    if (isFull && !rows.isEmpty() && draw % THINNING != 0) {
      return;
    }
    while (!rows.isEmpty()
        && (rows.size() >= mostRows || values + row.values().length > mostValues)) {
      values -= rows.remove((int) (draw / THINNING % rows.size())).values().length;
    }
    add(row);
  }

  private void add(Sample row) {
    rows.add(row);
    values += row.values().length;
  }

  public List<Sample> rows() {
    return List.copyOf(rows);
  }

  /** Restores a new one from the {@link #rows} of another. */
  public void restore(List<Sample> saved) {
    saved.forEach(this::add);
  }
}
