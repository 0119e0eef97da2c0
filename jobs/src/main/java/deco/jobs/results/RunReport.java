package deco.jobs.results;

import deco.core.Rejection;
import deco.core.engine.LoggedSeries;
import deco.core.engine.SeriesCounts;
import deco.core.input.Setting;
import deco.core.input.Texts;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.core.paper.Loss;
import deco.core.plan.GossipCost;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.jobs.config.JobConfig;
import deco.jobs.config.JobSettings;
import deco.jobs.report.Chart;
import deco.jobs.report.Page;
import deco.jobs.report.Templates;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * The report of one bounded run. The template {@code report} calls its methods.
 *
 * @param lastRejection one of the records that were refused, if it is known
 */
record RunReport(
    Summary summary,
    JobConfig config,
    MetricsAggregator aggregator,
    @Nullable Rejection lastRejection) {
  private static final int LONGEST_SETTING = 2000;

  /** A chart has no room for more. */
  private static final int MOST_BARS = 1000;

  /** The series share so many rows of history, which keeps the file under about 20 MB. */
  private static final int MOST_ROWS = 200_000;

  private static final List<Setting<?>> OF_NETWORK =
      List.of(
          LearnerSettings.AGENTS,
          LearnerSettings.GRAPH,
          LearnerSettings.COMPRESSOR,
          LearnerSettings.GAMMA,
          LearnerSettings.SCHEDULE,
          LearnerSettings.ROUNDS,
          LearnerSettings.GOSSIP);

  String html() {
    return Page.of("report", "deco: " + config.settings().text(JobSettings.INPUT), this)
        .html(false);
  }

  Standing.Verdict verdict() {
    if (summary.samples() == 0) {
      return Standing.Verdict.trouble(
          "Nothing was learned: the input has no usable samples with labels.", troubles());
    }
    Network network = config.network();
    Totals judged = Standing.afterWarmUp(network, aggregator);
    // On gradients, the constant predictor is no model at all.
    Standing standing =
        network.loss() instanceof Loss.Linear
            ? Standing.NONE
            : Standing.of(
                Losses.of(judged, summary.measures().losses()), summary.measures().errorRates());
    String samples = Texts.count(judged.samples()) + " samples";
    return standing.verdict(
        standing.isAhead() ? "It works" : "The run has ended",
        "The run needs attention",
        judged.samples() < summary.samples() ? "the last " + samples : samples,
        "it learned " + samples,
        troubles());
  }

  private List<String> troubles() {
    return List.copyOf(Templates.facts("troubles", summary, this).values());
  }

  /** Returns the share that the intervals promise, if they held clearly less in the test. */
  @Nullable Long missedPercent() {
    double level = config.network().predictor().interval();
    HoldoutErrors test = summary.holdout();
    return test != null && test.coversLessThan(level) ? Math.round(100 * level) : null;
  }

  String positiveName() {
    return new LearnedReport(config, aggregator).shownName(1);
  }

  boolean writesForecasts() {
    return config.settings().has(JobSettings.AHEAD);
  }

  @Nullable String refusal() {
    return lastRejection == null
        ? null
        : StringUtils.abbreviate(lastRejection.toString(), LONGEST_SETTING);
  }

  @Nullable String limitWarning() {
    SeriesCounts series = aggregator.now().totals().series();
    return series.unkeptSamples() > 0 ? Measures.limitWarning(series) : null;
  }

  Overview overview() {
    Network network = config.network();

    boolean isInTimeOrder = config.file() == null || summary.inTimeOrder();
    WorstSeries worst =
        WorstSeries.of(config, aggregator, isInTimeOrder, LoggedSeries.MOST_SHOWN, MOST_ROWS);
    List<Slice> losses = Slice.stretches(milestones(), summary.measures().losses());
    Details details =
        new Details(
            worst, summary.influence(), null, Details.nameOf(network.loss()), losses, null, null);
    return new Overview(summary.samples(), summary.measures(), details, 0, List.of());
  }

  @Nullable LearnedReport learned() {
    return aggregator.models().isEmpty() ? null : new LearnedReport(config, aggregator);
  }

  /** Agents are of no interest if there is one, or if they merely share the work of a forecast. */
  boolean showsNetwork() {
    Network network = config.network();
    boolean areHosts = writesForecasts() && network.schema().fields().columns().agent() == null;
    return network.hosting().isSite() || (network.size() > 1 && !areHosts);
  }

  Map<String, String> totals() {
    Map<String, String> facts =
        showsNetwork() ? SummaryText.of(summary) : SummaryText.withoutNetwork(summary);
    // These have their own parts of the page.
    facts.keySet().removeAll(Set.of("Advice", "Sharing", "By steps ahead", "Drivers", "Experts"));
    return facts;
  }

  Map<String, String> settings() {
    Map<String, String> settings = config.usedTexts();
    if (!showsNetwork()) {
      OF_NETWORK.forEach(setting -> settings.remove(setting.key()));
    }
    settings.replaceAll((key, text) -> StringUtils.abbreviate(text, LONGEST_SETTING));
    return settings;
  }

  private List<Totals> milestones() {
    return aggregator.history().stream().map(Progress::totals).toList();
  }

  List<Chart> charts() {
    Network network = config.network();
    List<Totals> totals = milestones();
    double[] rounds = Chart.column(totals, Totals::rounds);
    List<Chart> charts = new ArrayList<>();
    if (!network.kind().isAutomatic()) {
      charts.add(learningCurve(totals, rounds));
    }
    Optional.ofNullable(summary.regret()).map(Regret::chart).ifPresent(charts::add);
    if (!showsNetwork()) {
      return charts;
    }
    List<Totals> ofAgents = aggregator.agents();
    int[] listed = Arrays.stream(network.agentNames().inListOrder()).limit(MOST_BARS).toArray();
    String title = listed.length < network.size() ? "The first agents' loss" : "Each agent's loss";
    List<String> names = Arrays.stream(listed).mapToObj(network.agentNames()::name).toList();
    double[] losses = Arrays.stream(listed).mapToDouble(i -> ofAgents.get(i).meanLoss()).toArray();
    charts.add(Chart.named(title, "agent", "mean loss", names).bars("learner", losses));
    GossipCost.Counter cost = new GossipCost.Counter(network);
    Chart bits =
        new Chart("Bits sent", "round", "Mbit", rounds)
            .line("sent", Chart.column(totals, sum -> sum.bits() / 1e6));
    charts.add(
        network.schema().features().isSparse()
            ? bits
            : bits.reference(
                "uncompressed",
                Chart.column(totals, sum -> cost.after(sum.rounds()).uncompressedBits() / 1e6)));
    if (network.evaluates()) {
      charts.add(
          new Chart("Disagreement", "round", "sum over rounds", rounds)
              .line("disagreement", Chart.column(aggregator.history(), Progress::disagreement)));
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
        .line(
            "learner",
            Chart.column(steps, step -> step.samples() == 0 ? Double.NaN : step.meanLoss()))
        .reference(
            "constant predictor",
            Chart.column(
                steps, step -> step.samples() == 0 ? Double.NaN : step.meanConstantLoss()));
  }
}
