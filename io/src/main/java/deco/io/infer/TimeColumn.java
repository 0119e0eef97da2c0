package deco.io.infer;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.core.input.TimeFormat;
import deco.core.input.TimeParser;
import deco.core.plan.Recipe;
import deco.io.file.Origin;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** What the first pass saw of the dates and times in one column. */
final class TimeColumn {
  /**
   * A column with so many other values, and more of them than times, is not looked at any further.
   */
  private static final int ENOUGH = 100;

  // Values that are no times are many if there are so many, and more than one for so many times.
  private static final int FEWEST_OTHERS = 3;
  private static final int OTHERS = 20;

  private static final Pattern SMALL_NUMBER = Pattern.compile("\\d{1,8}(\\.\\d+)?");
  private static final Pattern DATE_WITH_HOUR =
      Pattern.compile("(19|20)\\d\\d(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])([01]\\d|2[0-3])");

  /** Names the column in a message. */
  final String description;

  private final TimeParser given;
  private final List<TimeParser> byOrder;
  private final boolean takesNumbers;
  private final Origin origin;
  private final @Nullable ZoneId zone;
  private final boolean takesPeriods;
  private final List<TimeGuess> guesses;

  /** The times if the day comes first, and if the month does. */
  private final List<SeenTimes> seen = List.of(new SeenTimes(), new SeenTimes());

  private long times;
  private long others;

  /** The values that must have the day first, less those that must have the month first. */
  private long dayFirstVotes;

  private @Nullable String firstAmbiguous;
  private @Nullable String firstProblem;
  private String first = "";
  private String last = "";

  /** How many numbers would be times before 1973, or are dates with hours. */
  private long unlikely;

  private boolean lastWasUnlikely;
  private boolean lastWasTime;

  /**
   * {@code takesNumbers} says whether a plain number counts as a time, as it does among event
   * times.
   */
  TimeColumn(
      String description,
      boolean takesNumbers,
      TimeFormat format,
      @Nullable ZoneId zone,
      Recipe recipe,
      Origin origin) {
    this.description = description;
    this.zone = zone;
    takesPeriods = recipe.followsGuesses();
    guesses = takesNumbers && format.equals(TimeFormat.PLAIN) ? TimeGuess.all(zone) : List.of();
    this.takesNumbers = takesNumbers;
    this.origin = origin;
    given = new TimeParser(format, zone);
    byOrder =
        Stream.of(TimeFormat.Kind.DAY_FIRST, TimeFormat.Kind.MONTH_FIRST)
            .map(
                order ->
                    format.equals(TimeFormat.PLAIN)
                        ? new TimeParser(new TimeFormat(order, ""), zone)
                        : given)
            .toList();
  }

  void look(String cell, long line) {
    boolean isNew = !cell.equals(last);
    for (TimeGuess guess : guesses) {
      guess.look(cell, isNew);
    }
    if (others > Math.max(ENOUGH, times)) {
      last = cell;
      return;
    }
    if (isNew) {
      last = cell;
      lastWasTime = inspect(cell, line);
      lastWasUnlikely = !guesses.isEmpty() && isUnlikely(cell);
      first = first.isEmpty() && lastWasTime ? cell : first;
    }
    times += lastWasTime ? 1 : 0;
    others += lastWasTime ? 0 : 1;
    unlikely += lastWasUnlikely ? 1 : 0;
  }

  private static boolean isUnlikely(String cell) {
    return StringUtils.containsOnly(cell, "0123456789.")
        && !TimeParser.isCompact(cell)
        && (SMALL_NUMBER.matcher(cell).matches() || DATE_WITH_HOUR.matcher(cell).matches());
  }

