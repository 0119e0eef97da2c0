package deco.jobs.results;

import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.Sample;
import deco.core.learner.RadialLearnerFactory;
import deco.core.loss.Loss;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.core.network.GossipCost;
import deco.core.network.LearnerSettings;
import deco.core.network.Network;
import deco.core.network.TheoremConditions;
import deco.core.settings.Settings;
import deco.core.theory.BestFixedModel;
import deco.io.file.DataFile;
import deco.io.json.Json;
import deco.jobs.config.JobConfig;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/** The totals of a bounded run: {@code summary.json}. */
final class Summary {
  /** The comparator is fitted in memory, to at most this many values. */
  private static final long MOST_VALUES = 20_000_000;

  /**
   * With fewer samples than this for each agent, the first poor predictions dominate the mean loss.
   */
  private static final long FEW_SAMPLES = 150;

  private Summary() {}

  static ObjectNode of(JobConfig config, Network network, MetricsAggregator aggregator) {
    Totals totals = aggregator.now().totals();
    ObjectNode summary =
        Json.object()
            .put("samples", totals.samples())
            .put("rejected", aggregator.rejected())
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
    advice(config, network, totals).ifPresent(advice -> summary.put("advice", advice));
    summary.set("settings", Json.tree(Settings.Entry.toJson(config.used())));
    return summary;
  }

  private static Optional<String> advice(JobConfig config, Network network, Totals totals) {
    // On gradients, the constant predictor is no model at all.
    if (totals.samples() == 0 || network.loss() instanceof Loss.Linear) {
      return Optional.empty();
    }
    if (network.learnerFactory() instanceof RadialLearnerFactory
        && totals.loss() >= totals.constantLoss()) {
      return Optional.of(
          "This is no better than a constant. The learner needs scaled rows and has no intercept;"
              + " for raw data, use --learner adaptive.");
    }
    return totals.samples() < FEW_SAMPLES * network.size()
            && !config.settings().has(LearnerSettings.AGENTS)
        ? Optional.of(
            "The samples are few for " + network.size() + " agents. Try fewer, such as --agents 1.")
        : Optional.empty();
  }

  /** Adds what a line of metrics and the summary have in common. */
  static ObjectNode withMeasures(ObjectNode object, Network network, Progress progress) {
    Totals totals = progress.totals();
    object.put("mean_loss", totals.meanLoss()).put("constant_loss", totals.meanConstantLoss());
    if (network.loss().classifies()) {
      object.put("error_rate", totals.errorRate());
    }
    if (network.evaluates()) {
      object
          .put("network_loss", progress.networkLoss())
          .put("disagreement", progress.disagreement());
    }
    return object.put("payload_bits", totals.bits());
  }

  private static void addRegret(
      ObjectNode summary, Network network, DataFile file, Progress progress) {
    if (network.playsOnArrival()
        || network.loss() instanceof Loss.Linear
        || !(network.learnerFactory() instanceof RadialLearnerFactory)) {
      summary.put(
          "regret_omitted",
          "it needs count rounds, a loss with a least value, and a learner other than adaptive");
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
            network.loss(), network.dimension(), network.size(), network.batch(), file.samples());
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
