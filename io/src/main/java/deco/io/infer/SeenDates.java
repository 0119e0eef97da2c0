package deco.io.infer;

import deco.core.engine.TimeGrid;
import deco.core.input.CalendarFeatures;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;

/** The dates of a column: their weekdays, and whether they come a week or more apart. */
final class SeenDates {
  /** So many weeks make about a century. */
  private static final int MOST_DAYS = 5000;

  private static final int LEAST_GAPS = 2;

  private final BitSet weekdays = new BitSet();
  private final Set<Long> days = new HashSet<>();

  void add(LocalDate date) {
    weekdays.set(CalendarFeatures.weekday(date));
    if (days.size() < MOST_DAYS) {
      days.add(date.toEpochDay());
    }
  }

  int count() {
    return days.size();
  }

  /** Returns the weekdays that were seen, in a new set. */
  BitSet weekdays() {
    return (BitSet) weekdays.clone();
  }

  /** Returns whether most dates follow each other at one step, of a week or more. */
  boolean areCoarse() {
    long[] sorted = days.stream().mapToLong(Long::longValue).sorted().toArray();
    long[] gaps =
        IntStream.range(1, sorted.length)
            .mapToLong(i -> sorted[i] - sorted[i - 1])
            .sorted()
            .toArray();
    if (gaps.length < LEAST_GAPS || days.size() == MOST_DAYS) {
      return false;
    }
    long step = gaps[gaps.length / 2];
    return step >= 7
        && 2
                * Arrays.stream(gaps)
                    .filter(gap -> TimeGrid.isNear((double) gap, (double) step))
                    .count()
            > gaps.length;
  }
}