  private boolean inspect(String cell, long line) {
    TimeParser.DayOrder order = given.inspect(cell);
    int hour = TimeParser.hourOfDay(cell);
    if (hour >= 0) {
      seen.forEach(one -> one.hours.set(hour));
      return true;
    }
    if (order == TimeParser.DayOrder.NOT_A_DATE
        && !takesNumbers
        && !(takesPeriods && given.isPeriod(cell))) {
      return false;
    }
    dayFirstVotes +=
        order == TimeParser.DayOrder.DAY_FIRST
            ? 1
            : order == TimeParser.DayOrder.MONTH_FIRST ? -1 : 0;
    if (order == TimeParser.DayOrder.EITHER && firstAmbiguous == null) {
      firstAmbiguous = origin.unit() + " " + line + " has " + Texts.quote(cell);
    }
    try {
      ZonedDateTime dayFirst =
          byOrder.get(order == TimeParser.DayOrder.MONTH_FIRST ? 1 : 0).parse(cell);
      ZonedDateTime monthFirst =
          order == TimeParser.DayOrder.EITHER ? byOrder.get(1).parse(cell) : dayFirst;
      seen.get(0).add(dayFirst);
      seen.get(1).add(monthFirst);
      return true;
    } catch (BadInputException e) {
      if (firstProblem == null) {
        firstProblem = "on " + origin.unit() + " " + line + ", " + e.getMessage();
      }
      return false;
    }
  }

  boolean holdsTimes() {
    return times > others;
  }

  /** Returns whether too many values are no times for those to be mistakes. */
  boolean hasManyOthers() {
    return others >= FEWEST_OTHERS && others > times / OTHERS;
  }

  /** Returns whether some date can be read only with the order of day and month. */
  boolean needsOrder() {
    return firstAmbiguous != null;
  }

  /** Returns the formats that fit the column better than none does, the likeliest first. */
  List<TimeGuess> guesses() {
    long fewest =
        guesses.stream().filter(TimeGuess::fits).mapToLong(TimeGuess::misfits).min().orElse(0);
    return guesses.stream()
        .filter(
            guess -> guess.fits() && guess.misfits() == fewest && 2 * fewest < others + unlikely)
        .filter(guess -> others > fewest || 2 * unlikely > times)
        .sorted(Comparator.comparing(guess -> guess.seen.goesBack))
        .toList();
  }

  /** Refuses a column that should hold times, and whose values mostly do not. */
  void requireTimes() {
    if (others > times) {
      String guess = guesses().isEmpty() ? "" : " " + guesses().get(0).setting;
      throw origin.refusal(description + " should hold times, but " + firstProblem + guess + ".");
    }
  }

  /**
   * Returns 1 if the values show that the day comes first, −1 if the month does, and 0 if they do
   * not show it.
   */
  int order() {
    return Long.signum(dayFirstVotes);
  }

  /** Returns the order of day and month, if any, and refuses dates that need one and show none. */
  Optional<TimeFormat.Kind> requireOrder() {
    if (order() != 0) {
      return Optional.of(order() > 0 ? TimeFormat.Kind.DAY_FIRST : TimeFormat.Kind.MONTH_FIRST);
    }
    if (firstAmbiguous != null) {
      throw origin.refusal(
          "in %s, %s, and no date shows whether the day or the month comes first."
                  .formatted(description, firstAmbiguous)
              + " Give --time-format day-first or --time-format month-first"
              + (takesNumbers ? "." : ", or leave the column out with --ignore."));
    }
    return Optional.empty();
  }

  /** Returns whether most of the column is numbers that are unlikely to be seconds since 1970. */
  boolean hasUnlikelySeconds() {
    return times > 0 && 2 * unlikely > times;
  }

  /** Returns whether the last time is before the first. */
  boolean endsEarlier(TimeFormat format) {
    TimeParser parser = new TimeParser(format, zone);
    try {
      return !first.isEmpty() && parser.millis(last) < parser.millis(first);
    } catch (BadInputException e) {
      // That row is refused with its reason.
      return false;
    }
  }

  /** Returns the times that were seen if they have this format. */
  SeenTimes seen(TimeFormat format) {
    return guesses.stream()
        .filter(guess -> guess.format.equals(format))
        .findFirst()
        .map(guess -> guess.seen)
        .orElse(seen.get(format.kind() == TimeFormat.Kind.MONTH_FIRST ? 1 : 0));
  }

  /** Returns whether the values are more than dates. */
  boolean hasTimesOfDay(TimeFormat format) {
    return seen(format).hours.length() > 1 || first.contains(":");
  }
}
