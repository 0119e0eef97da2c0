package deco.io.infer;

import deco.core.BadInputException;
import deco.core.input.CalendarFeatures;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.input.TimeFormat;
import deco.core.input.TimeParser;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Recipe;
import deco.io.file.Origin;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.BitSet;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * The dates and times in one column: what the first pass saw of them, how they are read, and which
 * features they give.
 */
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
  TimeColumn(String description, boolean takesNumbers, Settings settings, Origin origin) {
    this.description = description;
    TimeFormat format = settings.find(LearnerSettings.TIME_FORMAT).orElse(TimeFormat.PLAIN);
    zone = settings.find(LearnerSettings.TIME_ZONE).orElse(null);
    takesPeriods = Recipe.of(settings).followsGuesses();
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

  /** Returns the formats that fit the column better than none does, the likeliest first. */
  private List<TimeGuess> likelyGuesses() {
    long fewest =
        guesses.stream().filter(TimeGuess::fits).mapToLong(TimeGuess::misfits).min().orElse(0);
    return guesses.stream()
        .filter(
            guess -> guess.fits() && guess.misfits() == fewest && 2 * fewest < others + unlikely)
        .filter(guess -> others > fewest || 2 * unlikely > times)
        .sorted(Comparator.comparing(guess -> guess.seen.goesBack))
        .toList();
  }

  /**
   * Returns 1 if the values show that the day comes first, −1 if the month does, and 0 if they do
   * not show it.
   */
  int order() {
    return Long.signum(dayFirstVotes);
  }

  /** Takes the order of day and month, and refuses dates that need one and show none. */
  void chooseOrder(Draft draft) {
    if (draft.has(LearnerSettings.TIME_FORMAT)) {
      return;
    }
    if (order() != 0) {
      TimeFormat.Kind kind = order() > 0 ? TimeFormat.Kind.DAY_FIRST : TimeFormat.Kind.MONTH_FIRST;
      draft.set(LearnerSettings.TIME_FORMAT, new TimeFormat(kind, ""));
    } else if (firstAmbiguous != null) {
      throw draft.refusal(
          "in %s, %s, and no date shows whether the day or the month comes first. Give"
              + " --time-format day-first or --time-format month-first%s.",
          description,
          firstAmbiguous,
          takesNumbers ? "" : ", or leave the column out with --ignore");
    }
  }

  /** Returns whether most of the column is numbers that are unlikely to be seconds since 1970. */
  private boolean hasUnlikelySeconds() {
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

  /**
   * Finds what event times are that are not plain, and refuses a column without times. Only {@code
   * auto} follows the guess, from its second recipe on.
   */
  void chooseFormat(Draft draft) {
    List<TimeGuess> likely = likelyGuesses();
    if (!likely.isEmpty() && draft.recipe.followsGuesses()) {
      TimeGuess guess = likely.get(0);
      draft.set(LearnerSettings.TIME_FORMAT, guess.format);
      List<String> rivals =
          Stream.concat(
                  likely.stream().skip(1).map(other -> other.setting),
                  Stream.of("epoch-seconds").filter(unit -> hasUnlikelySeconds()))
              .toList();
      draft.note(
          "The times in %s are read as %s: --time-format %s. If they are something else, give"
              + " another%s.",
          description,
          guess.meaning,
          guess.setting,
          rivals.isEmpty() ? "" : ", such as " + String.join(" or ", rivals));
      return;
    }
    if (others > times) {
      String guess = likely.isEmpty() ? "" : " " + likely.get(0).setting;
      throw origin.refusal(description + " should hold times, but " + firstProblem + guess + ".");
    }
    if (hasUnlikelySeconds()) {
      draft.note(
          "The numbers in %s are read as seconds since 1970. If they are something else, give"
              + " --time-format%s.",
          description, likely.isEmpty() ? "" : ", such as " + likely.get(0).setting);
    }
  }

  /**
   * Returns whether a feature's column is read as times. If many of its cells would be refused, it
   * counts as text.
   */
  boolean isTakenAsTimes(Draft draft) {
    if (times <= others
        || !draft.recipe.followsGuesses()
        || draft.names(LearnerSettings.FEATURES).stream().anyMatch(name -> name.contains("="))) {
      return times > others;
    }
    TimeFormat.Kind kind = draft.timeFormat().kind();
    boolean lacksOrder =
        firstAmbiguous != null
            && !draft.given.has(LearnerSettings.TIME_FORMAT)
            && !EnumSet.range(TimeFormat.Kind.PLAIN, TimeFormat.Kind.MONTH_FIRST).contains(kind);
    boolean hasManyOthers = others >= FEWEST_OTHERS && others > times / OTHERS;
    if (!hasManyOthers && !lacksOrder) {
      return true;
    }
    draft.note(
        "Many cells of %s cannot be read as times, so it counts as text. If they are times, give"
            + " --time-format, or write them as in 2024-12-31.",
        description);
    return false;
  }

  /**
   * Returns a feature for each hour and each weekday that was seen, unless there was only one. If
   * the values are a sample, or other sites have others, any hour and weekday may come.
   *
   * <p>From the second recipe on, dates that come a week or more apart get the twelve months in
   * place of weekdays. A site's do not, since its features must not depend on the rows that it has
   * seen.
   */
  List<String> features(String name, boolean isSample, Draft draft) {
    SeenTimes read = seen(draft.timeFormat());
    BitSet hours = (BitSet) read.hours.clone();
    BitSet days = (BitSet) read.weekdays.clone();
    boolean isCoarse =
        draft.recipe.followsGuesses() && !draft.sites.sharesFeatures() && read.areCoarse();
    if (!isCoarse && (isSample || draft.sites.sharesFeatures())) {
      boolean hasTimesOfDay = hours.length() > 1 || first.contains(":");
      hours.set(0, hasTimesOfDay ? 24 : 0);
      days.set(0, days.isEmpty() ? 0 : 7);
    }
    return Stream.concat(
            varying(hours).mapToObj(hour -> CalendarFeatures.hourName(name, hour)),
            isCoarse
                ? CalendarFeatures.monthNames(name).stream()
                : varying(days).mapToObj(day -> CalendarFeatures.weekdayName(name, day)))
        .toList();
  }

  private static IntStream varying(BitSet seen) {
    return seen.cardinality() > 1 ? seen.stream() : IntStream.empty();
  }
}
