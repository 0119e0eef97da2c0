package deco.jobs.results;

import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.Sample;
import deco.core.input.Settings;
import deco.core.linear.RadialLearner;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.core.model.Explanation;
import deco.core.paper.BestFixedModel;
import deco.core.paper.Loss;
import deco.core.plan.GossipCost;
import deco.core.plan.Network;
import deco.core.plan.RoundMode;
import deco.core.plan.TheoremConditions;
import deco.io.infer.DataFile;
import deco.io.json.Json;
import deco.jobs.config.JobConfig;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** The totals of a bounded run: {@code summary.json}. */
final class Summary {
  /** The comparator is fitted in memory, to at most this many values. */
  private static final long MOST_VALUES = 20_000_000;

  private Summary() {}

  static ObjectNode of(
      JobConfig config, Network network, MetricsAggregator aggregator, HoldoutRun.Outcome holdout) {
    Totals totals = aggregator.now().totals();
    ObjectNode summary =
        Json.object()
            .put("samples", totals.samples())
            .put("rejected", aggregator.rejected())
            .put("passed_over", aggregator.passedOver())
            .put("unlabelled", totals.unlabelled())
            .put("rounds", totals.rounds());
    withMeasures(summary, network, aggregator.now())
        .put(
            "uncompressed_bits",
            Math.round(GossipCost.of(network, totals.rounds()).uncompressedBits()))
        .put("wire_bytes", aggregator.wireBytes())
        .put("gamma", network.gamma());
    if (network.evaluates() && config.file() != null && totals.samples() > 0) {
      addRegret(summary, network, config.file(), aggregator.now());
    }
    if (network.loss().classifies() && !aggregator.outcomes().isEmpty()) {
      summary.set("confusion", Json.tree(LearnedReport.confusion(network.loss(), aggregator)));
    }
    String positive = config.file() == null ? null : config.file().labelHints().positive();
    if (positive != null
        && network.loss().classifies()
        && network.schema().fields().classes() == null) {
      summary.put("positive_class", positive);
    }
    ModelCheck check =
        config.file() == null || totals.samples() == 0
            ? null
            : ModelCheck.of(config.file(), network, aggregator);
    if (check != null) {
      summary
          .put("final_model_loss", check.modelLoss())
          .put("final_constant_loss", check.constantLoss());
    }
    HoldoutDocument.addTo(summary, network, holdout);
    Explanation.of(network.predictor(), aggregator)
        .ifPresent(explanation -> ExplanationDocument.addTo(summary, config, explanation));
    Advice.ofRun(
            config, network, aggregator, holdout.isInTimeOrder() ? null : check, holdout.result())
        .ifPresent(advice -> summary.put("advice", advice));
    SiteDocument.addTo(summary, aggregator);
    summary.set("settings", Json.tree(Settings.Entry.toJson(config.used())));
    return summary;
  }

  /** Adds what a line of metrics and the summary have in common. */
  static ObjectNode withMeasures(ObjectNode object, Network network, Progress progress) {
    Totals totals = progress.totals();
    object.put("mean_loss", totals.meanLoss()).put("constant_loss", totals.meanConstantLoss());
    Baselines.addTo(object, network, totals);
    if (network.roundKind() == RoundMode.Kind.TIME) {
      object.put("late", totals.late());
    }
    if (network.time().labelWait() > 0) {
      object.put("awaiting_labels", totals.awaiting()).put("expired", totals.expired());
    }
    SeriesDocument.addTo(object, totals.series());
    Baselines.addErrorRates(object, network, totals);
    if (network.evaluates()) {
      object
          .put("network_loss", progress.networkLoss())
          .put("disagreement", progress.disagreement());
    }
    return object.put("payload_bits", totals.bits());
  }

  private static void addRegret(
      ObjectNode summary, Network network, DataFile file, Progress progress) {
    if (network.roundKind() != RoundMode.Kind.COUNT
        || !(network.loss() instanceof Loss.Scalar loss)
        || loss instanceof Loss.Linear
        || !(network.learnerFactory() instanceof RadialLearner.Factory)) {
      summary.put(
          "regret_omitted",
          "it needs count rounds, a loss with a least value, and a learner other than auto or"
              + " adaptive");
      return;
    }
    if (network.time().labelWait() > 0 || network.schema().fields().weightField() != null) {
      summary.put("regret_omitted", "the best fixed model is not fitted for weights or label-wait");
      return;
    }
    AtomicLong values = new AtomicLong();
    file.forEach(
        input ->
            values.addAndGet(input instanceof Sample sample ? sample.values().length + 10 : 0));
    if (values.get() > MOST_VALUES) {
      summary.put("regret_omitted", "the file is too large to fit the best fixed model in memory");
      return;
    }
    BestFixedModel.Comparator best =
        BestFixedModel.best(
            loss, network.dimension(), network.size(), network.batch(), file.samples());
    summary
        .put("network_regret", progress.networkLoss() - best.loss())
        .put("comparator_loss", best.loss())
        .put("comparator_norm", best.norm());
    TheoremConditions.regretBound(network, progress.totals().rounds(), best.norm())
        .ifPresent(bound -> summary.put("regret_bound", bound));
    List<String> unmet = TheoremConditions.unmetConditions(network);
    summary.put("meets_conditions", unmet.isEmpty()).set("unmet_conditions", Json.tree(unmet));
  }
}
