package deco.core.model;

import deco.core.Sample;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** Tells the series of a file apart. */
public record SeriesKey(int agent, @Nullable String name) implements Serializable {
  /** Rows that name no agent are one series, whichever agents they were dealt to. */
  public static SeriesKey of(Sample row, boolean namesAgent) {
    return new SeriesKey(namesAgent ? row.agent() : -1, row.series());
  }
}
