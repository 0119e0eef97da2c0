package deco.jobs.results;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.Rejection;
import deco.core.engine.SeriesCounts;
import deco.core.input.Texts;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.core.paper.Loss;
import deco.core.plan.GossipCost;
import deco.core.plan.Network;
import deco.io.json.Json;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobSettings;
import deco.jobs.report.Chart;
import deco.jobs.report.Page;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** The report of one bounded run. */
final class RunReport {
  private static final int LONGEST_SETTING = 2000;

  /** A chart has no room for more. */
  private static final int MOST_BARS = 1000;

  private RunReport() {}

  /**
   * Returns the page. {@code lastRejection} is one of the records that were refused, if it is
   * known.
   */
  static String of(
      JsonNode summary,
      JobConfig config,
      MetricsAggregator aggregator,
      @Nullable Rejection lastRejection) {
    Map<String, String> settings = config.usedTexts();
    settings.replaceAll(
        (key, text) ->
            text.length() > LONGEST_SETTING ? text.substring(0, LONGEST_SETTING) + "..." : text);
    Page page = new Page("deco: " + config.settings().text(JobSettings.INPUT));
    addVerdict(page, summary, config, troubles(summary, config, aggregator, lastRejection));
    Map<String, String> facts = SummaryText.of(summary);
    if (aggregator.now().totals().samples() == 0) {
      return page.facts(facts).heading("Settings").facts(settings).html();
    }
    ObjectNode details = Json.object();
    SeriesDetails.REPORT.addTo(
        details,
        config.network(),
        aggregator,
        config.file() == null || summary.has("in_time_order"));
    LossDetails.addTo(
        details,
        config.network().loss(),
        aggregator.history().stream().map(Progress::totals).toList(),
        summary);
    ExplanationDocument.copy(summary, details);
    Overview overview = new Overview(page, summary, details).series().recentError().worstSeries();
    HoldoutDocument.addTo(page, summary);
    overview.sharing().drivers();
    LearnedReport.addTo(page, summary, config, aggregator);
    // These have their own parts of the page.
    facts.keySet().removeAll(Set.of("Advice", "Sharing", "By steps ahead", "Drivers", "Experts"));
    return page.heading("Totals")
        .facts(facts)
        .heading("The network")
        .charts(charts(config.network(), aggregator))
        .heading("Settings")
        .facts(settings)
        .html();
  }

  private static void addVerdict(
      Page page, JsonNode summary, JobConfig config, List<String> troubles) {
    long samples = summary.path("samples").asLong();
    if (samples == 0) {
      page.verdict(
          Page.Tone.TROUBLE,
          "Nothing was learned: the input has no usable samples with labels.",
          troubles);
      return;
    }
    // On gradients, the constant predictor is no model at all.
    Standing standing =
        config.network().loss() instanceof Loss.Linear ? Standing.NONE : Standing.of(summary);
    String rest =
        standing.isKnown()
            ? "on " + Texts.count(samples) + " samples, " + standing.words() + "."
            : "it learned " + Texts.count(samples) + " samples.";
    if (standing.isBehind() || !troubles.isEmpty()) {
      page.verdict(
          Page.Tone.TROUBLE,
          "The run needs attention" + (standing.isAhead() ? ", although " : ": ") + rest,
          troubles);
    } else {
      page.verdict(
          standing.isAhead() ? Page.Tone.GOOD : Page.Tone.NEUTRAL,
          (standing.isAhead() ? "It works: " : "The run has ended: ") + rest,
          troubles);
    }
  }

  private static List<String> troubles(
      JsonNode summary,
      JobConfig config,
      MetricsAggregator aggregator,
      @Nullable Rejection lastRejection) {
    List<String> troubles = new ArrayList<>();
    if (summary.has("advice")) {
      troubles.add(summary.path("advice").asText());
    }
    if (aggregator.rejected() > 0) {
      troubles.add(
          "Refused records: "
              + Texts.count(aggregator.rejected())
              + ", listed in "
              + config.placeOfRejections()
              + "."
              + (lastRejection == null
                  ? ""
                  : " One was "
                      + StringUtils.abbreviate(lastRejection.toString(), LONGEST_SETTING)));
    }
    SeriesCounts series = aggregator.now().totals().series();
    if (series.unkeptSamples() > 0) {
      troubles.add(SeriesDocument.limitWarning(series));
    }
    if (summary.has("holdout_omitted")) {
      troubles.add("The forecast could not be tested. " + summary.path("holdout_omitted").asText());
    }
    return troubles;
  }

  private static List<Chart> charts(Network network, MetricsAggregator aggregator) {
    List<Progress> history = aggregator.history();
    List<Totals> totals = history.stream().map(Progress::totals).toList();
    double[] rounds = column(totals, Totals::rounds);
    List<Chart> charts = new ArrayList<>();
    if (!network.kind().isAutomatic()) {
      charts.add(learningCurve(totals, rounds));
    }
    List<Totals> ofAgents = aggregator.agents();
    int[] listed = Arrays.stream(network.agentNames().inListOrder()).limit(MOST_BARS).toArray();
    charts.add(
        new Chart(
                listed.length < network.size() ? "The first agents' loss" : "Each agent's loss",
                "agent",
                "mean loss",
                IntStream.range(0, listed.length).asDoubleStream().toArray())
            .named(Arrays.stream(listed).mapToObj(network.agentNames()::name).toList())
            .bars(
                "learner",
                column(Arrays.stream(listed).mapToObj(ofAgents::get).toList(), Totals::meanLoss)));
    GossipCost.Counter cost = new GossipCost.Counter(network);
    Chart bits =
        new Chart("Bits sent", "round", "Mbit", rounds)
            .line("sent", column(totals, sum -> sum.bits() / 1e6));
    charts.add(
        network.schema().features().isSparse()
            ? bits
            : bits.reference(
                "uncompressed",
                column(totals, sum -> cost.after(sum.rounds()).uncompressedBits() / 1e6)));
    if (network.evaluates()) {
      charts.add(
          new Chart("Disagreement", "round", "sum over rounds", rounds)
              .line("disagreement", column(history, Progress::disagreement)));
    }
    return charts;
  }

  /** Shows how fast the shared model converges, from its first round. */
  private static Chart learningCurve(List<Totals> totals, double[] rounds) {
    List<Totals> steps =
        IntStream.range(0, totals.size())
            .mapToObj(i -> totals.get(i).since(i == 0 ? Totals.ZERO : totals.get(i - 1)))
            .toList();
    return new Chart("Loss over time", "round", "mean loss since the point before", rounds)
        .logX()
        .scaledFrom(Math.sqrt(rounds[rounds.length - 1]) / 4 + 1)
        .line("learner", column(steps, step -> step.samples() == 0 ? Double.NaN : step.meanLoss()))
        .reference(
            "constant predictor",
            column(steps, step -> step.samples() == 0 ? Double.NaN : step.meanConstantLoss()));
  }

  private static <T> double[] column(List<T> rows, ToDoubleFunction<T> value) {
    return rows.stream().mapToDouble(value).toArray();
  }
}
