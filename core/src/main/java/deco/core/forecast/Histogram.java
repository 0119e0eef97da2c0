package deco.core.forecast;

import deco.core.engine.Forecast;
import deco.core.engine.Range;
import java.util.Arrays;

/** A forecast's distribution: a guess, and the weight of each bin of {@link Errors} around it. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Histogram(Mixture.Guess guess, double[] bins, Range range) implements Forecast.Distribution {
  @Override
  public double mean() {
    double sum = 0;
    double total = 0;
    for (int bin = 0; bin < bins.length; bin++) {
      // Errors thin out away from 0, so a bin's mean lies nearer to its inner edge.
      double inner = Errors.edge(bin) < 0 ? Errors.edge(bin + 1) : Errors.edge(bin);
      double middle = (Errors.edge(bin) + Errors.edge(bin + 1)) / 2;
      sum += bins[bin] * at(middle + (inner - middle) / 6);
      total += bins[bin];
    }
    return range.clamp(
        guess.intermittence() * guess.mean() + (1 - guess.intermittence()) * sum / total);
  }

  private double at(double error) {
    return range.clamp(range.clamp(guess.median()) + guess.unit() * error);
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
    return at(error * (level - 0.5) > 0 ? error : 0);
  }

  @Override
  public boolean isUnusual(double label) {
    return guess.unit() > 0 && Math.abs(label - guess.median()) > 20 * guess.unit();
  }

  @Override
  public boolean hasUnusualFeature() {
    return false;
  }
}
