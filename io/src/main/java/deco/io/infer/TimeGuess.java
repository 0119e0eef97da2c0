package deco.io.infer;

import deco.core.BadInputException;
import deco.core.input.TimeFormat;
import deco.core.input.TimeParser;
import deco.core.input.Value;
import deco.core.plan.LearnerSettings;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A {@code time-format} that a column of event times may have, and how well its cells fit that. */
final class TimeGuess {
  /** One cell in so many may fail to fit. */
  private static final int MISFITS = 50;

  /** A guess is given up once it has so many misfits beyond that share. */
  private static final int ENOUGH = 20;

  /** The setting, as a user writes it. */
  final String setting;

  /** What the cells then are. */
  final String meaning;

  final TimeFormat format;
  final SeenTimes seen = new SeenTimes();
  private final TimeParser parser;
  private final Pattern shape;
  private final int firstYear;
  private final int lastYear;
  private long fits;
  private long misfits;
  private boolean lastFits;

  private TimeGuess(
      String setting,
      String meaning,
      String shape,
      int firstYear,
      int lastYear,
      @Nullable ZoneId zone) {
    this.setting = setting;
    this.meaning = meaning;
    this.shape = Pattern.compile(shape + "(\\.0+)?");
    this.firstYear = firstYear;
    this.lastYear = lastYear;
    format = TimeFormat.parse(new Value(LearnerSettings.TIME_FORMAT, setting));
    parser = new TimeParser(format, zone);
  }

  /** Returns the guesses, the likeliest first. Their years keep them from fitting a mere count. */
  static List<TimeGuess> all(@Nullable ZoneId zone) {
    return List.of(
        new TimeGuess("yyyy", "years", "\\d{4}", 1700, 2100, zone),
        new TimeGuess("yyyyQ", "years and quarters", "\\d{4}[1-4]", 1900, 2100, zone),
        new TimeGuess("yyyyMM", "years and months", "\\d{6}", 1800, 2100, zone),
        new TimeGuess("yyyyww", "years and weeks", "\\d{6}", 1900, 2100, zone),
        new TimeGuess("yyyyMMdd", "dates", "\\d{8}", 1900, 2100, zone),
        new TimeGuess("yyyyMMddHH", "dates with hours", "\\d{10}", 1900, 2100, zone),
        new TimeGuess("yyyyDDD", "years and their days", "\\d{7}", 1900, 2100, zone),
        new TimeGuess("yyMMdd", "dates", "\\d{6}", 2000, 2040, zone),
        new TimeGuess("ddMMyyyy", "dates", "\\d{7,8}", 1900, 2050, zone),
        new TimeGuess("MMddyyyy", "dates", "\\d{7,8}", 1900, 2050, zone),
        new TimeGuess("yyMMddHH", "dates with hours", "\\d{8}", 2000, 2040, zone),
        new TimeGuess("epoch-days", "days since 1970", "\\d{4,5}", 1980, 2045, zone),
        new TimeGuess("excel", "a spreadsheet's dates", "\\d{5}([.,]\\d+)?", 1950, 2060, zone),
        new TimeGuess("yyyy.MM", "years and months", "\\d{4}\\.\\d\\d", 1800, 2100, zone),
        new TimeGuess("MM.yyyy", "months and years", "\\d\\d\\.\\d{4}", 1800, 2100, zone),
        new TimeGuess("yyyy-w", "years and weeks", "\\d{4}-\\d\\d?", 1900, 2100, zone),
        new TimeGuess("yyyy/w", "years and weeks", "\\d{4}/\\d\\d?", 1900, 2100, zone),
        new TimeGuess("w/yyyy", "weeks and years", "\\d\\d?/\\d{4}", 1900, 2100, zone),
        new TimeGuess("MMM-yy", "months and years", "\\p{Alpha}{3}-\\d\\d", 2000, 2050, zone));
  }

  /** {@code isNew} says whether the cell differs from the last. */
  void look(String cell, boolean isNew) {
    if (misfits > ENOUGH + fits / MISFITS) {
      return;
    }
    lastFits = isNew ? shape.matcher(cell).matches() && read(cell) : lastFits;
    fits += lastFits ? 1 : 0;
    misfits += lastFits ? 0 : 1;
  }

  private boolean read(String cell) {
    try {
      ZonedDateTime time = parser.parse(cell);
      boolean isLikely = time.getYear() >= firstYear && time.getYear() <= lastYear;
      if (isLikely) {
        seen.add(time);
      }
      return isLikely;
    } catch (BadInputException e) {
      return false;
    }
  }

  long misfits() {
    return misfits;
  }

  /** Up to four days in a row may look like the quarters of a year. */
  boolean fits() {
    return fits > 0
        && misfits <= fits / MISFITS
        && (!setting.endsWith("Q") || seen.days.size() > 4);
  }
}
