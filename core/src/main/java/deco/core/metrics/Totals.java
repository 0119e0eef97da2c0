package deco.core.metrics;

import deco.core.Sample;
import deco.core.engine.SeriesCounts;
import deco.core.paper.Vectors;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sums from the start of a run, for one agent or for all. It is never changed.
 *
 * @param sums one for each {@link Sum}
 * @param time the event time of the last sample, or {@link Sample#NO_TIME}; of several agents, the
 *     latest
 */
@SuppressWarnings("ArrayRecordComponent") // It is compared by its content.
public record Totals(long rounds, double[] sums, SeriesCounts series, long time) {
  /**
   * What is summed, in the saved order, with the format version that added it. Losses are weighted.
   * What is not a count is NaN if the run began with a version before 3 that did not measure it.
   */
  public enum Sum {
    SAMPLES(1, true),
    LOSS(1, false),
    CONSTANT_LOSS(1, false),
    /** Samples put in the wrong class. */
    ERRORS(1, true),
    /** Payload sent, each message counted once. */
    BITS(1, true),
    WEIGHT(2, false),
    LAST_LABEL_LOSS(2, false),
    /** Samples that were learned in another round than that of their time. */
    LATE(2, true),
    /** Records that wait for their labels now. */
    AWAITING(2, true),
    /** Records whose wait for a label ran out. */
    EXPIRED(2, true),
    /** Records that were predicted without a label. */
    UNLABELLED(2, true),
    /** Samples whose point of the season had an earlier label. */
    SEASONAL(3, true),
    /** The loss of repeating that label, or else the last one. */
    SEASONAL_LOSS(3, false),
    /** Samples of another class than the one before. */
    LAST_LABEL_ERRORS(3, false),
    /** Samples that had an interval. */
    INTERVALS(3, true),
    /** Those of them whose label lay in it. */
    COVERED(3, true),
    /** The loss of the predictions without the widest sharing. */
    ALONE_LOSS(3, false),
    /** Rows that were no new samples, by their {@link deco.core.engine.Revision}. */
    CORRECTED(4, true),
    REPEATED(4, true),
    TOO_OLD(4, true),
    EXCLUDED(4, true),
    /** Samples whose label was unusual. */
    UNUSUAL(4, true),
    UNUSUAL_LOSS(4, false),
    /** Samples that had an unusual feature. */
    UNUSUAL_FEATURES(4, true),
    /** Samples that were judged, and those of the two unusual kinds. These sums fade with time. */
    RECENT(4, false),
    RECENT_UNUSUAL(4, false),
    RECENT_UNUSUAL_FEATURES(4, false);

    private final int version;
    private final boolean isCount;

    Sum(int version, boolean isCount) {
      this.version = version;
      this.isCount = isCount;
    }

    @SuppressWarnings("EnumOrdinal") // The sums are kept in this order.
    int place() {
      return ordinal();
    }
  }

  public static final Totals ZERO =
      new Totals(0, new double[Sum.values().length], SeriesCounts.ZERO, Sample.NO_TIME);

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
    double[] both = sums.clone();
    Vectors.add(both, sign, other.sums);
    return new Totals(
        newRounds,
        both,
        series.plus(sign, other.series),
        sign > 0 ? Math.max(time, other.time) : time);
  }

  public double get(Sum sum) {
    return sums[sum.place()];
  }

  public long count(Sum sum) {
    return (long) sums[sum.place()];
  }

  public long samples() {
    return count(Sum.SAMPLES);
  }

  public long bits() {
    return count(Sum.BITS);
  }

  public long late() {
    return count(Sum.LATE);
  }

  public long awaiting() {
    return count(Sum.AWAITING);
  }

  public long expired() {
    return count(Sum.EXPIRED);
  }

  public long unlabelled() {
    return count(Sum.UNLABELLED);
  }

  private double mean(Sum loss) {
    double weight = sums[Sum.WEIGHT.place()];
    return weight > 0 ? sums[loss.place()] / weight : sums[loss.place()];
  }

  public double meanLoss() {
    return mean(Sum.LOSS);
  }

  public double meanConstantLoss() {
    return mean(Sum.CONSTANT_LOSS);
  }

  public double meanLastLabelLoss() {
    return mean(Sum.LAST_LABEL_LOSS);
  }

  /** Returns the mean loss of repeating the season, or NaN if no sample had one. */
  public double meanSeasonalLoss() {
    return count(Sum.SEASONAL) > 0 ? mean(Sum.SEASONAL_LOSS) : Double.NaN;
  }

  /** Returns the mean loss without peers at a site, and otherwise without gossip. */
  public double meanAloneLoss() {
    return mean(Sum.ALONE_LOSS);
  }

  public double errorRate() {
    return sums[Sum.ERRORS.place()] / Math.max(1, samples());
  }

  public double lastLabelErrorRate() {
    return sums[Sum.LAST_LABEL_ERRORS.place()] / Math.max(1, samples());
  }

  /** Returns the share of intervals that held their label, or NaN if there were none. */
  public double coverage() {
    return (double) count(Sum.COVERED) / count(Sum.INTERVALS);
  }

  public void write(DataOutput out) throws IOException {
    out.writeLong(rounds);
    for (Sum sum : Sum.values()) {
      out.writeLong(sum.isCount ? count(sum) : Double.doubleToLongBits(sums[sum.place()]));
    }
    series.write(out);
    out.writeLong(time);
  }

  public static Totals read(DataInput in, int version) throws IOException {
    long rounds = in.readLong();
    double[] sums = ZERO.sums.clone();
    for (Sum sum : Sum.values()) {
      double samples = sums[Sum.SAMPLES.place()];
      if (sum.version <= version) {
        sums[sum.place()] = sum.isCount ? (double) in.readLong() : in.readDouble();
      } else if (!sum.isCount && sum.version <= 3 && samples > 0) {
        sums[sum.place()] = sum == Sum.WEIGHT ? samples : Double.NaN;
      }
    }
    return version < 3
        ? new Totals(rounds, sums, SeriesCounts.ZERO, Sample.NO_TIME)
        : new Totals(rounds, sums, SeriesCounts.read(in), in.readLong());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Totals that
        && rounds == that.rounds
        && Arrays.equals(sums, that.sums)
        && series.equals(that.series)
        && time == that.time;
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(sums);
  }
}
