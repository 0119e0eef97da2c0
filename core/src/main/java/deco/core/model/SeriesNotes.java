package deco.core.model;

import deco.core.Sample;
import deco.core.engine.Forecaster;
import deco.core.engine.SeriesTime;
import deco.core.input.Texts;
import java.time.Instant;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.LongStream;

/**
 * Names the series whose ends make their forecasts doubtful. These notes are on the model and not
 * on a row, so {@code strict} refuses nothing for them.
 */
final class SeriesNotes {
  /** A series has ended early if it has missed so many of its rows. */
  private static final int MISSED_ROWS = 8;

  private SeriesNotes() {}

  /** Takes some series, and the time of the whole model's latest label. */
  static List<String> of(List<SeriesIndex.Match> series, Instant latest, boolean areNamed) {
    List<String> notes = new ArrayList<>();
    List<String> ended = named(series, one -> hasEnded(one, latest), areNamed);
    if (!ended.isEmpty()) {
      notes.add(
          "The last label of "
              + Texts.list(ended)
              + " is long before the other series'. Forecasts ahead start from there.");
    }
    List<String> odd = named(series, Forecaster::isLastLabelOdd, areNamed);
    if (!odd.isEmpty()) {
      notes.add(
          "The last label of "
              + Texts.list(odd)
              + " lies far from its forecast, so one such label counts for little. If its period"
              + " is incomplete, leave the row out.");
    }
    return notes;
  }

  private static List<String> named(
      List<SeriesIndex.Match> series, Predicate<Forecaster> test, boolean areNamed) {
    return series.stream()
        .filter(one -> one.forecaster().time().time() != Sample.NO_TIME)
        .filter(one -> test.test(one.forecaster()))
        .map(
            one ->
                (areNamed ? Texts.quote(String.valueOf(one.series())) : "the series")
                    + " ("
                    + lastTime(one.forecaster().time())
                    + ")")
        .toList();
  }

  private static boolean hasEnded(Forecaster series, Instant latest) {
    long steps =
        LongStream.iterate(1, step -> step + 1)
            .filter(series::hasRowsAt)
            .skip(MISSED_ROWS - 1)
            .findFirst()
            .orElseThrow();
    return series
        .time()
        .timeAhead(steps)
        .filter(due -> !due.toInstant().isAfter(latest))
        .isPresent();
  }

  private static String lastTime(SeriesTime series) {
    OffsetDateTime time =
        Instant.ofEpochMilli(series.time()).atOffset(ZoneOffset.ofTotalSeconds(series.utcOffset()));
    return time.toLocalTime().equals(LocalTime.MIDNIGHT)
        ? time.toLocalDate().toString()
        : time.toString();
  }
}
