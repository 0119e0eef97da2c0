package deco.jobs.results;

import com.fasterxml.jackson.databind.JsonNode;
import deco.core.input.Texts;
import deco.jobs.report.Templates;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A run's {@link Summary} in words, by the template {@code summary}. */
public record SummaryText(Summary summary) {
  /** Returns names, and what to say of each. */
  public static Map<String, String> of(Summary summary) {
    UnaryOperator<String> when = time -> "at " + time;
    return Templates.facts(
        "summary", Map.of("when", when), summary, summary.measures(), new SummaryText(summary));
  }

  /** Does the same, but says nothing of agents, rounds and gossip. */
  public static Map<String, String> withoutNetwork(Summary summary) {
    Map<String, String> facts = of(summary);
    facts.keySet().removeAll(Set.of("Sharing", "Bits sent", "Gamma"));
    facts.computeIfPresent("Samples", (name, text) -> text.replaceFirst(" in \\S+ rounds", ""));
    return facts;
  }

  /** Returns the columns of each setting that lists some, by the name of its line. */
  Map<String, String> columns() {
    Map<String, String> columns = new LinkedHashMap<>();
    columns.put("Features", Texts.quoteAll(listed("features")));
    columns.put("Categories", Texts.quoteAll(listed("categories")));
    columns.put("Text", Texts.quoteAll(listed("text")));
    columns.put("Crosses", Texts.quoteAll(listed("cross")));
    return columns;
  }

  private List<String> listed(String setting) {
    return summary.settings().path(setting).valueStream().map(JsonNode::asText).toList();
  }

  @Nullable String engineInWords() {
    if (summary.engine() == null) {
      return null;
    }
    return summary.engine().equals("forecaster")
        ? "the forecaster, for amounts that come once for each series and step"
        : "the ensemble, for rows of any kind";
  }

  boolean hasHistory() {
    return summary.settings().has("history");
  }

  boolean isOrderGuessed() {
    return summary.inTimeOrder() && !summary.settings().has("time-column");
  }

  /** Says which classes the error rate is of. */
  String errorsOf() {
    List<String> classes = listed("classes");
    if (summary.settings().path("loss").asText().equals("softmax")) {
      return "among " + classes.size() + " classes";
    }
    String positive = classes.size() > 1 ? classes.get(1) : summary.positiveClass();
    return "with "
        + (positive == null ? "label 1" : Texts.quote(positive))
        + " as the positive class";
  }

  /** A label that is misspelt becomes a class of its own, so the rarest come first. */
  String classes() {
    List<String> names = listed("classes");
    long[] counts =
        summary.confusion().stream().mapToLong(row -> Arrays.stream(row).sum()).toArray();
    return Texts.list(
        IntStream.range(0, names.size() > 2 ? counts.length : 0)
            .boxed()
            .sorted(Comparator.comparingLong(label -> counts[label]))
            .map(label -> Texts.quote(names.get(label)) + " " + Texts.count(counts[label]))
            .toList());
  }

  /** Beside millions of positions that are never used, any saving would look huge. */
  @Nullable String saving() {
    double saving = (double) summary.uncompressedBits() / summary.measures().payloadBits();
    boolean isSparse = summary.settings().path("gossip").asText().equals("sparse");
    return saving > 1.01 && !isSparse ? String.format(Locale.ROOT, "%.1f", saving) : null;
  }
}
