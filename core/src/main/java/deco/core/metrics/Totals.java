package deco.core.metrics;

import deco.core.Sample;
import deco.core.engine.SeriesCounts;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;

/**
 * Sums from the start of a run, for one agent or for all.
 *
 * @param losses the weighted sums of the losses
 * @param errors samples put in the wrong one of two classes
 * @param bits payload sent, each message counted once
 * @param late samples that were learned in another round than that of their time
 * @param awaiting records that wait for their labels now
 * @param expired records whose wait for a label ran out
 * @param unlabelled records that were predicted without a label
 * @param time the event time of the last sample, or {@link Sample#NO_TIME}; of several agents, the
 *     latest
 */
public record Totals(
    long rounds,
    long samples,
    Losses losses,
    long errors,
    long bits,
    long late,
    long awaiting,
    long expired,
    long unlabelled,
    Comparisons comparisons,
    SeriesCounts series,
    long time) {
  public static final Totals ZERO =
      new Totals(
          0,
          0,
          new Losses(0, 0, 0, 0),
          0,
          0,
          0,
          0,
          0,
          0,
          Comparisons.ZERO,
          SeriesCounts.ZERO,
          Sample.NO_TIME);

  /**
   * The losses of the learner and of the baselines on the same samples.
   *
   * @param weight the sum of the samples' weights
   * @param lastLabel NaN if the run began with a release that did not measure it
   */
  public record Losses(double weight, double learner, double constant, double lastLabel) {
    private Losses plus(int sign, Losses other) {
      return new Losses(
          weight + sign * other.weight,
          learner + sign * other.learner,
          constant + sign * other.constant,
          lastLabel + sign * other.lastLabel);
    }
  }

  /** Adds up agents' totals, in order. The rounds are those that all of them have played. */
  public static Totals sum(List<Totals> agents) {
    return agents.stream()
        .reduce((a, b) -> a.plus(Math.min(a.rounds, b.rounds), 1, b))
        .orElse(ZERO);
  }

  /** Returns what was added since the earlier totals. */
  public Totals since(Totals earlier) {
    return plus(rounds - earlier.rounds, -1, earlier);
  }

  private Totals plus(long newRounds, int sign, Totals other) {
    return new Totals(
        newRounds,
        samples + sign * other.samples,
        losses.plus(sign, other.losses),
        errors + sign * other.errors,
        bits + sign * other.bits,
        late + sign * other.late,
        awaiting + sign * other.awaiting,
        expired + sign * other.expired,
        unlabelled + sign * other.unlabelled,
        comparisons.plus(sign, other.comparisons),
        series.plus(sign, other.series),
        sign > 0 ? Math.max(time, other.time) : time);
  }

  public double meanLoss() {
    return mean(losses.learner);
  }

  public double meanConstantLoss() {
    return mean(losses.constant);
  }

  public double meanLastLabelLoss() {
    return mean(losses.lastLabel);
  }

  /** Returns the mean loss of repeating the season, or NaN if no sample had one. */
  public double meanSeasonalLoss() {
    return comparisons.seasonal() > 0 ? mean(comparisons.seasonalLoss()) : Double.NaN;
  }

  /**
   * Returns the mean loss without the widest sharing: without peers at a site, and otherwise
   * without gossip.
   */
  public double meanAloneLoss() {
    return mean(comparisons.aloneLoss());
  }

  /**
   * Returns how often the last class was not the next, or NaN if that was not counted from the
   * start.
   */
  public double lastLabelErrorRate() {
    return comparisons.lastLabelErrors() / Math.max(1, samples);
  }

  /** Returns the share of intervals that held their label, or NaN if there were none. */
  public double coverage() {
    return (double) comparisons.covered() / comparisons.intervals();
  }

  private double mean(double sum) {
    return losses.weight > 0 ? sum / losses.weight : sum;
  }

  public double errorRate() {
    return (double) errors / Math.max(1, samples);
  }

  public void write(DataOutput out) throws IOException {
    out.writeLong(rounds);
    out.writeLong(samples);
    out.writeDouble(losses.learner);
    out.writeDouble(losses.constant);
    out.writeLong(errors);
    out.writeLong(bits);
    out.writeDouble(losses.weight);
    out.writeDouble(losses.lastLabel);
    out.writeLong(late);
    out.writeLong(awaiting);
    out.writeLong(expired);
    out.writeLong(unlabelled);
    comparisons.write(out);
    series.write(out);
    out.writeLong(time);
  }

  public static Totals read(DataInput in, int version) throws IOException {
    long rounds = in.readLong();
    long samples = in.readLong();
    double learner = in.readDouble();
    double constant = in.readDouble();
    long errors = in.readLong();
    long bits = in.readLong();
    if (version == 1) {
      return new Totals(
          rounds,
          samples,
          new Losses((double) samples, learner, constant, samples == 0 ? 0 : Double.NaN),
          errors,
          bits,
          0,
          0,
          0,
          0,
          Comparisons.unmeasured(samples),
          SeriesCounts.ZERO,
          Sample.NO_TIME);
    }
    return new Totals(
        rounds,
        samples,
        new Losses(in.readDouble(), learner, constant, in.readDouble()),
        errors,
        bits,
        in.readLong(),
        in.readLong(),
        in.readLong(),
        in.readLong(),
        version < 3 ? Comparisons.unmeasured(samples) : Comparisons.read(in),
        version < 3 ? SeriesCounts.ZERO : SeriesCounts.read(in),
        version < 3 ? Sample.NO_TIME : in.readLong());
  }
}
