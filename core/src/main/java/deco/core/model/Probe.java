package deco.core.model;

import static java.util.Objects.requireNonNull;

import deco.core.Sample;
import deco.core.engine.Forecast;
import deco.core.engine.Forecaster;
import deco.core.engine.Forecasters;
import java.util.Arrays;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A row that was learned, put to its series' forecaster as if it were the next. Answers are in the
 * label's units: an amount, or the probability of the positive class, or that of each of many.
 */
final class Probe {
  private final Sample row;
  private final Forecaster forecaster;

  /** The row's entries that are not zero, without its label. */
  private final Sample nonZeros;

  private double @Nullable [] ofNonZeros;

  Probe(Forecasters forecasters, Sample learned) {
    Forecaster ofSeries = forecasters.of(learned);
    row =
        ofSeries
            .time()
            .timeAhead(1)
            .map(
                next ->
                    learned
                        .withTime(next.toInstant().toEpochMilli())
                        .withUtcOffset(next.getOffset().getTotalSeconds()))
            .orElse(learned);
    forecaster = ofSeries.withoutRow(row);
    int[] indices = new int[row.values().length];
    double[] values = new double[indices.length];
    int size = 0;
    for (int entry = 0; entry < indices.length; entry++) {
      indices[size] = row.indices() == null ? entry : row.indices()[entry];
      values[size] = row.values()[entry];
      size += values[size] == 0 ? 0 : 1;
    }
    nonZeros = question(Arrays.copyOf(indices, size), Arrays.copyOf(values, size));
  }

  private Sample question(int[] indices, double[] values) {
    return Sample.sparse(row.agent(), indices, values, Double.NaN)
        .withTime(row.time())
        .withUtcOffset(row.utcOffset());
  }

  /** Returns the values that are not zero, in the order of their {@link #positions}. */
  double[] values() {
    return nonZeros.values();
  }

  /** Returns the positions whose values are not zero, in order. */
  int[] positions() {
    return requireNonNull(nonZeros.indices());
  }

  /** Returns the answer of a changed forecaster. */
  double[] answer(UnaryOperator<Forecaster> change) {
    return answer(change.apply(forecaster), row);
  }

  /** Returns the answer for the row with other values at some positions. */
  double[] answer(Map<Integer, Double> values) {
    Sample question = nonZeros;
    for (Map.Entry<Integer, Double> entry : values.entrySet()) {
      question = with(question, entry.getKey(), entry.getValue());
    }
    return answer(forecaster, question);
  }

  /** Returns the answer for the row with another value at one position. */
  double[] answer(int position, double value) {
    if (value != 0 || Arrays.binarySearch(positions(), position) >= 0) {
      return answer(forecaster, with(nonZeros, position, value));
    }
    // Most words are absent from a row, so this is asked many times.
    if (ofNonZeros == null) {
      ofNonZeros = answer(forecaster, nonZeros);
    }
    return ofNonZeros.clone();
  }

  private double[] answer(Forecaster asked, Sample question) {
    Forecast forecast = asked.forecast(question, 1);
    return forecast.task().outputs() == 1
        ? new double[] {forecast.prediction()}
        : forecast.probabilities().stream().mapToDouble(Double::doubleValue).toArray();
  }

  private Sample with(Sample sparse, int position, double value) {
    int[] indices = requireNonNull(sparse.indices());
    int found = Arrays.binarySearch(indices, position);
    int before = found < 0 ? -found - 1 : found;
    int after = indices.length - (found < 0 ? before : found + 1);
    int size = before + (value == 0 ? 0 : 1) + after;
    int[] positions = Arrays.copyOf(indices, size);
    double[] values = Arrays.copyOf(sparse.values(), size);
    if (value != 0) {
      positions[before] = position;
      values[before] = value;
    }
    System.arraycopy(indices, indices.length - after, positions, size - after, after);
    System.arraycopy(sparse.values(), indices.length - after, values, size - after, after);
    return question(positions, values);
  }
}
