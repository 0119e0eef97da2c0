package deco.jobs.results;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.Sample;
import deco.core.metrics.Totals;
import deco.core.paper.Loss;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The losses of each stretch of a run, as the field {@code losses} of a page's details. */
final class LossDetails {
  private static final int MOST_POINTS = 60;

  /** A point has at least so many samples, or else its share of all. */
  private static final long ENOUGH_SAMPLES = 200;

  private static final int FEWEST_DATES = 4;

  private LossDetails() {}

  /**
   * Adds the latest stretches.
   *
   * @param moments totals in any order, of which those with the most samples are the present
   * @param measures the summary or the status, which tells the baselines that apply
   */
  static void addTo(ObjectNode details, Loss loss, List<Totals> moments, JsonNode measures) {
    List<Totals> ends = ends(moments);
    ArrayNode losses = details.put("loss", name(loss)).putArray("losses");
    for (int i = Math.max(0, ends.size() - MOST_POINTS); i < ends.size(); i++) {
      Totals end = ends.get(i);
      ObjectNode point = losses.addObject().put("samples", end.samples());
      if (end.time() != Sample.NO_TIME) {
        point.put("time", end.time());
      }
      Baselines.addLosses(point, end.since(i == 0 ? Totals.ZERO : ends.get(i - 1)), measures);
    }
  }

  private static String name(Loss loss) {
    if (loss instanceof Loss.Absolute) {
      return "absolute error";
    }
    return loss instanceof Loss.Logistic || loss instanceof Loss.Softmax ? "log loss" : "loss";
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
