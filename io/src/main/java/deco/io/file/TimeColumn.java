package deco.io.file;

import deco.core.BadInputException;
import deco.core.features.CalendarFeatures;
import deco.core.input.Texts;
import deco.core.network.LearnerSettings;
import deco.core.network.RecordFields;
import deco.core.settings.Settings;
import deco.core.time.TimeFormat;
import deco.core.time.TimeParser;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the first pass over a file saw of the dates and times in one column. */
final class TimeColumn {
  /**
   * A column with so many other values, and more of them than times, is not looked at any further.
   */
  private static final int ENOUGH = 100;

  private final TimeParser given;
  private final List<TimeParser> byOrder;
  private final boolean takesNumbers;
  private final BitSet hours = new BitSet();

  /** The weekdays if the day comes first, and if the month does. */
  private final List<BitSet> weekdays = List.of(new BitSet(), new BitSet());

  private long times;
  private long others;

  /** The values that must have the day first, less those that must have the month first. */
  private long dayFirstVotes;

  private @Nullable String firstAmbiguous;
  private @Nullable String firstProblem;
  private String last = "";
  private boolean lastWasTime;

  /** {@code takesNumbers} says whether a plain number counts as a time. */
  TimeColumn(Settings settings, boolean takesNumbers) {
    this.takesNumbers = takesNumbers;
    given = RecordFields.of(settings).times();
    byOrder =
        Stream.of("day-first", "month-first")
            .map(
                order ->
                    settings.has(LearnerSettings.TIME_FORMAT)
                        ? given
                        : RecordFields.of(settings.with(LearnerSettings.TIME_FORMAT, order))
                            .times())
            .toList();
  }

  void look(String cell, long line) {
    if (others > Math.max(ENOUGH, times)) {
      return;
    }
    if (!cell.equals(last)) {
      last = cell;
      lastWasTime = inspect(cell, line);
    }
    times += lastWasTime ? 1 : 0;
    others += lastWasTime ? 0 : 1;
  }

  private boolean inspect(String cell, long line) {
    TimeParser.DayOrder order = given.inspect(cell);
    if (order == TimeParser.DayOrder.NOT_A_DATE
        && !takesNumbers
        && TimeParser.hourOfDay(cell) < 0) {
      return false;
    }
    dayFirstVotes +=
        order == TimeParser.DayOrder.DAY_FIRST
            ? 1
            : order == TimeParser.DayOrder.MONTH_FIRST ? -1 : 0;
    if (order == TimeParser.DayOrder.EITHER && firstAmbiguous == null) {
      firstAmbiguous = "line " + line + " has " + Texts.quote(cell);
    }
    try {
      CalendarFeatures dayFirst =
          CalendarFeatures.of(cell, byOrder.get(order == TimeParser.DayOrder.MONTH_FIRST ? 1 : 0));
      CalendarFeatures monthFirst =
          order == TimeParser.DayOrder.EITHER
              ? CalendarFeatures.of(cell, byOrder.get(1))
              : dayFirst;
      hours.set(dayFirst.hour());
      if (dayFirst.weekday() >= 0) {
        weekdays.get(0).set(dayFirst.weekday());
        weekdays.get(1).set(monthFirst.weekday());
      }
      return true;
    } catch (BadInputException e) {
      firstProblem =
          firstProblem == null ? "on line " + line + ", " + e.getMessage() : firstProblem;
      return false;
    }
  }

  boolean holdsTimes() {
    return times > others;
  }

  /** Refuses a column that should hold times, and whose values mostly do not. */
  void requireTimes(TextFile file, String description) {
    if (others > times) {
      throw file.refusal(description + " should hold times, but " + firstProblem + ".");
    }
  }

  /**
   * Returns the settings with the order of day and month that the columns show, and refuses if they
   * need one and show none.
   */
  static Settings settleOrder(List<TimeColumn> columns, TextFile file, Settings settings) {
    long votes = columns.stream().mapToLong(column -> column.dayFirstVotes).sum();
    if (settings.has(LearnerSettings.TIME_FORMAT)) {
      return settings;
    }
    if (votes != 0) {
      return settings.with(LearnerSettings.TIME_FORMAT, votes > 0 ? "day-first" : "month-first");
    }
    for (TimeColumn column : columns) {
      if (column.firstAmbiguous != null) {
        throw file.refusal(
            column.firstAmbiguous
                + ", and no date in the file shows whether the day or the month comes first. Give"
                + " --time-format day-first or --time-format month-first.");
      }
    }
    return settings;
  }

  /** Returns a feature for each hour and each weekday that was seen, unless there was only one. */
  List<String> featureNames(String name, Settings settled) {
    BitSet days =
        weekdays.get(
            settled.find(LearnerSettings.TIME_FORMAT).orElse(TimeFormat.PLAIN).kind()
                    == TimeFormat.Kind.MONTH_FIRST
                ? 1
                : 0);
    return Stream.concat(
            hours.stream()
                .filter(hour -> hours.cardinality() > 1)
                .mapToObj(hour -> CalendarFeatures.hourName(name, hour)),
            days.stream()
                .filter(day -> days.cardinality() > 1)
                .mapToObj(day -> CalendarFeatures.weekdayName(name, day)))
        .toList();
  }
}
