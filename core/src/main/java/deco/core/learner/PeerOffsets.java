package deco.core.learner;

import deco.core.betting.SlotIndex;
import deco.core.input.Limits;
import deco.core.model.FeatureScaler;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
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
  private final double scaledRows;
  private final FeatureScaler scaler;
  private final @Nullable PeerEffects effects;
  private final OfScore[] scores;

  /** A feature and its effect, as in {@link PeerEffects}. */
  record Kept(int position, double effect) {}

  /** The offsets of one score, laid out for its {@link Bets}. */
  final class OfScore {
    /** G, V and R of the dense features and the intercept. */
    final double[][] dense = new double[SumTable.COLUMNS][scaler.scales().length];

    final double[] totals;

    /** The dense features whose effects are kept, and the sparse ones that are in every row. */
    final List<Kept> keptDense = new ArrayList<>();

    final List<Kept> keptInEveryRow = new ArrayList<>();
    private final SlotIndex index = new SlotIndex(Limits.SPARSE_DIMENSION);
    private int[] rows = new int[16];

    private OfScore(double[] totals) {
      this.totals = totals;
    }

    private void add(int position, int row) {
      int intercept = scaler.scales().length - 1;
      if (effects != null && effects.isKept(row)) {
        if (position < intercept) {
          keptDense.add(new Kept(position, effects.effects()[row]));
        } else if (effects.levels()[row] > 0) {
          keptInEveryRow.add(new Kept(position, effects.effects()[row]));
        }
      }
      if (position < intercept) {
        for (int column = 0; column < SumTable.COLUMNS; column++) {
          dense[column][position == SumTable.INTERCEPT ? intercept : position] =
              table.sums()[column][row];
        }
        return;
      }
      int slot = index.add(position);
      rows = slot < rows.length ? rows : Arrays.copyOf(rows, 2 * slot);
      rows[slot] = row;
    }

    /** Returns the row of a sparse feature, or −1. */
    int find(int position) {
      int slot = index.find(position);
      return slot < 0 ? -1 : rows[slot];
    }

    double sum(int row, int column) {
      return row < 0 ? 0 : table.sums()[column][row];
    }

    /** Returns the kept effect of a sparse feature that the site had not seen, or NaN. */
    double effectOfUnseen(int row) {
      return row >= 0 && effects != null && effects.levels()[row] == 0
          ? effects.effects()[row]
          : Double.NaN;
    }

    int exponent(int row) {
      return table.exponents()[row];
    }

    IntStream sparsePositions() {
      return IntStream.range(0, index.size()).map(index::coordinate);
    }
  }

  /**
   * {@code totals} are laid out as in {@link SiteSums}, and the scaler rests on {@code scaledRows}
   * rows.
   */
  public PeerOffsets(
      SumTable table,
      double[] totals,
      FeatureScaler scaler,
      double scaledRows,
      @Nullable PeerEffects effects) {
    this.effects = effects;
    this.table = table;
    this.totals = totals;
    this.scaler = scaler;
    this.scaledRows = scaledRows;
    scores = new OfScore[totals.length / SiteSums.TOTALS];
    for (int output = 0; output < scores.length; output++) {
      scores[output] =
          new OfScore(
              Arrays.copyOfRange(totals, output * SiteSums.TOTALS, (output + 1) * SiteSums.TOTALS));
    }
    for (int row = 0; row < table.size(); row++) {
      scores[table.keys()[row] % scores.length].add(table.keys()[row] / scores.length - 1, row);
    }
  }

  OfScore of(int output) {
    return scores[output];
  }

  SumTable table() {
    return table;
  }

  @Nullable PeerEffects effects() {
    return effects;
  }

  FeatureScaler scaler() {
    return scaler;
  }

  /** Returns how many rows the scaler rests on. */
  double rows() {
    return scaledRows;
  }

  public void write(DataOutput out) throws IOException {
    out.writeByte(effects == null ? PLAIN : WITH_EFFECTS);
    table.write(out);
    Binary.writeAll(out, totals, scaler.centres(), scaler.scales());
    out.writeDouble(scaledRows);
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
            new FeatureScaler(Binary.readDoubles(in), Binary.readDoubles(in)),
            in.readDouble(),
            form == WITH_EFFECTS ? PeerEffects.read(in) : null);
  }
}
