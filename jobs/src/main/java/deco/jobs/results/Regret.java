package deco.jobs.results;

import com.fasterxml.jackson.annotation.JsonIgnore;
import deco.core.input.ReplayableInput;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Progress;
import deco.core.paper.BestFixedModel;
import deco.core.plan.Hindsight;
import deco.core.plan.Network;
import deco.core.plan.TheoremConditions;
import deco.jobs.report.Chart;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** A run's regret against the best fixed model, or else why there is none. */
record Regret(
    @Nullable String regretOmitted,
    @Nullable Double networkRegret,
    @Nullable Double comparatorLoss,
    @Nullable Double comparatorNorm,
    @Nullable Double regretBound,
    @Nullable Boolean meetsConditions,
    @Nullable List<String> unmetConditions,
    @JsonIgnore @Nullable Chart chart) {
  /** Returns null unless the run was evaluated, and its input can be read again. */
  static @Nullable Regret of(
      Network network, @Nullable ReplayableInput input, MetricsAggregator aggregator) {
    Progress end = aggregator.now();
    if (!network.evaluates() || input == null || end.totals().samples() == 0) {
      return null;
    }
    Optional<String> obstacle = Hindsight.obstacle(network, input);
    if (obstacle.isPresent()) {
      return new Regret(obstacle.get(), null, null, null, null, null, null, null);
    }
    BestFixedModel.Comparator best = Hindsight.fit(network, input);
    OptionalDouble bound =
        TheoremConditions.regretBound(network, end.totals().rounds(), best.norm());
    List<String> unmet = TheoremConditions.unmetConditions(network);
    List<Progress> history = aggregator.history();
    Chart chart =
        new Chart(
                "Regret",
                "round",
                "network regret",
                Chart.column(history, at -> at.totals().rounds()))
            .line("regret", Chart.column(history, at -> at.regret(best)));
    if (unmet.isEmpty()) {
      chart
          .logY()
          .reference(
              "the paper's bound",
              Chart.column(
                  history,
                  at ->
                      TheoremConditions.regretBound(network, at.totals().rounds(), best.norm())
                          .orElseThrow()));
    }
    return new Regret(
        null,
        end.regret(best),
        best.loss(),
        best.norm(),
        bound.isPresent() ? bound.getAsDouble() : null,
        unmet.isEmpty(),
        unmet,
        chart);
  }
}
