package deco.core.sites;

import deco.core.linear.FeatureScaler;
import deco.core.linear.Moments;
import deco.core.linear.PoolingLearner;
import deco.core.linear.SparseRow;
import deco.core.linear.SparseSums;
import deco.core.linear.WeightSource;
import deco.core.paper.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One score's weights at an agent of a site. It bets with its own sums plus the {@link
 * PeerOffsets}. For a feature that it has never varied, it predicts with the {@link PeerEffects}.
 */
final class PeerWeights implements WeightSource {
  /** No bet makes a larger weight. */
  private static final double MOST_WEIGHT = 1e18;

  private final PeerOffsets offsets;
  private final int output;
  private final FeatureScaler scaler;
  private final Moments moments;
  private final double shareOfWinnings;
  private final double[] totals;
  private final double[][] denseSums;

  /** The offsets' row, or −1, for each dense feature and the intercept. */
  private final int[] denseRows;

  /** The dense features whose effects are kept. */
  private final int[] keptDense;

  /** The offsets' row, or −1, for each entry of the last sparse row. */
  private int[] sparseRows = new int[0];

  /** The sparse features with a kept effect that have been 1 in every row so far, ascending. */
  private int[] inEveryRow;

  PeerWeights(PeerOffsets offsets, int output, PoolingLearner learner) {
    this.offsets = offsets;
    this.output = output;
    scaler = learner.scaler();
    moments = learner.moments();
    shareOfWinnings = learner.shareOfWinnings();
    totals = offsets.totals(output);
    inEveryRow = offsets.inEveryRow(output);
    int dense = scaler.scales().length - 1;
    denseSums = new double[SumTable.COLUMNS][dense + 1];
    denseRows = new int[dense + 1];
    Arrays.setAll(denseRows, i -> offsets.find(i == dense ? PoolingLearner.INTERCEPT : i, output));
    keptDense =
        IntStream.range(0, dense)
            .filter(i -> !Double.isNaN(offsets.effect(denseRows[i])))
            .toArray();
  }

  private void addOffsets(double[][] own, int[] rows, int count, double[][] result) {
    for (int column = 0; column < SumTable.COLUMNS; column++) {
      double[] offset = offsets.table().sums()[column];
      double factor = column == SparseSums.R ? 1 / shareOfWinnings : 1;
      for (int i = 0; i < count; i++) {
        result[column][i] = own[column][i] + (rows[i] < 0 ? 0 : factor * offset[rows[i]]);
      }
    }
  }

  /** Returns a row's kept effect in standard units, or NaN if no bet could have made it. */
  private double keptWeight(int row, double scale) {
    double weight = offsets.effect(row) * scale / scaler.labelScale();
    return Math.abs(weight) < MOST_WEIGHT ? weight : Double.NaN;
  }

  @Override
  public double[][] denseSums(double[][] own) {
    addOffsets(own, denseRows, denseRows.length, denseSums);
    return denseSums;
  }

  @Override
  public void adjustTotals(double[] own) {
    Vectors.add(own, 1, totals);
  }

  /** The intercept makes up for the kept effects, so that the scores of the agent's rows stay. */
  @Override
  public double[] denseWeights(double[] bets) {
    double[] weights = keptDense.length == 0 ? bets : bets.clone();
    for (int column : keptDense) {
      double weight = keptWeight(denseRows[column], scaler.scales()[column]);
      if (moments.isConstant(column) && !Double.isNaN(weight)) {
        weights[weights.length - 1] +=
            (weights[column] - weight) * scaler.standard(column, moments.constant(column));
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
      sparseRows[entry] = offsets.find(row.positions()[entry], output);
      if (sparseRows[entry] >= 0) {
        row.exponents()[entry] = offsets.table().exponents()[sparseRows[entry]];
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
    return offsets.level(sparseRows[entry]) == 0
        && !Double.isNaN(offsets.effect(sparseRows[entry]));
  }

  private boolean isInEveryRow(SparseRow row, int entry) {
    return Arrays.binarySearch(inEveryRow, row.positions()[entry]) >= 0;
  }

  /**
   * A new site's offsets cannot yet name the features that are in every row, so those are taken
   * from the agent's first.
   */
  @Override
  public void observe(SparseRow row, boolean isFirst) {
    if (isFirst || inEveryRow.length > 0) {
      inEveryRow =
          IntStream.range(0, row.size())
              .filter(entry -> row.standard()[entry] == 1)
              .filter(entry -> (isFirst && isUnseen(entry)) || isInEveryRow(row, entry))
              .map(entry -> row.positions()[entry])
              .toArray();
    }
  }

  @Override
  public IntStream sparseFeatures() {
    return Arrays.stream(offsets.sparse(output));
  }

  @Override
  public int[] constantFeatures() {
    return inEveryRow;
  }
}
