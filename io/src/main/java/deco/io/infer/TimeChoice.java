package deco.io.infer;

import deco.core.input.CalendarFeatures;
import deco.core.input.TimeFormat;
import deco.core.plan.LearnerSettings;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Chooses how columns of times are read, and which features they give. */
final class TimeChoice {
  private TimeChoice() {}

  /** Takes the order of day and month that a column shows, unless the format is known already. */
  static void chooseOrder(TimeColumn column, Draft draft) {
    if (!draft.has(LearnerSettings.TIME_FORMAT)) {
      column
          .requireOrder()
          .ifPresent(order -> draft.set(LearnerSettings.TIME_FORMAT, new TimeFormat(order, "")));
    }
  }

  /**
   * Finds what event times are that are not plain, and refuses a column without times. Only {@code
   * auto} follows the guess, from its second recipe on.
   */
  static void chooseFormat(TimeColumn column, Draft draft) {
    List<TimeGuess> guesses = column.guesses();
    if (!guesses.isEmpty() && draft.recipe.followsGuesses()) {
      TimeGuess guess = guesses.get(0);
      draft.set(LearnerSettings.TIME_FORMAT, guess.format);
      List<String> others =
          Stream.concat(
                  guesses.stream().skip(1).map(other -> other.setting),
                  Stream.of("epoch-seconds").filter(unit -> column.hasUnlikelySeconds()))
              .toList();
      draft.note(
          "The times in %s are read as %s: --time-format %s. If they are something else, give"
              + " another%s.",
          column.description,
          guess.meaning,
          guess.setting,
          others.isEmpty() ? "" : ", such as " + String.join(" or ", others));
      return;
    }
    column.requireTimes();
    if (column.hasUnlikelySeconds()) {
      draft.note(
          "The numbers in %s are read as seconds since 1970. If they are something else, give"
              + " --time-format%s.",
          column.description, guesses.isEmpty() ? "" : ", such as " + guesses.get(0).setting);
    }
  }

  /**
   * Chooses which columns of a table are times. The event times decide the order of day and month,
   * or else the first column that shows one. A column in the other order counts as text.
   */
  static void chooseColumns(TableProfile table, Draft draft) {
    int order = table.eventTimes == null ? 0 : table.eventTimes.order();
    for (ColumnProfile column : table.columns) {
      if (column.times != null && (column.hasRole || takesAsTimes(column.times, draft))) {
        order = order == 0 ? column.times.order() : order;
      } else {
        column.times = null;
      }
    }
    if (draft.has(LearnerSettings.TIME_FORMAT)) {
      return;
    }
    for (ColumnProfile column : table.columns) {
      if (column.times != null && column.times.order() == order) {
        chooseOrder(column.times, draft);
      } else if (column.times != null && column.times.order() == -order) {
        draft.note(
            "The dates in %s have day and month in another order than the file's other dates, and"
                + " count as text.",
            column.times.description);
        column.times = null;
      }
    }
  }

  /**
   * Returns whether a feature's column is read as times. If many of its cells would be refused, it
   * counts as text.
   */
  static boolean takesAsTimes(TimeColumn column, Draft draft) {
    if (!column.holdsTimes()
        || !draft.recipe.followsGuesses()
        || draft.names(LearnerSettings.FEATURES).stream().anyMatch(name -> name.contains("="))) {
      return column.holdsTimes();
    }
    TimeFormat.Kind kind = draft.timeFormat().kind();
    boolean lacksOrder =
        column.needsOrder()
            && !draft.given.has(LearnerSettings.TIME_FORMAT)
            && !EnumSet.range(TimeFormat.Kind.PLAIN, TimeFormat.Kind.MONTH_FIRST).contains(kind);
    if (!column.hasManyOthers() && !lacksOrder) {
      return true;
    }
    draft.note(
        "Many cells of %s cannot be read as times, so it counts as text. If they are times, give"
            + " --time-format, or write them as in 2024-12-31.",
        column.description);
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
  static List<String> features(String name, TimeColumn column, boolean isSample, Draft draft) {
    SeenTimes seen = column.seen(draft.timeFormat());
    BitSet hours = (BitSet) seen.hours.clone();
    BitSet days = (BitSet) seen.weekdays.clone();
    boolean isCoarse =
        draft.recipe.followsGuesses() && !draft.needs.sharesFeatures() && seen.areCoarse();
    if (!isCoarse && (isSample || draft.needs.sharesFeatures())) {
      hours.set(0, column.hasTimesOfDay(draft.timeFormat()) ? 24 : 0);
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
