package deco.core.sites;

import deco.core.linear.FeatureScaler;
import deco.core.linear.PoolingLearner;
import deco.core.linear.SlotIndex;
import deco.core.linear.Stakes;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What each agent of a site adds to its own sums when it bets, and the scaler that all sites share.
 * It is never changed.
 */
public final class PeerOffsets {
  // The first byte of saved offsets.
  private static final int PLAIN = 1;
  private static final int WITH_EFFECTS = 2;

  private final SumTable table;
  private final double[] totals;
  private final CommonScaler scaler;
  private final @Nullable PeerEffects effects;
  private final int outputs;

  /** Finds a key's row. */
  private final SlotIndex index = new SlotIndex(Integer.MAX_VALUE);

  /**
   * For each score, the positions of the sparse features, and of those with a kept effect that are
   * in every row.
   */
  private final int[][] sparse;

  private final int[][] inEveryRow;

  /** {@code totals} are laid out as in {@link SiteSums}. */
  PeerOffsets(SumTable table, double[] totals, CommonScaler scaler, @Nullable PeerEffects effects) {
    this.effects = effects;
    this.table = table;
    this.totals = totals;
    this.scaler = scaler;
    outputs = totals.length / Stakes.TOTALS;
    Arrays.stream(table.keys()).forEach(index::add);
    sparse = sparsePositions(row -> true);
    inEveryRow = sparsePositions(row -> !Double.isNaN(effect(row)) && level(row) > 0);
  }

  private int[][] sparsePositions(IntPredicate ofRow) {
    List<IntStream.Builder> positions = Stream.generate(IntStream::builder).limit(outputs).toList();
    for (int row = 0; row < table.size(); row++) {
      int position = table.keys()[row] / outputs - 1;
      if (position >= scaler.target().scales().length - 1 && ofRow.test(row)) {
        positions.get(table.keys()[row] % outputs).add(position);
      }
    }
    return positions.stream().map(one -> one.build().toArray()).toArray(int[][]::new);
  }

  /** Makes an agent bet with these offsets from now on. */
  public void applyTo(PoolingLearner learner, long round) {
    learner.betFrom(scaler, output -> new PeerWeights(this, output, learner), round);
  }

  /** Returns a feature's row, or −1. */
  int find(int position, int output) {
    return index.find(SumTable.key(position, output, outputs));
  }

  /** Returns a row's kept effect, or NaN if the agents bet on it. */
  double effect(int row) {
    return Double.isNaN(level(row)) || effects == null ? Double.NaN : effects.effects()[row];
  }

  /** Returns a row's level as in {@link PeerEffects}, or NaN if it has none. */
  double level(int row) {
    return row < 0 || effects == null ? Double.NaN : effects.levels()[row];
  }

  int[] sparse(int output) {
    return sparse[output];
  }

  int[] inEveryRow(int output) {
    return inEveryRow[output];
  }

  double[] totals(int output) {
    return Arrays.copyOfRange(totals, output * Stakes.TOTALS, (output + 1) * Stakes.TOTALS);
  }

  SumTable table() {
    return table;
  }

  @Nullable PeerEffects effects() {
    return effects;
  }

  public void write(DataOutput out) throws IOException {
    out.writeByte(effects == null ? PLAIN : WITH_EFFECTS);
    table.write(out);
    Binary.writeAll(out, totals, scaler.target().centres(), scaler.target().scales());
    out.writeDouble(scaler.rows());
    if (effects != null) {
      effects.write(out);
    }
  }

  /** Reads offsets, or a zero byte for none. */
  public static @Nullable PeerOffsets read(DataInput in) throws IOException {
    int form = in.readByte();
    return form == 0
        ? null
        : new PeerOffsets(
            SumTable.read(in),
            Binary.readDoubles(in),
            new CommonScaler(
                new FeatureScaler(Binary.readDoubles(in), Binary.readDoubles(in)), in.readDouble()),
            form == WITH_EFFECTS ? PeerEffects.read(in) : null);
  }
}
