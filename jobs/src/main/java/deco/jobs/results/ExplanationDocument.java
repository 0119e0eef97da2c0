package deco.jobs.results;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.input.Texts;
import deco.core.model.Driver;
import deco.core.model.Explanation;
import deco.core.plan.Schema;
import deco.jobs.config.JobConfig;
import deco.jobs.report.Page;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An {@link Explanation} as fields of a summary, in words, and in the report. */
final class ExplanationDocument {
  private static final int DRIVERS_IN_WORDS = 3;

  private ExplanationDocument() {}

  static void addTo(ObjectNode summary, JobConfig config, Explanation explanation) {
    Schema schema = config.network().schema();
    IntFunction<String> names =
        LearnedReport.featureNames(config, explanation.drivers().stream().map(Driver::position));
    ArrayNode drivers = summary.putArray("drivers");
    for (Driver driver : explanation.drivers()) {
      ObjectNode entry = drivers.addObject().put("feature", names.apply(driver.position()));
      if (!Double.isNaN(driver.step())) {
        entry.put("step", driver.step());
      }
      if (schema.loss().classifies()) {
        int label = schema.loss().outputs() == 1 ? 1 : driver.output();
        entry.put("class", LearnedReport.className(schema, label));
      }
      entry.put("effect", driver.effect()).put("size", driver.size());
    }
    explanation.shares().forEach(summary.putObject("expert_shares")::put);
  }

  /** Copies the fields from one document to another. */
  static void copy(JsonNode from, ObjectNode to) {
    Stream.of("drivers", "expert_shares")
        .filter(from::has)
        .forEach(key -> to.set(key, from.get(key)));
  }

  /** Returns names, and what to say of each. */
  static Map<String, String> facts(JsonNode summary) {
    Map<String, String> facts = new LinkedHashMap<>();
    if (!summary.path("drivers").isEmpty()) {
      facts.put(
          "Drivers",
          summary
              .path("drivers")
              .valueStream()
              .limit(DRIVERS_IN_WORDS)
              .map(ExplanationDocument::inWords)
              .collect(Collectors.joining("; ")));
    }
    if (!summary.path("expert_shares").isEmpty()) {
      facts.put(
          "Experts",
          summary
              .path("expert_shares")
              .propertyStream()
              .map(share -> name(share.getKey()) + " " + percent(share.getValue()))
              .collect(Collectors.joining(", ")));
    }
    return facts;
  }

  private static String inWords(JsonNode driver) {
    String name = driver.path("feature").asText();
    double effect = driver.path("effect").asDouble();
    boolean isMixed = Math.abs(effect) < driver.path("size").asDouble() / 2;
    return Texts.quote(name)
        + (isNumber(driver) ? " up by " + rounded(driver.path("step").asDouble()) : "")
        + (isMixed ? " moves " : effect < 0 ? " lowers " : " raises ")
        + (driver.has("class")
            ? "the chance of " + Texts.quote(driver.path("class").asText())
            : "the prediction")
        + " by "
        + (isMixed
            ? rounded(driver.path("size").asDouble()) + " either way"
            : rounded(Math.abs(effect)));
  }

  /** A word or a hashed category has a step too, from absent to present. */
  private static boolean isNumber(JsonNode driver) {
    return driver.has("step") && !driver.path("feature").asText().contains("=");
  }

  static void addTo(Page page, JsonNode summary) {
    List<List<String>> drivers =
        new ArrayList<>(List.of(List.of("feature", "mean effect", "mean size", "change")));
    for (JsonNode driver : summary.path("drivers")) {
      double effect = driver.path("effect").asDouble();
      drivers.add(
          List.of(
              driver.path("feature").asText()
                  + (driver.has("class") ? ", for " + driver.path("class").asText() : ""),
              (effect > 0 ? "+" : "") + rounded(effect),
              rounded(driver.path("size").asDouble()),
              change(driver)));
    }
    if (drivers.size() > 1) {
      page.paragraph(
              "What moves the next prediction, when one feature of a recent row is changed. Effects"
                  + " are in the label's units, or for classes in probability. If the size exceeds"
                  + " the effect, the feature raises some predictions and lowers others.")
          .table(drivers);
    }
    List<List<String>> experts = new ArrayList<>(List.of(List.of("expert", "share")));
    summary
        .path("expert_shares")
        .forEachEntry((key, share) -> experts.add(List.of(name(key), percent(share))));
    if (experts.size() > 1) {
      page.paragraph("How much each expert counts, by how far the predictions move without it.")
          .table(experts);
    }
  }

  private static String change(JsonNode driver) {
    if (isNumber(driver)) {
      return "up by " + rounded(driver.path("step").asDouble());
    }
    return driver.has("step") ? "from absent to present" : "this value, against the average of all";
  }

  private static String name(String key) {
    return key.equals(Explanation.LINEAR) ? "linear model" : key;
  }

  private static String percent(JsonNode share) {
    return Math.round(100 * share.asDouble()) + "%";
  }

  private static String rounded(double value) {
    return Texts.number(BigDecimal.valueOf(value).round(new MathContext(3)).doubleValue());
  }
}
