package deco.core.time;

import deco.core.settings.SettingType;
import deco.core.settings.Value;
import java.io.Serializable;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.util.EnumSet;
import java.util.Locale;

/**
 * The setting {@code time-format}: what is needed to read times that are not plain.
 *
 * @param pattern a {@link DateTimeFormatter} pattern if the kind is {@code PATTERN}
 */
public record TimeFormat(Kind kind, String pattern) implements Serializable {
  public static final TimeFormat PLAIN = new TimeFormat(Kind.PLAIN, "");

  /** What the setting settles. */
  public enum Kind {
    PLAIN,
    DAY_FIRST,
    MONTH_FIRST,
    EPOCH_SECONDS,
    EPOCH_MILLIS,
    EPOCH_MICROS,
    EPOCH_NANOS,
    PATTERN
  }

  public static TimeFormat parse(Value value) {
    for (Kind kind : EnumSet.range(Kind.DAY_FIRST, Kind.EPOCH_NANOS)) {
      if (SettingType.nameOf(kind).equals(value.text())) {
        return new TimeFormat(kind, "");
      }
    }
    TimeFormat format = new TimeFormat(Kind.PATTERN, value.text());
    try {
      DateTimeFormatter formatter = format.formatter();
      LocalDate.from(formatter.parse(formatter.format(Instant.EPOCH.atZone(ZoneOffset.UTC))));
    } catch (IllegalArgumentException | DateTimeException e) {
      throw value.refusal(
          "it is neither a choice nor a pattern with a year, a month and a day. "
              + value.setting().help());
    }
    return format;
  }

  DateTimeFormatter formatter() {
    return new DateTimeFormatterBuilder()
        .parseCaseInsensitive()
        .appendPattern(pattern)
        .parseDefaulting(ChronoField.ERA, 1)
        .toFormatter(Locale.ENGLISH)
        .withResolverStyle(ResolverStyle.STRICT);
  }
}
