package deco.jobs.results;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import deco.core.engine.SeriesCounts;
import deco.core.input.Texts;
import deco.core.metrics.Progress;
import deco.core.metrics.Totals;
import deco.core.plan.ExpertChoice;
import deco.core.plan.Network;
import deco.core.plan.RoundMode;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The fields that a line of metrics, a status and the summary have in common. Null where one does
 * not apply.
 *
 * @param aloneLoss the loss without the widest sharing, if the job also learns that way
 * @param aloneMeans who would have been alone: the "site" or each "agent"
 */
public record Measures(
    @JsonUnwrapped Losses losses,
    @Nullable Double aloneLoss,
    @Nullable String aloneMeans,
    @Nullable Double sharingGain,
    @Nullable Double coverage,
    @Nullable Long late,
    @Nullable Long awaitingLabels,
    @Nullable Long expired,
    @Nullable NamedSeries series,
    @Nullable DataCounts data,
    @JsonUnwrapped ErrorRates errorRates,
    @Nullable Double networkLoss,
    @Nullable Double disagreement,
    long payloadBits) {
  /** A smaller gain or cost would be shown as 0.0%. */
  private static final double LEAST_SHOWN = 0.0005;

  /** How often the learner and the last label had the wrong class. */
  public record ErrorRates(@Nullable Double errorRate, @Nullable Double lastLabelErrorRate) {
    static final ErrorRates NONE = new ErrorRates(null, null);

    static ErrorRates of(Network network, Totals totals) {
      return network.loss().classifies()
          ? new ErrorRates(totals.errorRate(), Losses.measured(totals.lastLabelErrorRate()))
          : NONE;
    }
  }

  /** A job's {@link SeriesCounts}. */
  public record NamedSeries(long kept, long expired, long samplesPastLimit, long expertResets) {
    static @Nullable NamedSeries of(SeriesCounts counts) {
      return counts.equals(SeriesCounts.ZERO)
          ? null
          : new NamedSeries(
              counts.kept(), counts.expired(), counts.unkeptSamples(), counts.resets());
    }

    String inWords() {
      return Stream.of(
              Map.entry(kept, " kept by name"),
              Map.entry(expired, " expired"),
              Map.entry(samplesPastLimit, " samples past the limit"))
          .filter(count -> count.getKey() > 0)
          .map(count -> Texts.count(count.getKey()) + count.getValue())
          .collect(Collectors.joining(", "));
    }

    String resetsInWords() {
      return expertResets == 1 ? "once" : Texts.count(expertResets) + " times";
    }
  }

  static Measures of(Network network, Progress progress) {
    Totals totals = progress.totals();
    Double alone = network.measuresSharing() ? Losses.measured(totals.meanAloneLoss()) : null;
    String whoIsAlone = network.hosting().isSite() ? "site" : "agent";
    boolean waitsForLabels = network.time().labelWait() > 0;
    return new Measures(
        Losses.of(network, totals),
        alone,
        alone == null ? null : whoIsAlone,
        alone != null && alone > 0 ? 1 - totals.meanLoss() / alone : null,
        Losses.measured(totals.coverage()),
        network.roundKind() == RoundMode.Kind.TIME ? totals.late() : null,
        waitsForLabels ? totals.awaiting() : null,
        waitsForLabels ? totals.expired() : null,
        NamedSeries.of(totals.series()),
        ExpertChoice.isForecaster(network.settings()) ? DataCounts.of(totals) : null,
        ErrorRates.of(network, totals),
        network.evaluates() ? progress.networkLoss() : null,
        network.evaluates() ? progress.disagreement() : null,
        totals.bits());
  }

  /** Says what sharing has gained, if that was measured. */
  @Nullable String sharing() {
    if (sharingGain == null || aloneLoss == null) {
      return null;
    }
    String amount =
        String.format(
            Locale.ROOT,
            "%.1f%% %s loss than",
            100 * Math.abs(sharingGain),
            sharingGain > 0 ? "less" : "more");
    return (Math.abs(sharingGain) < LEAST_SHOWN ? "about the same loss as" : amount)
        + ("site".equals(aloneMeans)
            ? " this site would have had without its peers ("
            : " the agents would have had each alone (")
        + Texts.number(aloneLoss)
        + " on the same samples)";
  }

  static String limitWarning(SeriesCounts counts) {
    return "An agent has no room for more series; the job keeps "
        + Texts.count(counts.kept())
        + ". The rows of further ones are predicted and learned by the shared model alone. To keep"
        + " more, raise --series-limit or the heap, or shorten --series-expiry.";
  }
}
