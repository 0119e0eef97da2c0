package deco.flink.loop;

import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.BitSet;

/**
 * What agents want of the sources. The sets must not be modified.
 *
 * @param full agents that have enough samples waiting
 * @param starved agents whose lack of samples has held up the rounds for a moment
 * @param readsAllSplits whether that has lasted so long that every split should be read, in case
 *     one holds the missing samples
 * @param exhausted whether waiting samples have reached the buffer limit
 * @param readBefore a split is read, full agents or not, until its watermark reaches this time
 */
record Demand(
    BitSet full, BitSet starved, boolean readsAllSplits, boolean exhausted, long readBefore) {
  static final Demand NONE = new Demand(new BitSet(), new BitSet(), false, false, Long.MAX_VALUE);

  Demand plus(Demand other) {
    return new Demand(
        union(full, other.full),
        union(starved, other.starved),
        readsAllSplits || other.readsAllSplits,
        exhausted || other.exhausted,
        Math.min(readBefore, other.readBefore));
  }

  private static BitSet union(BitSet a, BitSet b) {
    BitSet both = (BitSet) a.clone();
    both.or(b);
    return both;
  }

  /**
   * Returns whether to stop reading a split that has carried samples for these agents, and has this
   * watermark.
   *
   * @param mayPassLimit whether a split that holds the next window back is read even at the limit
   */
  boolean holds(BitSet agents, long watermark, boolean mayPassLimit) {
    boolean isNeeded = watermark < readBefore;
    return agents.intersects(full)
        && !(exhausted
            ? isNeeded && mayPassLimit
            : isNeeded || readsAllSplits || agents.intersects(starved));
  }

  void write(DataOutput out) throws IOException {
    Binary.writeBytes(out, full.toByteArray());
    Binary.writeBytes(out, starved.toByteArray());
    out.writeBoolean(readsAllSplits);
    out.writeBoolean(exhausted);
    out.writeLong(readBefore);
  }

  static Demand read(DataInput in) throws IOException {
    return new Demand(
        BitSet.valueOf(Binary.readBytes(in)),
        BitSet.valueOf(Binary.readBytes(in)),
        in.readBoolean(),
        in.readBoolean(),
        in.readLong());
  }
}
