package deco.jobs.results;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.input.Texts;
import deco.core.metrics.Totals;
import deco.core.paper.Loss;
import deco.core.plan.Network;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** What a loss is compared with, as fields of a summary or a status, and in words. */
public final class Baselines {
  /** The fields that hold a baseline's loss, and their names in charts and tables. */
  public static final List<Map.Entry<String, String>> NAMES =
      List.of(
          Map.entry("constant_loss", "constant predictor"),
          Map.entry("last_label_loss", "last label"),
          Map.entry("seasonal_loss", "last season"));

  private Baselines() {}

  static boolean hasLastLabel(Network network, Totals totals) {
    return !network.loss().classifies()
        && !(network.loss() instanceof Loss.Linear)
        && !Double.isNaN(totals.meanLastLabelLoss());
  }

  /** Returns the loss of repeating the season, or the last label where there is no season yet. */
  static double seasonalLoss(Totals totals) {
    return Double.isNaN(totals.meanSeasonalLoss())
        ? totals.meanLastLabelLoss()
        : totals.meanSeasonalLoss();
  }

  /**
   * Adds the losses of repeating a label and of learning alone, and the coverage, as far as they
   * were measured.
   */
  static ObjectNode addTo(ObjectNode object, Network network, Totals totals) {
    if (hasLastLabel(network, totals)) {
      object.put("last_label_loss", totals.meanLastLabelLoss());
    }
    putIfMeasured(object, "seasonal_loss", totals.meanSeasonalLoss());
    SharingDocument.addTo(object, network, totals);
    putIfMeasured(object, "coverage", totals.coverage());
    return object;
  }

  /** Adds the losses of a part of a run, for those baselines that the whole has. */
  static void addLosses(ObjectNode entry, Totals totals, JsonNode whole) {
    entry.put("mean_loss", totals.meanLoss()).put("constant_loss", totals.meanConstantLoss());
    if (whole.has("last_label_loss")) {
      entry.put("last_label_loss", totals.meanLastLabelLoss());
    }
    if (whole.has("seasonal_loss")) {
      entry.put("seasonal_loss", seasonalLoss(totals));
    }
  }

  /** Returns the baselines that some measures have. */
  static List<Map.Entry<String, String>> of(JsonNode measures) {
    return NAMES.stream().filter(baseline -> measures.has(baseline.getKey())).toList();
  }

  /** Returns the baseline with the least loss in a part of a run, of those that the whole has. */
  static Optional<Map.Entry<String, String>> best(JsonNode part, JsonNode whole) {
    return of(whole).stream()
        .filter(baseline -> part.has(baseline.getKey()))
        .min(Comparator.comparingDouble(baseline -> part.path(baseline.getKey()).asDouble()));
  }

  static ObjectNode addErrorRates(ObjectNode object, Network network, Totals totals) {
    if (network.loss().classifies()) {
      object.put("error_rate", totals.errorRate());
      putIfMeasured(object, "last_label_error_rate", totals.lastLabelErrorRate());
    }
    return object;
  }

  private static void putIfMeasured(ObjectNode object, String key, double value) {
    if (!Double.isNaN(value)) {
      object.put(key, value);
    }
  }

  /** Returns the baselines' losses in brackets, after a space, and then any coverage. */
  public static String inWords(JsonNode measures) {
    String losses =
        NAMES.stream()
            .filter(baseline -> measures.has(baseline.getKey()))
            .map(
                baseline ->
                    (baseline.getKey().equals("constant_loss") ? "a " : "the ")
                        + baseline.getValue()
                        + ": "
                        + Texts.number(measures.path(baseline.getKey()).asDouble()))
            .collect(Collectors.joining("; "));
    return (losses.isEmpty() ? "" : " (" + losses + ")")
        + (measures.has("coverage") ? "; intervals cover " + percent(measures, "coverage") : "");
  }

  /** Returns the last label's error rate in brackets, after a space, if it was measured. */
  public static String errorRateInWords(JsonNode measures) {
    return measures.has("last_label_error_rate")
        ? " (the last label: " + percent(measures, "last_label_error_rate") + ")"
        : "";
  }

  public static String percent(JsonNode measures, String key) {
    return String.format(Locale.ROOT, "%.2f%%", 100 * measures.path(key).asDouble());
  }
}
