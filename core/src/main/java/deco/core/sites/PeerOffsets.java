package deco.core.sites;

import deco.core.linear.FeatureScaler;
import deco.core.linear.Moments;
import deco.core.linear.PoolingLearner;
import deco.core.linear.SlotIndex;
import deco.core.linear.SparseRow;
import deco.core.linear.SparseSums;
import deco.core.linear.Stakes;
import deco.core.linear.WeightSource;
import deco.core.paper.Vectors;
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

  /** The pooled sums follow, and then one of the other forms. */
  private static final int WITH_POOLED = 3;

  private final SumTable table;
  private final double[] totals;
  private final CommonScaler scaler;
  private final @Nullable PeerEffects effects;
  private final double[] pooled;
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
  PeerOffsets(
      SumTable table,
      double[] totals,
      CommonScaler scaler,
      @Nullable PeerEffects effects,
      double[] pooled) {
    this.pooled = pooled;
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
    learner.betFrom(scaler, output -> new Weights(output, learner), round);
  }

  /** Returns a feature's row, or −1. */
  private int find(int position, int output) {
    return index.find(SumTable.key(position, output, outputs));
  }

  /** Returns a row's kept effect, or NaN if the agents bet on it. */
  private double effect(int row) {
    return Double.isNaN(level(row)) || effects == null ? Double.NaN : effects.effects()[row];
  }

  /** Returns a row's level as in {@link PeerEffects}, or NaN if it has none. */
  private double level(int row) {
    return row < 0 || effects == null ? Double.NaN : effects.levels()[row];
  }

  /** Returns the peers' total of {@link SiteSums#pooled}. */
  public double[] pooled() {
    return pooled;
  }

  SumTable table() {
    return table;
  }

  @Nullable PeerEffects effects() {
    return effects;
  }

  public void write(DataOutput out) throws IOException {
    if (pooled.length > 0) {
      out.writeByte(WITH_POOLED);
      Binary.writeDoubles(out, pooled);
    }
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
    int first = in.readByte();
    double[] pooled = first == WITH_POOLED ? Binary.readDoubles(in) : new double[0];
    int form = first == WITH_POOLED ? in.readByte() : first;
    return form == 0
        ? null
        : new PeerOffsets(
            SumTable.read(in),
            Binary.readDoubles(in),
            new CommonScaler(
                new FeatureScaler(Binary.readDoubles(in), Binary.readDoubles(in)), in.readDouble()),
            form == WITH_EFFECTS ? PeerEffects.read(in) : null,
            pooled);
  }

  /**
   * One score's weights at an agent of a site. It bets with its own sums plus the offsets. For a
   * feature that it has never varied, it predicts with the {@link PeerEffects}.
   */
  private final class Weights implements WeightSource {
    /** No bet makes a larger weight. */
    private static final double MOST_WEIGHT = 1e18;

    private final int output;
    private final FeatureScaler ownScaler;
    private final Moments moments;
    private final double shareOfWinnings;
    private final double[] scoreTotals;
    private final double[][] denseSums;

    /** The offsets' row, or −1, for each dense feature and the intercept. */
    private final int[] denseRows;

    /** The dense features whose effects are kept. */
    private final int[] keptDense;

    /** The offsets' row, or −1, for each entry of the last sparse row. */
    private int[] sparseRows = new int[0];

    /** The sparse features with a kept effect that have been 1 in every row so far, ascending. */
    private int[] constant;

    Weights(int output, PoolingLearner learner) {
      this.output = output;
      ownScaler = learner.scaler();
      moments = learner.moments();
      shareOfWinnings = learner.shareOfWinnings();
      scoreTotals =
          Arrays.copyOfRange(totals, output * Stakes.TOTALS, (output + 1) * Stakes.TOTALS);
      constant = inEveryRow[output];
      int dense = ownScaler.scales().length - 1;
      denseSums = new double[SumTable.COLUMNS][dense + 1];
      denseRows = new int[dense + 1];
      Arrays.setAll(denseRows, i -> find(i == dense ? PoolingLearner.INTERCEPT : i, output));
      keptDense =
          IntStream.range(0, dense).filter(i -> !Double.isNaN(effect(denseRows[i]))).toArray();
    }

    private void addOffsets(double[][] own, int[] rows, int count, double[][] result) {
      for (int column = 0; column < SumTable.COLUMNS; column++) {
        double[] offset = table.sums()[column];
        double factor = column == SparseSums.R ? 1 / shareOfWinnings : 1;
        for (int i = 0; i < count; i++) {
          result[column][i] = own[column][i] + (rows[i] < 0 ? 0 : factor * offset[rows[i]]);
        }
      }
    }

    /** Returns a row's kept effect in standard units, or NaN if no bet could have made it. */
    private double keptWeight(int row, double scale) {
      double weight = effect(row) * scale / ownScaler.labelScale();
      return Math.abs(weight) < MOST_WEIGHT ? weight : Double.NaN;
    }

    @Override
    public double[][] denseSums(double[][] own) {
      addOffsets(own, denseRows, denseRows.length, denseSums);
      return denseSums;
    }

    @Override
    public void adjustTotals(double[] own) {
      Vectors.add(own, 1, scoreTotals);
    }

    /** The intercept makes up for the kept effects, so that the scores of the agent's rows stay. */
    @Override
    public double[] denseWeights(double[] bets) {
      double[] weights = keptDense.length == 0 ? bets : bets.clone();
      for (int column : keptDense) {
        double weight = keptWeight(denseRows[column], ownScaler.scales()[column]);
        if (moments.isConstant(column) && !Double.isNaN(weight)) {
          weights[weights.length - 1] +=
              (weights[column] - weight) * ownScaler.standard(column, moments.constant(column));
          weights[column] = weight;
        }
      }
      return weights;
    }

    /** The sites' scale of a feature comes before the agent's. */
    @Override
    public void adjustSums(SparseRow row) {
      if (sparseRows.length < row.size()) {
        sparseRows = new int[row.size()];
      }
      for (int entry = 0; entry < row.size(); entry++) {
        sparseRows[entry] = find(row.positions()[entry], output);
        if (sparseRows[entry] >= 0) {
          row.exponents()[entry] = table.exponents()[sparseRows[entry]];
        }
      }
      addOffsets(row.sums(), sparseRows, row.size(), row.sums());
    }

    @Override
    public void adjustWeights(SparseRow row) {
      for (int entry = 0; entry < row.size(); entry++) {
        if ((row.slots()[entry] < 0 && isUnseen(entry)) || isInEveryRow(row, entry)) {
          double weight = keptWeight(sparseRows[entry], 1);
          row.weights()[entry] = Double.isNaN(weight) ? row.weights()[entry] : (float) weight;
        }
      }
    }

    /** Returns whether an entry has a kept effect, and the site had not seen its feature. */
    private boolean isUnseen(int entry) {
      return level(sparseRows[entry]) == 0 && !Double.isNaN(effect(sparseRows[entry]));
    }

    private boolean isInEveryRow(SparseRow row, int entry) {
      return Arrays.binarySearch(constant, row.positions()[entry]) >= 0;
    }

    /**
     * A new site's offsets cannot yet name the features that are in every row, so those are taken
     * from the agent's first.
     */
    @Override
    public void observe(SparseRow row, boolean isFirst) {
      if (isFirst || constant.length > 0) {
        constant =
            IntStream.range(0, row.size())
                .filter(entry -> row.standard()[entry] == 1)
                .filter(entry -> (isFirst && isUnseen(entry)) || isInEveryRow(row, entry))
                .map(entry -> row.positions()[entry])
                .toArray();
      }
    }

    @Override
    public IntStream sparseFeatures() {
      return Arrays.stream(sparse[output]);
    }

    @Override
    public int[] constantFeatures() {
      return constant;
    }
  }
}
