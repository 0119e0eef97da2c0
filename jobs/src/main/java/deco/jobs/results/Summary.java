package deco.jobs.results;

import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.Sample;
import deco.core.export.TypedSettings;
import deco.core.learner.RadialRule;
import deco.core.loss.Loss;
import deco.core.metrics.Ledger;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.core.network.Cost;
import deco.core.network.Guarantee;
import deco.core.network.Network;
import deco.core.settings.LearnerSetting;
import deco.core.theory.Hindsight;
import deco.data.file.DataFile;
import deco.jobs.Run;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/** The totals of a bounded run: {@code summary.json}. */
final class Summary {
  /** The comparator is fitted in memory, to at most this many values. */
  private static final long MOST_VALUES = 20_000_000;

  /** With fewer samples than this for each agent, a run is mostly its start. */
  private static final long FEW_SAMPLES = 150;

  private Summary() {}

  static ObjectNode of(Run run, Network network, Ledger ledger) {
    Totals totals = ledger.now().totals();
    ObjectNode summary =
        Json.object()
            .put("samples", totals.samples())
            .put("rejected", ledger.rejected())
            .put("rounds", totals.rounds());
    withMeasures(summary, network, ledger.now())
        .put("uncompressed_bits", Math.round(Cost.of(network, totals.rounds()).uncompressedBits()))
        .put("wire_bytes", ledger.wireBytes())
        .put("gamma", network.gamma());
    if (network.evaluates() && run.file() != null && totals.samples() > 0) {
      addRegret(summary, network, run.file(), ledger.now());
    }
    advice(run, network, totals).ifPresent(advice -> summary.put("advice", advice));
    summary.set("settings", Json.tree(TypedSettings.of(run.used())));
    return summary;
  }

  private static Optional<String> advice(Run run, Network network, Totals totals) {
    // On gradients, the constant predictor is no model at all.
    if (totals.samples() == 0 || network.loss() instanceof Loss.Linear) {
      return Optional.empty();
    }
    if (network.rule() instanceof RadialRule && totals.loss() >= totals.constantLoss()) {
      return Optional.of(
          "This is no better than a constant. The learner needs scaled rows and has no intercept;"
              + " for raw data, use --learner adaptive.");
    }
    return totals.samples() < FEW_SAMPLES * network.size()
            && !run.settings().has(LearnerSetting.AGENTS)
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
        || !(network.rule() instanceof RadialRule)) {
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
    Hindsight.Comparator best =
        Hindsight.best(
            network.loss(), network.dimension(), network.size(), network.batch(), file.samples());
    summary
        .put("network_regret", progress.networkLoss() - best.loss())
        .put("comparator_loss", best.loss())
        .put("comparator_norm", best.norm());
    Guarantee.regretBound(network, progress.totals().rounds(), best.norm())
        .ifPresent(bound -> summary.put("regret_bound", bound));
    List<String> unmet = Guarantee.unmetConditions(network);
    summary.put("meets_conditions", unmet.isEmpty()).set("unmet_conditions", Json.tree(unmet));
  }
}
