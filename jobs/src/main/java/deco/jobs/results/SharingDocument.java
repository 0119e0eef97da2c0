package deco.jobs.results;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.input.Texts;
import deco.core.metrics.Totals;
import deco.core.plan.Network;
import java.util.Locale;
import java.util.Map;

/** What sharing has gained, as fields of a status, a line of metrics or a summary, and in words. */
public final class SharingDocument {
  /** A smaller gain or cost would be shown as 0.0%. */
  private static final double LEAST_SHOWN = 0.0005;

  private SharingDocument() {}

  /** Adds the fields, if the job also learns without its widest sharing. */
  static void addTo(ObjectNode document, Network network, Totals totals) {
    double alone = totals.meanAloneLoss();
    if (network.measuresSharing() && !Double.isNaN(alone)) {
      document
          .put("alone_loss", alone)
          .put("alone_means", network.hosting().isSite() ? "site" : "agent");
      if (alone > 0) {
        document.put("sharing_gain", 1 - totals.meanLoss() / alone);
      }
    }
  }

  /** Returns a name and what to say of it, if a document has the fields. */
  public static Map<String, String> facts(JsonNode document) {
    if (!document.has("sharing_gain")) {
      return Map.of();
    }
    double gain = document.path("sharing_gain").asDouble();
    return Map.of(
        "Sharing",
        (Math.abs(gain) < LEAST_SHOWN
                ? "about the same loss as "
                : String.format(
                    Locale.ROOT,
                    "%.1f%% %s loss than ",
                    100 * Math.abs(gain),
                    gain > 0 ? "less" : "more"))
            + (document.path("alone_means").asText().equals("site")
                ? "this site would have had without its peers ("
                : "the agents would have had each alone (")
            + Texts.number(document.path("alone_loss").asDouble())
            + " on the same samples)");
  }
}
