package deco.core.model;

import deco.core.Sample;
import deco.core.plan.HoldoutSpan;
import java.io.Serializable;
import java.util.Map;

/**
 * Says which rows of a file are held out.
 *
 * @param namesAgents whether the rows name their agents
 * @param keptRows for a span of rows, how many labelled rows of each series are learned
 * @param keptUntil for a span of time, the last time that is learned
 */
public record Cut(
    HoldoutSpan span, boolean namesAgents, Map<SeriesKey, Long> keptRows, long keptUntil)
    implements Serializable {
  SeriesKey seriesOf(Sample row) {
    return SeriesKey.of(row, namesAgents);
  }

  /** Returns whether a row is held out, if its series has had so many labels before it. */
  boolean holdsOut(Sample row, long labels) {
    return span.rows() > 0
        ? labels >= keptRows.getOrDefault(seriesOf(row), Long.MAX_VALUE)
        : row.time() > keptUntil;
  }
}
