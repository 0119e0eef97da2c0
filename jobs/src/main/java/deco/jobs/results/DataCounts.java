package deco.jobs.results;

import deco.core.input.Texts;
import deco.core.metrics.Totals;
import deco.core.metrics.Totals.Sum;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The rows that the forecaster took as no new samples, and the samples that it found unusual. */
public record DataCounts(
    long corrected, long repeated, long tooOld, long excluded, long unusual, long unusualFeatures) {
  static DataCounts of(Totals totals) {
    return new DataCounts(
        totals.count(Sum.CORRECTED),
        totals.count(Sum.REPEATED),
        totals.count(Sum.TOO_OLD),
        totals.count(Sum.EXCLUDED),
        totals.count(Sum.UNUSUAL),
        totals.count(Sum.UNUSUAL_FEATURES));
  }

  String revisedInWords() {
    return Stream.of(
            Map.entry(corrected, " corrected"),
            Map.entry(repeated, " repeated"),
            Map.entry(excluded, " excluded"),
            Map.entry(tooOld, " too old to count, and listed with the refused records"))
        .filter(count -> count.getKey() > 0)
        .map(count -> Texts.count(count.getKey()) + count.getValue())
        .collect(Collectors.joining(", "));
  }
}
