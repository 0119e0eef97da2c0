package deco.io.infer;

import deco.core.input.CalendarFeatures;
import deco.core.input.TimeFormat;
import deco.core.plan.LearnerSettings;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Chooses how a column of times is read, and which features it gives. */
final class CalendarChoice {
  private CalendarChoice() {}

  /** Takes the order of day and month that a column shows, unless the format is known already. */
  static void chooseOrder(TimeColumn column, String description, Draft draft) {
    if (!draft.has(LearnerSettings.TIME_FORMAT)) {
      column
          .requireOrder(description)
          .ifPresent(order -> draft.choose(LearnerSettings.TIME_FORMAT, order));
    }
  }

  /**
   * Finds what event times are that are not plain, and refuses a column without times. Only {@code
   * auto} follows the guess, from its second recipe on.
   */
  static void chooseFormat(TimeColumn column, String description, Draft draft) {
    List<TimeGuess> guesses = column.guesses();
    if (!guesses.isEmpty() && draft.followsGuesses()) {
      TimeGuess guess = guesses.get(0);
      draft.choose(LearnerSettings.TIME_FORMAT, guess.setting);
      List<String> others =
          Stream.concat(
                  guesses.stream().skip(1).map(other -> other.setting),
                  Stream.of("epoch-seconds").filter(unit -> column.hasUnlikelySeconds()))
              .toList();
      draft.notes.add(
          "The times in "
              + description
              + " are read as "
              + guess.meaning
              + ": --time-format "
              + guess.setting
              + ". If they are something else, give another"
              + (others.isEmpty() ? "." : ", such as " + String.join(" or ", others) + "."));
      return;
    }
    column.requireTimes(description);
    if (column.hasUnlikelySeconds()) {
      draft.notes.add(
          "The numbers in "
              + description
              + " are read as seconds since 1970. If they are something else, give --time-format"
              + (guesses.isEmpty() ? "." : ", such as " + guesses.get(0).setting + "."));
    }
  }

  /**
   * Returns whether a feature's column is read as times. If many of its cells would be refused, it
   * counts as text.
   */
  static boolean takesAsTimes(TimeColumn column, String description, Draft draft) {
    if (!column.holdsTimes()
        || !draft.followsGuesses()
        || draft.names(LearnerSettings.FEATURES).stream().anyMatch(name -> name.contains("="))) {
      return column.holdsTimes();
    }
    TimeFormat.Kind kind = format(draft).kind();
    boolean lacksOrder =
        column.needsOrder()
            && !draft.given.has(LearnerSettings.TIME_FORMAT)
            && !EnumSet.range(TimeFormat.Kind.PLAIN, TimeFormat.Kind.MONTH_FIRST).contains(kind);
    if (!column.hasManyOthers() && !lacksOrder) {
      return true;
    }
    draft.notes.add(
        "Many cells of "
            + description
            + " cannot be read as times, so it counts as text. If they are times, give"
            + " --time-format, or write them as in 2024-12-31.");
    return false;
  }

  static TimeFormat format(Draft draft) {
    return draft.settings().find(LearnerSettings.TIME_FORMAT).orElse(TimeFormat.PLAIN);
  }

  /**
   * Returns a feature for each hour and each weekday that was seen, unless there was only one. If
   * the values are a sample, or other sites have others, any hour and weekday may come.
   *
   * <p>From the second recipe on, dates that come a week or more apart get the twelve months in
   * place of weekdays. A site's do not, since its features must not depend on the rows that it has
   * seen.
   */
  static List<String> features(String name, TimeColumn column, DataProfile profile, Draft draft) {
    SeenTimes seen = column.seen(format(draft));
    BitSet hours = seen.hours();
    SeenDates dates = seen.dates;
    if (draft.followsGuesses() && !draft.sites.sharesFeatures() && dates.areCoarse()) {
      return Stream.concat(
              varying(hours).mapToObj(hour -> CalendarFeatures.hourName(name, hour)),
              CalendarFeatures.monthNames(name).stream())
          .toList();
    }
    BitSet days = dates.weekdays();
    if (profile.isSample || draft.sites.sharesFeatures()) {
      hours.set(0, column.hasTimesOfDay(format(draft)) ? 24 : 0);
      days.set(0, days.isEmpty() ? 0 : 7);
    }
    return Stream.concat(
            varying(hours).mapToObj(hour -> CalendarFeatures.hourName(name, hour)),
            varying(days).mapToObj(day -> CalendarFeatures.weekdayName(name, day)))
        .toList();
  }

  private static IntStream varying(BitSet seen) {
    return seen.cardinality() > 1 ? seen.stream() : IntStream.empty();
  }
}
