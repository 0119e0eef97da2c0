package deco.core.learner;

import deco.core.betting.Vectors;
import deco.core.compression.BitReader;
import deco.core.compression.BitWriter;
import deco.core.features.FeatureMapping;
import deco.core.gossip.CodecWorkspace;
import deco.core.gossip.SharedVector;
import deco.core.gossip.SparseSums;
import deco.core.model.FeatureScaler;
import deco.core.model.StandardRow;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * The adaptive learner's weights in standard units. For each coordinate gossip keeps three sums: G
 * = −Σg, V = Σg² and the winnings R = −Σg·w. {@link Stakes} makes the weight from them.
 */
final class Bets {
  /** For each of the two stakes, the sum of its gains and of their squares. */
  static final int GAINS = 4;

  private static final double DIVERGED = 8;

  private final Stakes stakes;
  private final SharedVector gradients;
  private final SharedVector squares;
  private final SharedVector winnings;
  private final SharedVector gains;
  private final List<SharedVector> sums;
  private final BetParts dense;

  /** What other sites add to the sums, if there are any. */
  private PeerOffsets.@Nullable OfScore offsets;

  private double[][] offsetSums = new double[0][];
  private final double[] totals = new double[SiteSums.TOTALS];

  /** This agent's rows: how many, and the sum of ‖z‖², plain and weighted by rarity. */
  private final double[] rows = new double[3];

  Bets(double endowment, boolean classifies, CodecWorkspace columns, CodecWorkspace gainWorkspace) {
    stakes = new Stakes(endowment, classifies);
    gradients = new SharedVector(columns);
    squares = new SharedVector(columns);
    winnings = new SharedVector(columns);
    gains = new SharedVector(gainWorkspace);
    sums = List.of(gradients, squares, winnings, gains);
    dense = new BetParts(columns.scratch().length);
  }

  List<SharedVector> sums() {
    return sums;
  }

  double[] weights() {
    return dense.weights();
  }

  boolean hasRows() {
    return rows[0] > 0;
  }

  /**
   * Adds to the sums a row's gradient, which is {@code slope} times the row.
   *
   * @param others what the row's sparse features add
   */
  void settle(StandardRow row, double slope, SparseBets.Share others) {
    rows[0]++;
    double[] g = gradients.state();
    double[] v = squares.state();
    double[] r = winnings.state();
    double[] values = row.values();
    double norm = rows[1];
    double rareNorm = rows[2];
    double steady = 0;
    double rare = 0;
    // One loop, so that the four sums, each of which waits for its last term, overlap.
    for (int entry = 0; entry < row.size(); entry++) {
      int i = row.index(entry);
      double value = values[entry];
      double gradient = slope * value;
      g[i] -= gradient;
      v[i] += gradient * gradient;
      r[i] -= gradient * dense.weights()[i];
      norm += value * value;
      rareNorm += value * value * dense.rarity()[i];
      steady += dense.steady()[i] * value;
      rare += dense.rare()[i] * value;
    }
    rows[1] = norm + others.norm();
    rows[2] = rareNorm + others.rareNorm();
    gain(0, -slope * (steady + others.steady()));
    gain(1, -slope * (rare + others.rare()));
  }

  void send(BitWriter out, long messageSeed, double outwardWeight, boolean hasSquares) {
    gradients.send(out, messageSeed, outwardWeight);
    if (hasSquares) {
      squares.send(out, messageSeed, outwardWeight);
    }
    winnings.send(out, messageSeed, outwardWeight);
    gains.send(out, messageSeed, outwardWeight);
  }

  void receive(BitReader in, long messageSeed, double weight, boolean hasSquares) {
    gradients.receive(in, messageSeed, weight);
    if (hasSquares) {
      squares.receive(in, messageSeed, weight);
    }
    winnings.receive(in, messageSeed, weight);
    gains.receive(in, messageSeed, weight);
  }

  void mix(double gamma, boolean hasSquares) {
    gradients.mix(gamma);
    if (hasSquares) {
      squares.mix(gamma);
    }
    winnings.mix(gamma);
    gains.mix(gamma);
  }

  private void gain(int bet, double amount) {
    gains.state()[2 * bet] += amount;
    gains.state()[2 * bet + 1] += amount * amount;
  }

  /** Returns the gains and the totals of the rows as the stakes take them. */
  private double[] totalsWithOffsets() {
    System.arraycopy(gains.state(), 0, totals, 0, GAINS);
    System.arraycopy(rows, 0, totals, GAINS, rows.length);
    if (offsets != null) {
      Vectors.add(totals, 1, offsets.totals);
    }
    return totals;
  }

  /** Returns G, V or R as the bets take it. */
  private double[] withOffsets(SharedVector vector, int which) {
    double[] own = vector.state();
    if (offsets == null) {
      return own;
    }
    double[] sum = offsetSums[which];
    double[] offset = offsets.dense[which];
    for (int i = 0; i < own.length; i++) {
      sum[i] = own[i] + offset[i];
    }
    return sum;
  }

  void adopt(PeerOffsets.OfScore others) {
    offsetSums = offsets == null ? new double[SumTable.COLUMNS][weights().length] : offsetSums;
    offsets = others;
  }

  PeerOffsets.@Nullable OfScore offsets() {
    return offsets;
  }

  /** Returns the gains, and then the totals of the rows. */
  DoubleStream totals() {
    return DoubleStream.concat(Arrays.stream(gains.state()), Arrays.stream(rows));
  }

  /** Makes the weights of a round. Returns false if gossip has diverged. */
  boolean place(long round) {
    int intercept = weights().length - 1;
    double[] g = withOffsets(gradients, SparseSums.G);
    double[] v = withOffsets(squares, SparseSums.V);
    double[] r = withOffsets(winnings, SparseSums.R);
    stakes.set(totalsWithOffsets(), v[intercept]);
    stakes.betOnIntercept(g[intercept], v[intercept], r[intercept], dense, intercept);
    double reach = DIVERGED * FeatureScaler.CLIP * round;
    boolean isStable = Math.abs(gradients.state()[intercept]) <= reach;
    for (int i = 0; i < intercept; i++) {
      stakes.bet(g[i], v[i], r[i], dense, i);
      isStable &= Math.abs(gradients.state()[i]) <= reach;
    }
    return isStable;
  }

  /** Returns the stakes of the last {@link #place}. */
  Stakes stakes() {
    return stakes;
  }

  /** Returns G, V and R, then the gains, and then the totals of the rows. */
  List<double[]> learned() {
    return List.of(gradients.state(), squares.state(), winnings.state(), gains.state(), rows);
  }

  void startFrom(List<double[]> own, List<double[]> mean, FeatureMapping mapping, long round) {
    for (int i = 0; i < 3; i++) {
      sums.get(i)
          .start(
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
}
