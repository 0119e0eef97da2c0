package deco.core.engine;

import deco.core.state.Part;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAdjusters;
import java.util.Arrays;

/**
 * Numbers the steps of a series by its local clock, and says after how many steps its seasons
 * repeat. Local times are milliseconds since 1970-01-01T00:00 on that clock, so that a day has 24
 * hours even when daylight saving starts.
 *
 * @param millis the length of a step, roughly if that is in months; 0 if rows are only counted
 * @param months the months in a step, or 0 if steps are of equal length
 * @param anchor a local time in the middle of a step
 * @param shortPeriod in steps, or 0 if there is none
 * @param longPeriod in steps, or 0 if there is none
 */
public record TimeGrid(long millis, int months, long anchor, int shortPeriod, int longPeriod) {
  public static final TimeGrid COUNTED = new TimeGrid(0, 0, 0, 0, 0);

  /** A week of five-minute steps. A season with more steps is not followed. */
  public static final int LONGEST_PERIOD = 2016;

  private static final long DAY = 86_400_000;
  private static final double MONTH = 365.25 * DAY / 12;

  /** A day, a week and 52 weeks, which keep the weekday. */
  private static final long[] SEASONS = {DAY, 7 * DAY, 364 * DAY};

  /** Steps that people choose, in seconds. */
  private static final long[] USUAL_STEPS = {
    1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1200, 1800, 3600, 7200, 10_800, 14_400, 21_600,
    28_800, 43_200, 86_400, 604_800, 1_209_600
  };

  /** Gaps that differ by less than this share count as the same. */
  private static final double JITTER = 0.1;

  /** Returns the grid for rows that come about so far apart, of which one is at a local time. */
  public static TimeGrid of(long gap, long local) {
    for (int months : new int[] {1, 2, 3, 4, 6, 12}) {
      if (isNear((double) gap, months * MONTH)) {
        return new TimeGrid(
            Math.round(months * MONTH), months, local, months == 12 ? 0 : 12 / months, 0);
      }
    }
    long step =
        Arrays.stream(USUAL_STEPS)
            .map(seconds -> 1000 * seconds)
            .filter(usual -> isNear((double) gap, (double) usual))
            .findFirst()
            .orElse(gap);
    int[] periods =
        Arrays.copyOf(
            Arrays.stream(SEASONS)
                .filter(
                    season ->
                        season % step == 0 && season > step && season / step <= LONGEST_PERIOD)
                .mapToInt(season -> (int) (season / step))
                .toArray(),
            2);
    return new TimeGrid(step, 0, local, periods[0], periods[1]);
  }

  /** Returns the shortest usual step that is no shorter than a gap. */
  public static long usualStep(long gap) {
    return Arrays.stream(USUAL_STEPS)
        .map(seconds -> 1000 * seconds)
        .filter(usual -> usual >= gap)
        .findFirst()
        .orElse(gap);
  }

  public static boolean isNear(double gap, double step) {
    return Math.abs(gap - step) <= JITTER * step;
  }

  public TimeGrid withPeriods(int shorter, int longer) {
    return new TimeGrid(millis, months, anchor, shorter, longer);
  }

  public boolean isCounted() {
    return millis == 0;
  }

  public boolean isWithinADay() {
    return millis > 0 && millis < DAY;
  }

  /** Returns the number of the step that a local time is in. */
  public long stepOf(long local) {
    return months == 0
        ? Math.floorDiv(local - anchor + millis / 2, millis)
        : Math.round((double) (month(local) - month(anchor)) / months);
  }

  private static long month(long local) {
    return dateTime(local).getLong(ChronoField.PROLEPTIC_MONTH);
  }

  private static LocalDateTime dateTime(long local) {
    return LocalDateTime.ofInstant(Instant.ofEpochMilli(local), ZoneOffset.UTC);
  }

  /** Returns the local time so many steps after another. The last day of a month stays the last. */
  public long plus(long local, long steps) {
    if (months == 0) {
      return local + steps * millis;
    }
    LocalDateTime from = dateTime(local);
    LocalDateTime to = from.plusMonths(steps * months);
    boolean endsMonth = from.getDayOfMonth() == from.toLocalDate().lengthOfMonth();
    return (endsMonth ? to.with(TemporalAdjusters.lastDayOfMonth()) : to)
        .toInstant(ZoneOffset.UTC)
        .toEpochMilli();
  }

  public void export(Part.Writer out) {
    out.add((double) millis, months, (double) anchor, shortPeriod, longPeriod);
  }

  public static TimeGrid read(Part.Reader in) {
    return new TimeGrid(
        in.whole(), in.count(12), in.whole(), in.count(LONGEST_PERIOD), in.count(LONGEST_PERIOD));
  }
}
