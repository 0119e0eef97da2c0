package deco.cli.experiment;

import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * What one run of a grid gave. A measure that does not apply is NaN.
 *
 * @param cause why it has no results, or empty if it has
 * @param meetsConditions whether the paper's theorem covers it
 */
record Outcome(
    long seed, String cause, boolean meetsConditions, double samplesPerSecond, List<Point> curve) {
  /** The totals at a milestone. */
  record Point(
      long round,
      double networkRegret,
      double regretBound,
      double meanLoss,
      double disagreement,
      long payloadBits) {}

  static Outcome failed(long seed, String cause) {
    return new Outcome(seed, cause, false, Double.NaN, List.of());
  }

  Outcome withRate(double rate) {
    return new Outcome(seed, cause, meetsConditions, rate, curve);
  }

  boolean isDone() {
    return cause.isEmpty();
  }

  Point end() {
    return curve.get(curve.size() - 1);
  }

  /** Returns a measure at the end of those runs that are done. */
  static Spread atEnd(List<Outcome> seeds, ToDoubleFunction<Point> measure) {
    return Spread.of(seeds.stream().filter(Outcome::isDone).map(Outcome::end).mapToDouble(measure));
  }
}
