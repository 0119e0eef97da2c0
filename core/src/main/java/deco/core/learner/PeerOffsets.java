package deco.core.learner;

import deco.core.betting.SlotIndex;
import deco.core.input.Limits;
import deco.core.model.FeatureScaler;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * What each agent of a site adds to its own sums when it bets, and the scaler that all sites share.
 * It is never changed.
 */
public final class PeerOffsets {
  private final SumTable table;
  private final double[] totals;
  private final double scaledRows;
  private final FeatureScaler scaler;
  private final OfScore[] scores;

  /** The offsets of one score, laid out for its {@link Bets}. */
  final class OfScore {
    /** G, V and R of the dense features and the intercept. */
    final double[][] dense = new double[SumTable.COLUMNS][scaler.scales().length];

    final double[] totals;
    private final SlotIndex index = new SlotIndex(Limits.SPARSE_DIMENSION);
    private int[] rows = new int[16];

    private OfScore(double[] totals) {
      this.totals = totals;
    }

    private void add(int position, int row) {
      int intercept = scaler.scales().length - 1;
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
  public PeerOffsets(SumTable table, double[] totals, FeatureScaler scaler, double scaledRows) {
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

  FeatureScaler scaler() {
    return scaler;
  }

  /** Returns how many rows the scaler rests on. */
  double rows() {
    return scaledRows;
  }

  public void write(DataOutput out) throws IOException {
    table.write(out);
    Binary.writeAll(out, totals, scaler.centres(), scaler.scales());
    out.writeDouble(scaledRows);
  }

  public static PeerOffsets read(DataInput in) throws IOException {
    return new PeerOffsets(
        SumTable.read(in),
        Binary.readDoubles(in),
        new FeatureScaler(Binary.readDoubles(in), Binary.readDoubles(in)),
        in.readDouble());
  }
}
