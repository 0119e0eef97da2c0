package deco.cli.serve;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import deco.core.input.SettingType;
import deco.core.input.Texts;
import deco.io.json.Json;
import deco.jobs.results.Baselines;
import deco.jobs.results.SeriesDocument;
import deco.jobs.results.SharingDocument;
import deco.jobs.results.SiteDocument;
import deco.jobs.results.Trouble;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * How a job is doing.
 *
 * @param status the job's last status record; missing if there is none
 * @param unread the records that it has yet to read from Kafka, or −1 if that is not known
 * @param troubles what is wrong, the worst first. A job that is running may have some.
 */
record Health(
    Verdict verdict, String reason, JsonNode status, long unread, List<Trouble> troubles) {
  /** The texts of a status that come from the job and its settings, and never from a record. */
  private static final Set<String> OWN_TEXTS =
      Set.of(
          "phase",
          "time",
          "started",
          "last_label_time",
          "last_contact",
          "servers",
          "topic",
          "group",
          "alone_means");

  /** The answer in a word. */
  enum Verdict {
    RUNNING,
    STUCK,
    DEAD,
    STOPPED,
    FINISHED,
    UNKNOWN
  }

  /**
   * Returns the records that are not yet learned: those in Kafka, and those that wait inside the
   * job.
   */
  long lag() {
    return Math.max(0, unread) + status.path("waiting").asLong();
  }

  /** Returns the health of a job that is not running as it should, by its first trouble. */
  static Health of(Verdict verdict, List<Trouble> troubles, JsonNode status, long unread) {
    return new Health(verdict, troubles.get(0).text(), status, unread, troubles);
  }

  /** Returns the health of a model file that needs no job. */
  Health withoutTroubles() {
    return new Health(verdict, reason, status, unread, List.of());
  }

  /** Returns this without any text that may come from a user's records. */
  Health withoutCells() {
    List<Trouble> plain =
        troubles.stream().map(trouble -> trouble.cause().trouble()).distinct().toList();
    boolean isQuoted = troubles.stream().anyMatch(trouble -> trouble.text().equals(reason));
    return new Health(
        verdict, isQuoted ? plain.get(0).text() : reason, withoutCells("", status), unread, plain);
  }

  private static JsonNode withoutCells(String key, JsonNode node) {
    if (key.equals("details") && node instanceof ObjectNode details) {
      // Even the numbers of a series are its records' labels.
      return details.deepCopy().retain("recent", "losses", "time_zone").put("hidden", true);
    }
    if (node.isObject()) {
      ObjectNode copy = Json.object();
      node.forEachEntry((name, value) -> copy.set(name, withoutCells(name, value)));
      return copy;
    }
    if (node.isArray()) {
      return Json.object()
          .arrayNode()
          .addAll(node.valueStream().map(item -> withoutCells(key, item)).toList());
    }
    return node.isTextual() && !OWN_TEXTS.contains(key) ? TextNode.valueOf("(hidden)") : node;
  }

  ObjectNode json() {
    ObjectNode json =
        Json.object().put("health", SettingType.nameOf(verdict)).put("reason", reason);
    troubles.stream().map(Trouble::text).forEach(json.putArray("troubles")::add);
    if (status instanceof ObjectNode fields) {
      json.put("lag", lag()).put("unread", unread < 0 ? null : Long.valueOf(unread));
      json.setAll(
          fields
              .deepCopy()
              .<ObjectNode>without(
                  List.of("version", "history", "agents", "details", "causes", "state")));
    }
    return json;
  }

  /** Returns names, and what to say of each. */
  Map<String, String> facts(long now) {
    Map<String, String> facts = new LinkedHashMap<>();
    facts.put("Job", SettingType.nameOf(verdict) + ": " + Texts.plain(reason));
    List<String> others =
        troubles.stream().map(Trouble::text).filter(text -> !text.equals(reason)).toList();
    for (int i = 0; i < others.size(); i++) {
      facts.put(i == 0 ? "Trouble" : "Trouble " + (i + 1), Texts.plain(others.get(i)));
    }
    if (status.isMissingNode()) {
      return facts;
    }
    facts.put(
        "Samples",
        count("samples")
            + " learned in "
            + count("round")
            + " rounds, "
            + count("unlabelled")
            + " predicted without a label");
    facts.put(
        "Lag",
        Texts.count(lag())
            + " ("
            + (unread >= 0
                ? Texts.count(unread) + " unread in Kafka, "
                : status.has("input") ? "Kafka's share is not known, " : "")
            + count("waiting")
            + " waiting in the job for their round)");
    if (status.has("started")) {
      facts.put("Last label", lastLabel(now));
    }
    JsonNode checkpoint = status.path("checkpoint");
    facts.put(
        "Last checkpoint",
        checkpoint.path("id").asLong() == 0
            ? (checkpoint.isMissingNode() ? "none are taken" : "none since the job started")
            : "number "
                + checkpoint.path("id").asLong()
                + ", "
                + Texts.count(Math.max(0, now - HealthCheck.timeOf(checkpoint)) / 1000)
                + " s ago");
    facts.put("Recent loss", number("recent_loss"));
    facts.put("Mean loss", number("mean_loss") + Baselines.inWords(status));
    facts.putAll(SharingDocument.facts(status));
    if (status.has("error_rate")) {
      facts.put(
          "Error rate",
          Baselines.percent(status, "error_rate") + Baselines.errorRateInWords(status));
    }
    facts.put(
        "Rejected",
        count("rejected")
            + (status.has("last_rejection")
                ? "; the last was " + Texts.plain(status.path("last_rejection").asText())
                : ""));
    facts.putAll(
        SiteDocument.facts(
            status,
            contact -> Texts.count(Math.max(0, now - contact.toEpochMilli()) / 1000) + " s ago"));
    facts.putAll(SeriesDocument.facts(status));
    if (status.has("late")) {
      facts.put("Late", count("late"));
    }
    if (status.has("expired")) {
      facts.put(
          "Labels",
          count("awaiting_labels")
              + " records wait for theirs, and "
              + count("expired")
              + " got none in time");
    }
    return facts;
  }

  private String lastLabel(long now) {
    boolean hasOne = status.hasNonNull("last_label_time");
    long time =
        Instant.parse(status.path(hasOne ? "last_label_time" : "started").asText()).toEpochMilli();
    return (hasOne ? "" : "none since the job started, ")
        + Texts.count(Math.max(0, now - time) / 1000)
        + " s ago"
        + (status.path("unlabelled_since_label").asLong() == 0
            ? ""
            : "; since then " + count("unlabelled_since_label") + " records came without one");
  }

  private String count(String key) {
    return Texts.count(status.path(key).asLong());
  }

  private String number(String key) {
    return Texts.number(status.path(key).asDouble());
  }
}
