package deco.jobs.results;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import deco.core.metrics.Totals;
import deco.core.model.Holdout;
import deco.core.plan.Network;
import deco.jobs.report.Chart;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The errors of the forecast of a file's last rows: the summary's {@code holdout}. */
record HoldoutErrors(
    String span,
    @JsonUnwrapped Errors all,
    @Nullable Double lossWithoutFeatures,
    List<Band> byStepsAhead) {
  /** Two losses count as the same if they differ by less than this share. */
  private static final double SAME = 0.01;

  private static final double COVERAGE_SLACK = 0.05;

  record Errors(
      long samples,
      double loss,
      @Nullable Double lastLabelLoss,
      @Nullable Double seasonalLoss,
      @Nullable Double coverage,
      @JsonUnwrapped Measures.ErrorRates errorRates) {
    static Errors of(Network network, Totals totals) {
      Losses losses = Losses.of(network, totals);
      return new Errors(
          totals.samples(),
          losses.meanLoss(),
          losses.lastLabelLoss(),
          losses.seasonalLoss(),
          Losses.measured(totals.coverage()),
          Measures.ErrorRates.of(network, totals));
    }

    Losses losses() {
      return new Losses(loss, null, lastLabelLoss, seasonalLoss);
    }
  }

  /**
   * The errors at some distances ahead.
   *
   * @param seasonalLoss the last label's loss, if only other bands have a season
   */
  record Band(long from, long to, @JsonUnwrapped Errors errors, @Nullable Double seasonalLoss) {
    String steps() {
      return from == 1 ? "1" : from + "-" + to;
    }

    Losses losses() {
      return seasonalLoss == null
          ? errors.losses()
          : new Losses(errors.loss, null, errors.lastLabelLoss, seasonalLoss);
    }
  }

  static HoldoutErrors of(Network network, Holdout.Result result) {
    Errors all = Errors.of(network, result.all());
    List<Band> bands = new ArrayList<>();
    for (Map.Entry<Long, Totals> band : result.byStepsAhead().entrySet()) {
      Errors errors = Errors.of(network, band.getValue());
      boolean lacksSeason = all.seasonalLoss != null && errors.seasonalLoss == null;
      Double standIn = lacksSeason ? band.getValue().meanLastLabelLoss() : null;
      bands.add(new Band(band.getKey(), 2 * band.getKey() - 1, errors, standIn));
    }
    Totals bare = result.withoutFeatures();
    return new HoldoutErrors(
        result.span().toString(),
        all,
        bare == null ? null : Losses.of(network, bare).meanLoss(),
        bands);
  }

  /** Returns the loss without features, unless it is the same as that with them. */
  @Nullable Double differentLoss() {
    return lossWithoutFeatures != null && Math.abs(lossWithoutFeatures - all.loss) > SAME * all.loss
        ? lossWithoutFeatures
        : null;
  }

  Standing standing() {
    return Standing.of(all.losses(), all.errorRates);
  }

  Standing standingWithoutFeatures() {
    Double loss = differentLoss();
    return loss == null
        ? Standing.NONE
        : Standing.of(new Losses(loss, null, all.lastLabelLoss, all.seasonalLoss), all.errorRates);
  }

  /** Allows for two standard errors, and for a little more as neighbouring rows miss together. */
  boolean coversLessThan(double level) {
    double chance = 2 * Math.sqrt(level * (1 - level) / all.samples);
    return all.coverage != null && all.coverage < level - chance - COVERAGE_SLACK;
  }

  String rowsInWords() {
    if (!span.matches("\\d+")) {
      return "the last " + span;
    }
    return "each series' last " + (span.equals("1") ? "row" : span + " rows");
  }

  Chart chart() {
    List<Losses> bands =
        byStepsAhead.stream().map(band -> band.losses().within(all.losses())).toList();
    Chart chart =
        Chart.named("", "steps ahead", "mean loss", byStepsAhead.stream().map(Band::steps).toList())
            .line("forecast", Chart.column(bands, Losses::meanLoss));
    Losses.columns(bands).forEach(chart::reference);
    return chart;
  }
}
