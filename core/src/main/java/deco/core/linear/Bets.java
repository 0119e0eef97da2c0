package deco.core.linear;

import deco.core.paper.CodecWorkspace;
import deco.core.paper.SharedVector;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The adaptive learner's weights in standard units. For each coordinate gossip keeps three sums: G
 * = −Σg, V = Σg² and the winnings R = −Σg·w. {@link Stakes} makes the weight from them.
 */
final class Bets {

  private static final double DIVERGED = 8;

  private final Stakes stakes;
  private final SharedVector gradients;

  private final SharedVector gains;
  private final SharedVector[] sums;
  private final SharedVector[] withoutSquares;
  private final Parts dense;

  /** The states of G, V and R. */
  private final double[][] own;

  private final Settlement ofDense = new Settlement();
  private final Settlement ofSparse = new Settlement();
  private final double[] totals = new double[Stakes.TOTALS];
  private WeightSource source = WeightSource.OWN;

  /** This agent's rows: how many, and the sum of ‖z‖², plain and weighted by rarity. */
  private final double[] rows = new double[3];

  Bets(Stakes stakes, CodecWorkspace columns, CodecWorkspace gainWorkspace) {
    this.stakes = stakes;
    gradients = new SharedVector(columns);
    SharedVector squares = new SharedVector(columns);
    SharedVector winnings = new SharedVector(columns);
    gains = new SharedVector(gainWorkspace);
    sums = new SharedVector[] {gradients, squares, winnings, gains};
    withoutSquares = new SharedVector[] {gradients, winnings, gains};
    own = new double[][] {gradients.state(), squares.state(), winnings.state()};
    dense = new Parts(columns.scratch().length);
  }

  WeightSource source() {
    return source;
  }

  void betFrom(WeightSource next) {
    source = next;
  }

  /** Returns where a row's sparse features are settled. */
  Settlement ofSparse() {
    return ofSparse;
  }

  double[] weights() {
    return dense.weights();
  }

  boolean hasRows() {
    return rows[0] > 0;
  }

  /** Adds the gradient of a row's dense features, once its sparse ones are settled. */
  void settle(StandardRow row, double slope) {
    ofDense.restart(rows[1], rows[2]);
    ofDense.settle(row, slope, dense, own);
    rows[0]++;
    rows[1] = ofDense.norm + ofSparse.norm;
    rows[2] = ofDense.rareNorm + ofSparse.rareNorm;
    gain(0, -slope * (ofDense.steady + ofSparse.steady));
    gain(1, -slope * (ofDense.rare + ofSparse.rare));
  }

  /** Returns the vectors that a message has, in its order. */
  SharedVector[] shared(boolean hasSquares) {
    return hasSquares ? sums : withoutSquares;
  }

  private void gain(int bet, double amount) {
    gains.state()[2 * bet] += amount;
    gains.state()[2 * bet + 1] += amount * amount;
  }

  /** Returns G, V and R by position, with zeros for exponents. */
  SparseRows sums() {
    int intercept = weights().length - 1;
    return new SparseRows(
        IntStream.rangeClosed(0, intercept)
            .mapToDouble(i -> i == intercept ? PoolingLearner.INTERCEPT : i)
            .toArray(),
        List.of(own),
        List.of(new double[intercept + 1]));
  }

  /** Returns the gains, and then the totals of the rows. */
  DoubleStream totals() {
    return DoubleStream.concat(Arrays.stream(gains.state()), Arrays.stream(rows));
  }

  /** Makes the weights of a round. Returns false if gossip has diverged. */
  boolean place(long round) {
    int intercept = weights().length - 1;
    System.arraycopy(gains.state(), 0, totals, 0, Stakes.GAINS);
    System.arraycopy(rows, 0, totals, Stakes.GAINS, rows.length);
    source.adjustTotals(totals);
    double[][] columns = source.denseSums(own);
    stakes.set(totals, columns[SparseSums.V][intercept]);
    stakes.bet(columns, intercept, dense);
    stakes.betOnIntercept(columns, intercept, dense);
    double reach = DIVERGED * FeatureScaler.CLIP * round;
    for (double sum : gradients.state()) {
      if (!(Math.abs(sum) <= reach)) {
        return false;
      }
    }
    return true;
  }

  /** Returns the stakes of the last {@link #place}. */
  Stakes stakes() {
    return stakes;
  }

  /** Returns G, V and R, then the gains, and then the totals of the rows. */
  List<double[]> learned() {
    return List.of(own[SparseSums.G], own[SparseSums.V], own[SparseSums.R], gains.state(), rows);
  }

  void startFrom(List<double[]> own, List<double[]> mean, FeatureMapping mapping, long round) {
    for (int i = 0; i < 3; i++) {
      sums[i].start(
          mapping.copy(own.get(i), new double[weights().length]),
          mapping.copy(mean.get(i), new double[weights().length]));
    }
    gains.start(own.get(3), mean.get(3));
    System.arraycopy(own.get(4), 0, rows, 0, rows.length);
    place(round);
  }

  void write(DataOutput out) throws IOException {
    for (SharedVector sum : sums) {
      sum.write(out);
    }
    Binary.writeAll(out, dense.steady(), dense.rare(), dense.rarity(), dense.weights(), rows);
  }

  void read(DataInput in) throws IOException {
    for (SharedVector sum : sums) {
      sum.read(in);
    }
    Binary.readAll(in, dense.steady(), dense.rare(), dense.rarity(), dense.weights(), rows);
  }

  /**
   * The bets on some coordinates: two of the three parts of each weight, the coordinate's rarity,
   * and the whole weight.
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Parts(double[] steady, double[] rare, double[] rarity, double[] weights) {
    Parts(int length) {
      this(new double[length], new double[length], new double[length], new double[length]);
      Arrays.fill(rarity, 1);
    }
  }
}
