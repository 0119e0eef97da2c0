package deco.core.features;

import deco.core.time.TimeParser;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The categories that a date or a time gives: its hour and its weekday. For the column {@code date}
 * they are values of the features {@code hour(date)} and {@code weekday(date)}.
 *
 * @param weekday from 0 for Monday, or −1 for a time without a date
 */
public record CalendarFeatures(int hour, int weekday) {
  private static final List<String> WEEKDAYS =
      List.of("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun");
  private static final Pattern NAME =
      Pattern.compile("(?:hour|weekday)\\((.+)\\)=\\w*", Pattern.DOTALL);

  public static CalendarFeatures of(String text, TimeParser times) {
    int hour = TimeParser.hourOfDay(text);
    if (hour >= 0) {
      return new CalendarFeatures(hour, -1);
    }
    ZonedDateTime time = times.parse(text);
    return new CalendarFeatures(time.getHour(), time.getDayOfWeek().getValue() - 1);
  }

  public static String hourName(String column, int hour) {
    return "hour(" + column + ")=" + hour;
  }

  public static String weekdayName(String column, int weekday) {
    return "weekday(" + column + ")=" + WEEKDAYS.get(weekday);
  }

  /** Returns the column that a feature is the hour or weekday of, if it is either. */
  public static Optional<String> columnOf(String feature) {
    Matcher name = NAME.matcher(feature);
    return name.matches() ? Optional.of(name.group(1)) : Optional.empty();
  }
}
