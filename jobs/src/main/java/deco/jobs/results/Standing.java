package deco.jobs.results;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import java.util.Optional;

/**
 * How a learner does against its best baseline.
 *
 * @param words a clause such as "its loss is 12% below that of the best baseline, which repeats the
 *     last label"; empty if there is nothing to compare
 */
public record Standing(String words, boolean isAhead, boolean isBehind) {
  public static final Standing NONE = new Standing("", false, false);

  /** A smaller difference would be shown as 0%. */
  private static final double LEAST_SHOWN = 0.005;

  /** Compares the losses and the error rates of a summary, a status or a part of one. */
  public static Standing of(JsonNode measures) {
    Optional<Map.Entry<String, String>> best = Baselines.best(measures, measures);
    if (best.isEmpty() || measures.path("samples").asLong() == 0) {
      return NONE;
    }
    double loss = measures.path("mean_loss").asDouble();
    double baseline = measures.path(best.get().getKey()).asDouble();
    String words =
        "its loss is "
            + difference(loss, baseline)
            + " that of the best baseline, "
            + (best.get().getKey().equals("constant_loss") ? "which is a " : "which repeats the ")
            + best.get().getValue();

    if (measures.has("last_label_error_rate")
        && isBehind(
            measures.path("error_rate").asDouble(),
            measures.path("last_label_error_rate").asDouble())) {
      return new Standing(
          "its error rate is "
              + Baselines.percent(measures, "error_rate")
              + ", and that of repeating the last label only "
              + Baselines.percent(measures, "last_label_error_rate"),
          false,
          true);
    }
    return new Standing(words, loss < baseline * (1 - LEAST_SHOWN), isBehind(loss, baseline));
  }

  public boolean isKnown() {
    return !words.isEmpty();
  }

  static boolean isBehind(double loss, double baseline) {
    return !(loss <= baseline * (1 + LEAST_SHOWN));
  }

  /** Returns words such as "12% below". */
  static String difference(double loss, double baseline) {
    double change = loss / baseline - 1;
    if (loss == baseline || Math.abs(change) < LEAST_SHOWN) {
      return "close to";
    }
    if (!(change < 10)) {
      return "far above";
    }
    long percent = Math.round(100 * Math.abs(change));
    return change > 0 ? percent + "% above" : Math.min(loss > 0 ? 99 : 100, percent) + "% below";
  }
}
