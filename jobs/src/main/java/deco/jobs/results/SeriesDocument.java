package deco.jobs.results;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.engine.SeriesCounts;
import deco.core.input.Texts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The counts of a job's named series, as its metrics, status and summary give them. */
public final class SeriesDocument {
  private SeriesDocument() {}

  /** Adds the counts, once there is something to count. */
  static void addTo(ObjectNode document, SeriesCounts counts) {
    if (!counts.equals(SeriesCounts.ZERO)) {
      document
          .putObject("series")
          .put("kept", counts.kept())
          .put("expired", counts.expired())
          .put("samples_past_limit", counts.unkeptSamples())
          .put("expert_resets", counts.resets());
    }
  }

  /** Returns names, and what to say of each, if a document has the counts. */
  public static Map<String, String> facts(JsonNode document) {
    List<String> parts = new ArrayList<>();
    for (Map.Entry<String, String> count :
        List.of(
            Map.entry("kept", " kept by name"),
            Map.entry("expired", " expired"),
            Map.entry("samples_past_limit", " samples past the limit"))) {
      long value = document.path("series").path(count.getKey()).asLong();
      if (value > 0) {
        parts.add(Texts.count(value) + count.getValue());
      }
    }
    Map<String, String> facts = new LinkedHashMap<>();
    if (!parts.isEmpty()) {
      facts.put("Series", String.join(", ", parts));
    }
    long resets = document.path("series").path("expert_resets").asLong();
    if (resets > 0) {
      facts.put(
          "Resets",
          "an expert diverged and started afresh "
              + (resets == 1 ? "once" : Texts.count(resets) + " times"));
    }
    return facts;
  }

  static String limitWarning(SeriesCounts counts) {
    return "An agent has no room for more series; the job keeps "
        + Texts.count(counts.kept())
        + ". The rows of further ones are predicted and learned by the shared model alone. To keep"
        + " more, raise --series-limit or the heap, or shorten --series-expiry.";
  }
}
