package deco.core.input;

import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalField;
import java.time.temporal.ValueRange;
import java.time.temporal.WeekFields;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads weeks, months, quarters and half years that are written without a day. Each stands for its
 * first day.
 */
final class Periods {
  private static final String YEAR = "(?<year>[12]\\d{3})";
  private static final String GAP = "[-/._, ]{0,2}";
  private static final String UNIT = "(?<unit>W|WK|WEEK|CW|KW|M|Q|QTR|H)\\.? ?(?<number>\\d\\d?)";
  private static final String MONTH = "(?<unit>)(?<number>\\d\\d?)";
  private static final String NAME = "(?<unit>)(?<number>[A-Z]{3,9})";
  private static final List<Pattern> FORMS =
      Stream.of(
              YEAR + GAP + UNIT,
              UNIT + "[-/._, ]{1,2}" + YEAR,
              "(?<unit>Q)(?<number>\\d)[-/ ]?'?(?<year>\\d\\d|\\d{4})",
              "(?<number>\\d)(?<unit>Q)[-/ ]?'?(?<year>\\d\\d|\\d{4})",
              YEAR + "[-/_ \u5e74]" + MONTH + "\u6708?",
              MONTH + "[-/]" + YEAR,
              YEAR + GAP + NAME,
              NAME + GAP + YEAR)
          .map(form -> Pattern.compile(form, Pattern.CASE_INSENSITIVE))
          .toList();
  private static final Pattern DAY_OF_WEEK =
      Pattern.compile(YEAR + "-?W(?<week>\\d\\d)-?(?<day>[1-7])");

  /** pandas writes a week as its first and last day. */
  private static final Pattern SPAN =
      Pattern.compile("(\\d{4}-\\d\\d-\\d\\d)/\\d{4}-\\d\\d-\\d\\d");

  private Periods() {}

  /** Returns the first day of the period, or null if the text is none. */
  static @Nullable LocalDate start(String text) {
    try {
      for (Pattern form : FORMS) {
        Matcher period = form.matcher(text);
        if (period.matches()) {
          return start(
              TimeParser.year(period.group("year")),
              period.group("unit"),
              TimeParser.month(period.group("number")));
        }
      }
      Matcher day = DAY_OF_WEEK.matcher(text);
      if (day.matches()) {
        return start(Integer.parseInt(day.group("year")), "W", Integer.parseInt(day.group("week")))
            .plusDays(Integer.parseInt(day.group("day")) - 1L);
      }
      Matcher span = SPAN.matcher(text);
      return span.matches() ? LocalDate.parse(span.group(1)) : null;
    } catch (DateTimeException e) {
      return null;
    }
  }

  private static LocalDate start(int year, String unit, int number) {
    return switch (unit.toUpperCase(Locale.ROOT)) {
      case "", "M" -> LocalDate.of(year, number, 1);
      case "Q", "QTR" -> LocalDate.of(year, 3 * number - 2, 1);
      case "H" -> LocalDate.of(year, 6 * number - 5, 1);
      default -> {
        LocalDate monday = monday(year, number);
        if (monday.get(IsoFields.WEEK_BASED_YEAR) != year) {
          throw new DateTimeException("The year has no such week.");
        }
        yield monday;
      }
    };
  }

  /**
   * Returns the first day of what a pattern without a day has read. Some calendars have a week 0 or
   * 53 where ISO 8601 has none.
   */
  static LocalDate start(TemporalAccessor fields) {
    WeekFields weeks = WeekFields.ISO;
    int year =
        (int)
            fields.getLong(
                fields.isSupported(ChronoField.YEAR) ? ChronoField.YEAR : weeks.weekBasedYear());
    if (fields.isSupported(weeks.weekOfWeekBasedYear())) {
      TemporalField week = weeks.weekOfWeekBasedYear();
      return monday(year, ValueRange.of(0, 53).checkValidIntValue(fields.getLong(week), week));
    }
    if (fields.isSupported(ChronoField.MONTH_OF_YEAR)) {
      return start(year, "M", fields.get(ChronoField.MONTH_OF_YEAR));
    }
    TemporalField quarter = IsoFields.QUARTER_OF_YEAR;
    return start(
        year,
        "Q",
        fields.isSupported(quarter)
            ? quarter.range().checkValidIntValue(fields.getLong(quarter), quarter)
            : 1);
  }

  private static LocalDate monday(int year, int week) {
    return LocalDate.of(year, 1, 4).with(DayOfWeek.MONDAY).plusWeeks(week - 1L);
  }
}
