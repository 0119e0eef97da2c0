package deco.core.engine;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * Counts of the named series.
 *
 * @param kept those that are kept now
 * @param expired those that were dropped after {@code series-expiry}
 * @param unkeptSamples samples that got the shared model alone, since there was no room for their
 *     series
 * @param resets how often an expert of any series diverged and started afresh
 */
public record SeriesCounts(long kept, long expired, long unkeptSamples, long resets) {
  public static final SeriesCounts ZERO = new SeriesCounts(0, 0, 0, 0);

  public SeriesCounts plus(int sign, SeriesCounts other) {
    return new SeriesCounts(
        kept + sign * other.kept,
        expired + sign * other.expired,
        unkeptSamples + sign * other.unkeptSamples,
        resets + sign * other.resets);
  }

  public void write(DataOutput out) throws IOException {
    out.writeLong(kept);
    out.writeLong(expired);
    out.writeLong(unkeptSamples);
    out.writeLong(resets);
  }

  public static SeriesCounts read(DataInput in) throws IOException {
    return new SeriesCounts(in.readLong(), in.readLong(), in.readLong(), in.readLong());
  }
}
