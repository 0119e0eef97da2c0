package deco.core.model;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.engine.Forecast;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a saved model answers for one row.
 *
 * @param agent the number of the agent whose model answered, or -1 for the network's
 * @param kept the name under which that agent keeps the series, or null for its own
 * @param series for a reader; null if the row names none
 * @param notes sentences that say why the forecast may be worse than the user expects
 */
public record ScoredRow(
    Sample sample,
    int agent,
    @Nullable String kept,
    @Nullable String series,
    Forecast forecast,
    List<String> notes) {
  /** Returns the time on the row's own clock, so that a date stays that date. */
  public @Nullable String time() {
    return localTime(sample.time(), sample.utcOffset());
  }

  static @Nullable String localTime(long time, int utcOffset) {
    return time == Sample.NO_TIME
        ? null
        : DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(
            Instant.ofEpochMilli(time).atOffset(ZoneOffset.ofTotalSeconds(utcOffset)));
  }

  /** Returns this answer, and refuses one that has notes. */
  public ScoredRow withoutNotes() {
    if (!notes.isEmpty()) {
      throw new BadInputException(
          "strict refuses a row with a note. " + String.join(" ", notes).replaceFirst("\\.$", ""));
    }
    return this;
  }
}
