package deco.io.infer;

import deco.core.engine.TimeGrid;
import deco.core.input.CalendarFeatures;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;

/** The times of a column under one way to read them. */
final class SeenTimes {
  /** So many weeks make about a century. */
  private static final int MOST_DAYS = 5000;

  private static final int LEAST_GAPS = 2;

  final BitSet hours = new BitSet();
  final BitSet weekdays = new BitSet();
  final Set<Long> days = new HashSet<>();

  /** Whether some time was earlier than the one before it. */
  boolean goesBack;

  private long last = Long.MIN_VALUE;

  void add(ZonedDateTime time) {
    hours.set(time.getHour());
    weekdays.set(CalendarFeatures.weekday(time.toLocalDate()));
    if (days.size() < MOST_DAYS) {
      days.add(time.toLocalDate().toEpochDay());
    }
    goesBack |= time.toEpochSecond() < last;
    last = time.toEpochSecond();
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
    long regular =
        Arrays.stream(gaps).filter(gap -> TimeGrid.isNear((double) gap, (double) step)).count();
    return step >= 7 && 2 * regular > gaps.length;
  }
}
