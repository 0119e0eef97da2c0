package deco.cli.experiment;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.DoubleStream;

/** A mean over seeds, and the standard deviation about it. Each is NaN without enough values. */
record Spread(double mean, double deviation) {
  static Spread of(DoubleStream seeds) {
    double[] values = seeds.toArray();
    double mean = Arrays.stream(values).average().orElse(Double.NaN);
    double squares = Arrays.stream(values).map(value -> (value - mean) * (value - mean)).sum();
    return new Spread(mean, Math.sqrt(squares / (values.length - 1)));
  }

  String text() {
    if (Double.isNaN(mean)) {
      return "";
    }
    return String.format(Locale.ROOT, "%.4g", mean)
        + (Double.isNaN(deviation) ? "" : String.format(Locale.ROOT, " +- %.3g", deviation));
  }
}
