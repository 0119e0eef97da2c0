package deco.jobs.results;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.input.Texts;
import deco.core.metrics.MetricsAggregator;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * How a site's exchange is doing, as the field {@code site} of a status, a line of metrics or a
 * summary, and in words.
 */
public final class SiteDocument {
  private SiteDocument() {}

  static ObjectNode addTo(ObjectNode document, MetricsAggregator aggregator) {
    aggregator
        .site()
        .ifPresent(
            status -> {
              ObjectNode site =
                  document
                      .putObject("site")
                      .put("name", status.site())
                      .put("sample_bytes", status.sampleBytes())
                      .put("sent_bytes", status.sentBytes())
                      .put("received_bytes", status.receivedBytes())
                      .put("refused", status.refused());
              status.troubles().forEach(site.putArray("troubles")::add);
              ArrayNode peers = site.putArray("peers");
              status
                  .peers()
                  .forEach(
                      peer ->
                          peers
                              .addObject()
                              .put("name", peer.site())
                              .put(
                                  "last_contact",
                                  peer.lastContact() == 0
                                      ? null
                                      : Instant.ofEpochMilli(peer.lastContact()).toString())
                              .put("samples", peer.samples())
                              .put("received_bytes", peer.receivedBytes())
                              .put("refused", peer.refused())
                              .put("problem", peer.problem().isEmpty() ? null : peer.problem()));
            });
    return document;
  }

  /**
   * Returns names, and what to say of each. {@code contact} words the time of a peer's last
   * message.
   */
  public static Map<String, String> facts(JsonNode document, Function<Instant, String> contact) {
    Map<String, String> facts = new LinkedHashMap<>();
    JsonNode site = document.path("site");
    if (site.isMissingNode()) {
      return facts;
    }
    double share = site.path("sent_bytes").asDouble() / site.path("sample_bytes").asDouble();
    facts.put(
        "Site",
        Texts.quote(site.path("name").asText())
            + " sent "
            + count(site, "sent_bytes")
            + " bytes and received "
            + count(site, "received_bytes")
            + "; "
            + count(site, "sample_bytes")
            + " bytes of samples stayed"
            + (Double.isFinite(share)
                ? String.format(Locale.ROOT, " (sent: %.2f%%)", 100 * share)
                : "")
            + refusals(site)
            + (site.path("peers").isEmpty() ? "; no peer has been heard" : ""));
    for (JsonNode peer : site.path("peers")) {
      facts.put(
          "Peer " + Texts.plain(peer.path("name").asText()),
          (peer.hasNonNull("last_contact")
                  ? "last heard " + contact.apply(Instant.parse(peer.path("last_contact").asText()))
                  : "never heard")
              + ", "
              + count(peer, "samples")
              + " samples, "
              + count(peer, "received_bytes")
              + " bytes received"
              + refusals(peer)
              + (peer.hasNonNull("problem")
                  ? ": " + Texts.plain(peer.path("problem").asText())
                  : ""));
    }
    if (!site.path("troubles").isEmpty()) {
      facts.put(
          "Exchange",
          site.path("troubles")
              .valueStream()
              .map(trouble -> Texts.plain(trouble.asText()))
              .collect(Collectors.joining(". ")));
    }
    return facts;
  }

  private static String refusals(JsonNode counts) {
    return counts.path("refused").asLong() == 0
        ? ""
        : "; " + count(counts, "refused") + " messages refused";
  }

  private static String count(JsonNode counts, String key) {
    return Texts.count(counts.path(key).asLong());
  }
}
