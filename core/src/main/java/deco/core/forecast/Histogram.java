package deco.core.forecast;

import deco.core.engine.Forecast;
import deco.core.engine.Range;
import java.util.Arrays;

/**
 * A forecast's distribution: its median, and the weight of each bin of {@link Errors} around it.
 *
 * @param unit what the bins' edges are multiples of
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Histogram(double median, double unit, double[] bins, Range range)
    implements Forecast.Distribution {
  @Override
  public double mean() {
    double sum = 0;
    double total = 0;
    for (int bin = 0; bin < bins.length; bin++) {
      // Errors thin out away from 0, so a bin's mean lies nearer to its inner edge.
      double inner = Errors.edge(bin) < 0 ? Errors.edge(bin + 1) : Errors.edge(bin);
      double middle = (Errors.edge(bin) + Errors.edge(bin + 1)) / 2;
      sum += bins[bin] * range.clamp(median + unit * (middle + (inner - middle) / 6));
      total += bins[bin];
    }
    return sum / total;
  }

  @Override
  public double quantile(double level) {
    double rest = level * Arrays.stream(bins).sum();
    int bin = 0;
    for (; bin < bins.length - 1 && rest > bins[bin]; bin++) {
      rest -= bins[bin];
    }
    double within = bins[bin] > 0 ? Math.min(1, rest / bins[bin]) : 0;
    double error = Errors.edge(bin) + within * (Errors.edge(bin + 1) - Errors.edge(bin));
    return range.clamp(median + unit * (error * (level - 0.5) > 0 ? error : 0));
  }
}
