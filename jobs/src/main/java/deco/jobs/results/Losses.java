package deco.jobs.results;

import static java.util.Objects.requireNonNullElse;

import deco.core.input.Texts;
import deco.core.metrics.Totals;
import deco.core.paper.Loss;
import deco.core.plan.Network;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The mean losses of the learner and of the baselines on the same samples. Null where a baseline
 * does not apply.
 */
public record Losses(
    double meanLoss,
    @Nullable Double constantLoss,
    @Nullable Double lastLabelLoss,
    @Nullable Double seasonalLoss) {
  /** A baseline's loss. Metrics name it by its key. */
  public record Baseline(String key, String name, double loss) {
    boolean isConstant() {
      return key.equals("constant");
    }

    String inWords() {
      return (isConstant() ? "a " : "the ") + name + ": " + Texts.number(loss);
    }
  }

  /** Returns the losses of a whole run, with the baselines that were measured. */
  static Losses of(Network network, Totals totals) {
    boolean isAmount = !network.loss().classifies() && !(network.loss() instanceof Loss.Linear);
    return new Losses(
        totals.meanLoss(),
        totals.meanConstantLoss(),
        isAmount ? measured(totals.meanLastLabelLoss()) : null,
        measured(totals.meanSeasonalLoss()));
  }

  static @Nullable Double measured(double value) {
    return Double.isNaN(value) ? null : value;
  }

  /**
   * Returns the losses of a part of a run. Where it has no season yet, the last label stands in.
   */
  static Losses of(Totals part, Losses whole) {
    double lastLabel = part.meanLastLabelLoss();
    double season = Double.isNaN(part.meanSeasonalLoss()) ? lastLabel : part.meanSeasonalLoss();
    return new Losses(part.meanLoss(), part.meanConstantLoss(), lastLabel, season).within(whole);
  }

  /** Returns these losses with just the baselines that the whole run has. */
  Losses within(Losses whole) {
    return new Losses(
        meanLoss,
        whole.constantLoss == null ? null : requireNonNullElse(constantLoss, Double.NaN),
        whole.lastLabelLoss == null ? null : requireNonNullElse(lastLabelLoss, Double.NaN),
        whole.seasonalLoss == null ? null : requireNonNullElse(seasonalLoss, Double.NaN));
  }

  public List<Baseline> baselines() {
    return Stream.of(
            Stream.ofNullable(constantLoss)
                .map(loss -> new Baseline("constant", "constant predictor", loss)),
            Stream.ofNullable(lastLabelLoss)
                .map(loss -> new Baseline("last_label", "last label", loss)),
            Stream.ofNullable(seasonalLoss)
                .map(loss -> new Baseline("seasonal", "last season", loss)))
        .flatMap(baseline -> baseline)
        .toList();
  }

  /** Returns each baseline's losses by its name, for parts that have the same baselines. */
  static Map<String, double[]> columns(List<Losses> parts) {
    Map<String, double[]> columns = new LinkedHashMap<>();
    for (int i = 0; i < parts.size(); i++) {
      for (Baseline baseline : parts.get(i).baselines()) {
        columns.computeIfAbsent(baseline.name, name -> new double[parts.size()])[i] = baseline.loss;
      }
    }
    return columns;
  }

  Optional<Baseline> best() {
    return baselines().stream().min(Comparator.comparingDouble(Baseline::loss));
  }

  String baselinesInWords() {
    return baselines().stream().map(Baseline::inWords).collect(Collectors.joining("; "));
  }
}
