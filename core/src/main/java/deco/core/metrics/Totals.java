package deco.core.metrics;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;

/**
 * Sums from the start of a run, for one agent or for all.
 *
 * @param constantLoss the loss of the constant predictor on the same samples
 * @param errors samples put in the wrong one of two classes
 * @param bits payload sent, each message counted once
 */
public record Totals(
    long rounds, long samples, double loss, double constantLoss, long errors, long bits) {
  public static final Totals ZERO = new Totals(0, 0, 0, 0, 0, 0);

  /** Adds up agents' totals, in order. The rounds are those that all of them have played. */
  public static Totals sum(List<Totals> agents) {
    return agents.stream()
        .reduce(
            (a, b) ->
                new Totals(
                    Math.min(a.rounds, b.rounds),
                    a.samples + b.samples,
                    a.loss + b.loss,
                    a.constantLoss + b.constantLoss,
                    a.errors + b.errors,
                    a.bits + b.bits))
        .orElse(ZERO);
  }

  /** Returns what was added since the earlier totals. */
  public Totals since(Totals earlier) {
    return new Totals(
        rounds - earlier.rounds,
        samples - earlier.samples,
        loss - earlier.loss,
        constantLoss - earlier.constantLoss,
        errors - earlier.errors,
        bits - earlier.bits);
  }

  public double meanLoss() {
    return loss / Math.max(1, samples);
  }

  public double meanConstantLoss() {
    return constantLoss / Math.max(1, samples);
  }

  public double errorRate() {
    return (double) errors / Math.max(1, samples);
  }

  public void write(DataOutput out) throws IOException {
    out.writeLong(rounds);
    out.writeLong(samples);
    out.writeDouble(loss);
    out.writeDouble(constantLoss);
    out.writeLong(errors);
    out.writeLong(bits);
  }

  public static Totals read(DataInput in) throws IOException {
    return new Totals(
        in.readLong(),
        in.readLong(),
        in.readDouble(),
        in.readDouble(),
        in.readLong(),
        in.readLong());
  }
}
