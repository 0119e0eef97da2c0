package deco.core.forecast;

import deco.core.engine.TimeGrid;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Finds a series' step from the gaps between its latest rows. */
final class StepFinder {
  private static final int ROWS = 12;

  /** Local times, the latest last. */
  private final long[] times = new long[ROWS];

  private int count;

  /**
   * Takes the next row's local time, and returns the grid from then on. It stays while most of the
   * latest gaps are one step, as with weekends and nights.
   */
  TimeGrid next(long local, TimeGrid grid) {
    System.arraycopy(times, 1, times, 0, ROWS - 1);
    times[ROWS - 1] = local;
    count = Math.min(count + 1, ROWS);
    int near = 0;
    for (int i = ROWS - count + 1; i < ROWS; i++) {
      near += TimeGrid.isNear((double) (times[i] - times[i - 1]), (double) grid.millis()) ? 1 : 0;
    }
    if (!grid.isCounted() && 2 * near >= count) {
      return grid;
    }
    long[] gaps =
        IntStream.range(ROWS - count + 1, ROWS)
            .mapToLong(i -> times[i] - times[i - 1])
            .filter(gap -> gap > 0)
            .sorted()
            .toArray();
    if (gaps.length == 0) {
      return grid;
    }
    long usual = gaps[(gaps.length - 1) / 2];
    // Rows that merely have gaps keep their grid.
    boolean isCoarser = usual > grid.millis() && (near > 0 || count == ROWS);
    boolean isClear =
        count < ROWS
            || Arrays.stream(gaps)
                    .filter(gap -> TimeGrid.isNear((double) gap, (double) usual))
                    .count()
                > ROWS / 2;
    TimeGrid found = TimeGrid.of(usual, local);
    return grid.isCounted() || (isClear && !isCoarser && found.millis() != grid.millis())
        ? found
        : grid;
  }

  void sync(Fields fields) {
    fields.sync(times);
    count = fields.sync(count);
  }
}
