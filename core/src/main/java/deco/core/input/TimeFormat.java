package deco.core.input;

import java.io.Serializable;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAccessor;
import java.util.EnumSet;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * The setting {@code time-format}: what is needed to read times that are not plain.
 *
 * @param pattern a {@link DateTimeFormatter} pattern if the kind is {@code PATTERN} or {@code
 *     PERIOD}
 */
public record TimeFormat(Kind kind, String pattern) implements Serializable {
  public static final TimeFormat PLAIN = new TimeFormat(Kind.PLAIN, "");

  private static final Locale WITH_ISO_WEEKS = Locale.forLanguageTag("en-u-rg-gbzzzz");
  private static final Pattern NO_LETTER = Pattern.compile("'[^']*'|[^A-Za-z]");
  private static final Pattern PERIOD_LETTERS = Pattern.compile("(?=.*[yuY])[yuYQqMLw]+");

  /** The JDK lets Q have any width, and so cannot tell where the year before it ends. */
  private static final Pattern YEAR_THEN_QUARTER = Pattern.compile("[yuY]+[Qq]");

  /** What the setting settles. */
  public enum Kind {
    PLAIN,
    DAY_FIRST,
    MONTH_FIRST,
    EPOCH_SECONDS,
    EPOCH_MILLIS,
    EPOCH_MICROS,
    EPOCH_NANOS,
    EPOCH_DAYS,
    /** Days as spreadsheets count them, with the time of day as a fraction. */
    EXCEL,
    PATTERN,
    /** A pattern of years, quarters, months or weeks, which has no day. */
    PERIOD
  }

  public static TimeFormat parse(Value value) {
    for (Kind kind : EnumSet.range(Kind.DAY_FIRST, Kind.EXCEL)) {
      if (SettingType.nameOf(kind).equals(value.text())) {
        return new TimeFormat(kind, "");
      }
    }
    boolean isPeriod =
        PERIOD_LETTERS.matcher(NO_LETTER.matcher(value.text()).replaceAll("")).matches();
    TimeFormat format = new TimeFormat(isPeriod ? Kind.PERIOD : Kind.PATTERN, value.text());
    try {
      DateTimeFormatter formatter = format.formatter();
      format.date(formatter.parse(formatter.format(Instant.EPOCH.atZone(ZoneOffset.UTC))));
    } catch (IllegalArgumentException | DateTimeException e) {
      throw value.refusal(
          "it is neither a choice nor a pattern with a year, a month and a day, nor one of only a"
              + " year and its quarter, month or week. "
              + value.setting().help());
    }
    return format;
  }

  DateTimeFormatter formatter() {
    DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
    if (YEAR_THEN_QUARTER.matcher(pattern).matches()) {
      builder
          .appendPattern(pattern.substring(0, pattern.length() - 1))
          .appendValue(IsoFields.QUARTER_OF_YEAR, 1);
    } else {
      builder.appendPattern(pattern);
    }
    return builder
        .parseDefaulting(ChronoField.ERA, 1)
        .toFormatter(kind == Kind.PERIOD ? WITH_ISO_WEEKS : Locale.ENGLISH)
        .withResolverStyle(ResolverStyle.STRICT);
  }

  /** Returns whether the pattern may give times that look like numbers, as yyMMdd does. */
  boolean isOfNumbers() {
    return kind == Kind.PERIOD
        || (pattern.chars().allMatch(Character::isLetter) && !pattern.contains("MMM"));
  }

  boolean hasPattern() {
    return !pattern.isEmpty();
  }

  /** Returns the date in what the {@link #formatter} has read. */
  LocalDate date(TemporalAccessor fields) {
    return kind == Kind.PERIOD ? Periods.start(fields) : LocalDate.from(fields);
  }
}
