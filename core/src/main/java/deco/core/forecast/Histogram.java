package deco.core.forecast;

import deco.core.engine.Forecast;
import deco.core.engine.Range;

/**
 * A forecast's distribution: a guess, and the weight of each bin of {@link Errors} around it.
 *
 * @param unit the amount that the guess counts as 1
 */
record Histogram(SeriesModel.Result result, double unit, Range range)
    implements Forecast.Distribution {
  @Override
  public double mean() {
    float[] bins = result.bins();
    double sum = 0;
    double total = 0;
    for (int bin = 0; bin < bins.length; bin++) {
      // Errors thin out away from 0, so a bin's mean lies nearer to its inner edge.
      double inner = Errors.edge(bin) < 0 ? Errors.edge(bin + 1) : Errors.edge(bin);
      double middle = (Errors.edge(bin) + Errors.edge(bin + 1)) / 2;
      sum += bins[bin] * at(middle + (inner - middle) / 6);
      total += bins[bin];
    }
    Mixture.Guess guess = result.guess();
    return range.clamp(
        guess.intermittence() * unit * guess.mean() + (1 - guess.intermittence()) * sum / total);
  }

  private double at(double error) {
    Mixture.Guess guess = result.guess();
    return range.clamp(range.clamp(unit * guess.median()) + unit * guess.error() * error);
  }

  @Override
  public double quantile(double level) {
    if (level == 0.5) {
      return at(0);
    }
    float[] bins = result.bins();
    double rest = 0;
    for (float weight : bins) {
      rest += level * weight;
    }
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
    return Math.abs(label - at(0)) > unit * result.guess().mostError();
  }

  @Override
  public boolean hasUnusualFeature() {
    return result.hasUnusualFeature();
  }
}
