package deco.jobs.results;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import deco.core.Sample;
import deco.core.input.Settings;
import deco.core.linear.RadialLearner;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.core.model.Holdout;
import deco.core.model.ModelFile;
import deco.core.model.Scorer;
import deco.core.paper.BestFixedModel;
import deco.core.paper.Loss;
import deco.core.plan.ExpertChoice;
import deco.core.plan.GossipCost;
import deco.core.plan.Network;
import deco.core.plan.Recipe;
import deco.core.plan.RoundMode;
import deco.core.plan.TheoremConditions;
import deco.io.infer.DataFile;
import deco.io.json.Json;
import deco.jobs.config.JobConfig;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.concurrent.atomic.AtomicLong;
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
  /** The comparator is fitted in memory, to at most this many values. */
  private static final long MOST_VALUES = 20_000_000;

  /** A series must be opened to be judged, and then stays in memory. */
  private static final int MOST_NOTED_SERIES = 10_000;

  /** The regret against the best fixed model, or else why there is none. */
  record Regret(
      @Nullable String regretOmitted,
      @Nullable Double networkRegret,
      @Nullable Double comparatorLoss,
      @Nullable Double comparatorNorm,
      @Nullable Double regretBound,
      @Nullable Boolean meetsConditions,
      @Nullable List<String> unmetConditions) {
    static Regret omitted(String why) {
      return new Regret(why, null, null, null, null, null, null);
    }
  }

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
        network.evaluates() && file != null && totals.samples() > 0
            ? regretOf(network, file, aggregator.now())
            : null,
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

  private static Regret regretOf(Network network, DataFile file, Progress progress) {
    if (network.roundKind() != RoundMode.Kind.COUNT
        || !(network.loss() instanceof Loss.Scalar loss)
        || loss instanceof Loss.Linear
        || !(network.learnerFactory() instanceof RadialLearner.Factory)) {
      return Regret.omitted(
          "it needs count rounds, a loss with a least value, and a learner other than auto or"
              + " adaptive");
    }
    if (network.time().labelWait() > 0 || network.schema().fields().weightField() != null) {
      return Regret.omitted("the best fixed model is not fitted for weights or label-wait");
    }
    AtomicLong values = new AtomicLong();
    file.forEach(
        input ->
            values.addAndGet(input instanceof Sample sample ? sample.values().length + 10 : 0));
    if (values.get() > MOST_VALUES) {
      return Regret.omitted("the file is too large to fit the best fixed model in memory");
    }
    BestFixedModel.Comparator best =
        BestFixedModel.best(
            loss, network.dimension(), network.size(), network.batch(), file.samples());
    OptionalDouble bound =
        TheoremConditions.regretBound(network, progress.totals().rounds(), best.norm());
    List<String> unmet = TheoremConditions.unmetConditions(network);
    return new Regret(
        null,
        progress.networkLoss() - best.loss(),
        best.loss(),
        best.norm(),
        bound.isPresent() ? bound.getAsDouble() : null,
        unmet.isEmpty(),
        unmet);
  }
}
