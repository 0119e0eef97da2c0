package deco.core.engine;

import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A series with its log.
 *
 * @param name null for the agent's own
 */
public record LoggedSeries(int agent, @Nullable String name, SeriesLog log) {
  /** The most series that a report shows. */
  public static final int MOST_SHOWN = 10_000;

  /** While a job runs, an agent reports at most so many. */
  private static final int MOST_WHILE_RUNNING = 100;

  /**
   * So many series are reported by a network, unless that leaves an agent fewer than the fewest.
   */
  private static final int REPORTED = 4000;

  private static final int FEWEST_REPORTED = 8;

  private static final Comparator<LoggedSeries> WORST_FIRST =
      Comparator.comparingDouble((LoggedSeries series) -> -series.log.shortfall())
          .thenComparingInt(LoggedSeries::agent)
          .thenComparing(series -> Objects.requireNonNullElse(series.name, ""));

  /**
   * Returns copies of those that one of so many agents reports. At the end it may report twice its
   * share of a report, since series are not spread evenly.
   */
  public static List<LoggedSeries> toReport(Stream<LoggedSeries> all, int agents, boolean isLast) {
    int most =
        isLast
            ? Math.min(MOST_SHOWN, 2 * MOST_SHOWN / agents)
            : Math.min(MOST_WHILE_RUNNING, REPORTED / agents);
    return worst(all, Math.max(FEWEST_REPORTED, most)).stream()
        .map(series -> new LoggedSeries(series.agent, series.name, series.log.copy()))
        .toList();
  }

  /** Returns so many of those that have had a label, the worst first. */
  public static List<LoggedSeries> worst(Stream<LoggedSeries> all, int count) {
    PriorityQueue<LoggedSeries> kept = new PriorityQueue<>(WORST_FIRST.reversed());
    all.filter(series -> !series.log.isEmpty())
        .forEach(
            series -> {
              if (kept.size() < count) {
                kept.add(series);
              } else if (WORST_FIRST.compare(series, kept.element()) < 0) {
                kept.remove();
                kept.add(series);
              }
            });
    return kept.stream().sorted(WORST_FIRST).toList();
  }

  public void write(DataOutput out) throws IOException {
    out.writeInt(agent);
    out.writeBoolean(name != null);
    if (name != null) {
      Binary.writeText(out, name);
    }
    log.write(out);
  }

  public static LoggedSeries read(DataInput in) throws IOException {
    return new LoggedSeries(
        in.readInt(), in.readBoolean() ? Binary.readText(in) : null, SeriesLog.read(in));
  }
}
