package deco.core.model;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.engine.Forecast;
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
  /** Returns this answer, and refuses one that has notes. */
  public ScoredRow withoutNotes() {
    if (!notes.isEmpty()) {
      throw new BadInputException(
          "strict refuses a row with a note. " + String.join(" ", notes).replaceFirst("\\.$", ""));
    }
    return this;
  }
}
