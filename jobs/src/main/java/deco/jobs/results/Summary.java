package deco.jobs.results;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import deco.core.input.Settings;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Totals;
import deco.core.model.Holdout;
import deco.core.model.ModelFile;
import deco.core.model.Scorer;
import deco.core.plan.ExpertChoice;
import deco.core.plan.GossipCost;
import deco.core.plan.Network;
import deco.core.plan.Recipe;
import deco.io.infer.DataFile;
import deco.io.json.Json;
import deco.jobs.config.JobConfig;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The totals of a bounded run: {@code summary.json}. Null where a field does not apply. The
 * templates {@code summary} and {@code report} can name any of them.
 */
public record Summary(
    long samples,
    long rejected,
    long passedOver,
    long unlabelled,
    long rounds,
    @Nullable String engine,
    @JsonUnwrapped Measures measures,
    long uncompressedBits,
    long wireBytes,
    double gamma,
    @JsonUnwrapped @Nullable Regret regret,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<long[]> confusion,
    @Nullable String positiveClass,
    @JsonUnwrapped TwoClassMeasures twoClasses,
    @Nullable Double finalModelLoss,
    @Nullable Double finalConstantLoss,
    @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean inTimeOrder,
    @Nullable String holdoutOmitted,
    @Nullable HoldoutErrors holdout,
    @JsonUnwrapped @Nullable Influence influence,
    @Nullable String advice,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<String> notes,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<UnusualLabel> unusualLabels,
    @Nullable Exchange site,
    JsonNode settings,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) List<SimulatedSite> sites) {
  /** A series must be opened to be judged, and then stays in memory. */
  private static final int MOST_NOTED_SERIES = 10_000;

  /** A site's losses: with its peers, without them, and with all sites' agents in one job. */
  public record SimulatedSite(
      String site,
      long samples,
      double togetherLoss,
      double aloneLoss,
      double oneJobLoss,
      long sentBytes,
      long sampleBytes,
      List<String> agents) {
    String change() {
      return String.format(Locale.ROOT, "%+.1f%%", 100 * (togetherLoss / aloneLoss - 1));
    }
  }

  public static Summary parse(byte[] document) {
    return Json.read(Json.parse(document), Summary.class);
  }

  static Summary of(
      JobConfig config,
      Network network,
      MetricsAggregator aggregator,
      HoldoutRun.Outcome holdout,
      List<SimulatedSite> sites) {
    Totals totals = aggregator.now().totals();
    DataFile file = config.file();
    boolean classifies = network.loss().classifies();
    boolean hasUnnamedClasses = classifies && network.schema().fields().classes() == null;
    ModelCheck check =
        file == null || totals.samples() == 0 || network.predictor().aggregation() != null
            ? null
            : ModelCheck.of(file, network, aggregator);
    Holdout.Result forecast = holdout.result();
    return new Summary(
        totals.samples(),
        aggregator.rejected(),
        aggregator.passedOver(),
        totals.unlabelled(),
        totals.rounds(),
        engineOf(network.settings()),
        Measures.of(network, aggregator.now()),
        Math.round(GossipCost.of(network, totals.rounds()).uncompressedBits()),
        aggregator.wireBytes(),
        network.gamma(),
        Regret.of(network, config.replay(), aggregator),
        LearnedReport.confusion(network.loss(), aggregator),
        file != null && hasUnnamedClasses ? file.labelHints().positive() : null,
        TwoClassMeasures.of(network.loss(), aggregator),
        check == null ? null : check.modelLoss(),
        check == null ? null : check.constantLoss(),
        holdout.isInTimeOrder(),
        holdout.failure(),
        forecast == null ? null : HoldoutErrors.of(network, forecast),
        Influence.of(config, aggregator),
        Advice.ofRun(config, network, aggregator, holdout.isInTimeOrder() ? null : check, forecast),
        notesOn(network, aggregator),
        UnusualLabel.worst(network, aggregator),
        Exchange.of(aggregator),
        Json.tree(Settings.Entry.toJson(config.used())),
        sites);
  }

  private static List<String> notesOn(Network network, MetricsAggregator aggregator) {
    return ExpertChoice.isForecaster(network.settings()) && !aggregator.models().isEmpty()
        ? new Scorer(ModelFile.of(network, aggregator)).seriesNotes(MOST_NOTED_SERIES)
        : List.of();
  }

  private static @Nullable String engineOf(Settings settings) {
    if (!Recipe.of(settings).hasForecaster()) {
      return null;
    }
    return ExpertChoice.isForecaster(settings) ? "forecaster" : "ensemble";
  }
}
