package deco.jobs.results;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import deco.core.Sample;
import deco.core.metrics.Totals;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The losses of a part of a run: an agent, or the stretch since the part before.
 *
 * @param samples those of the part, or in a list of stretches all up to its end
 * @param time the event time at its end
 */
public record Slice(
    @Nullable String agent,
    long samples,
    @Nullable Long time,
    @JsonUnwrapped Losses losses,
    @JsonUnwrapped Measures.ErrorRates errorRates) {
  private static final int MOST_POINTS = 60;

  /** A point has at least so many samples, or else its share of all. */
  private static final long ENOUGH_SAMPLES = 200;

  private static final int FEWEST_DATES = 4;

  static Slice of(@Nullable String agent, long samples, @Nullable Long time, Losses losses) {
    return new Slice(agent, samples, time, losses, Measures.ErrorRates.NONE);
  }

  /**
   * Returns the latest stretches, for a chart.
   *
   * @param moments totals in any order, of which those with the most samples are the present
   */
  static List<Slice> stretches(List<Totals> moments, Losses whole) {
    List<Totals> ends = ends(moments);
    List<Slice> stretches = new ArrayList<>();
    for (int i = Math.max(0, ends.size() - MOST_POINTS); i < ends.size(); i++) {
      Totals end = ends.get(i);
      Losses losses = Losses.of(end.since(i == 0 ? Totals.ZERO : ends.get(i - 1)), whole);
      stretches.add(
          of(null, end.samples(), end.time() == Sample.NO_TIME ? null : end.time(), losses));
    }
    return stretches;
  }

  /** Picks from the present backwards, so that the last stretch is not a short and noisy one. */
  private static List<Totals> ends(List<Totals> moments) {
    List<Totals> latestFirst =
        moments.stream()
            .filter(moment -> moment.samples() > 0)
            .sorted(Comparator.comparingLong(moment -> -moment.samples()))
            .toList();
    boolean isDated =
        latestFirst.stream().mapToLong(Totals::time).distinct().count() >= FEWEST_DATES;
    List<Totals> ends = new ArrayList<>();
    for (Totals moment : latestFirst) {
      long least =
          Math.max(1, Math.min(ENOUGH_SAMPLES, latestFirst.get(0).samples() / MOST_POINTS));
      if (ends.isEmpty()
          || (ends.get(0).samples() - moment.samples() >= least
              && !(isDated && moment.time() == ends.get(0).time()))) {
        ends.add(0, moment);
      }
    }
    return ends;
  }
}
