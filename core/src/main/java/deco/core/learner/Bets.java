package deco.core.learner;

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
import org.hipparchus.util.FastMath;
import org.jspecify.annotations.Nullable;

/**
 * The adaptive learner's weights in standard units. For each coordinate gossip keeps three sums: G
 * = −Σg, V = Σg² and the winnings R = −Σg·w. The weight is the sum of three bets:
 *
 * <ol>
 *   <li>A steady one, G/√V, which learns at the usual rate from the first round.
 *   <li>One on rare features, G/√V times their rarity less 1. Rarity is the square root of how much
 *       smaller V is than the intercept's. A rare feature has few rounds to learn in.
 *   <li>Coin betting with the coordinate's own winnings, R⁺·G/(V + |G|), which grows exponentially
 *       while it keeps winning, and so reaches a weight of any size.
 * </ol>
 *
 * <p>The first two have a stake each. It starts so that a typical row scores about ½, and is then
 * multiplied by exp(U/√Σu²), where U = Σu is what that bet has gained over all coordinates. So a
 * bet that overshoots shrinks and one that pays grows, and no rate needs tuning.
 */
final class Bets {
  /** For each of the two stakes, the sum of its gains and of their squares. */
  static final int GAINS = 4;

  private static final double FIRST_STAKE = 0.5;

  /** Scores of two classes span a few units, where a standardized label has a deviation of 1. */
  private static final double CLASS_UNIT = 2;

  /** Added to V: the square of a typical gradient, so that one sample does not make a whole bet. */
  private static final double PRIOR = 0.25;

  /**
   * The same for rare features: one such gradient after gossip has spread it over a dozen agents.
   */
  private static final double RARE_PRIOR = PRIOR / 12;

  private static final double MOST_RARITY = 10;
  private static final double STAKE_SPEED = 1.5;

  /** A stake stays within e to this power of its start, so that it can always recover. */
  private static final double MOST_LOG_STAKE = 4;

  /** Far above any useful bet, and low enough that winnings stay within a 32-bit float. */
  private static final double MOST_WINNINGS = 1e15;

  private static final double DIVERGED = 8;

  private final double endowment;
  private final double unit;
  private final SharedVector gradients;
  private final SharedVector squares;
  private final SharedVector winnings;
  private final SharedVector gains;
  private final List<SharedVector> sums;
  private final BetParts dense;

  /** What other sites add to the sums, if there are any. */
  private PeerOffsets.@Nullable OfScore offsets;

  private double[][] offsetSums = new double[0][];

  /** What the last {@link #place} found, and what a sparse feature's weight follows from. */
  private double featureStake;

  private double rareStake;
  private double commonest;

  /** This agent's rows: how many, and the sum of ‖z‖², plain and weighted by rarity. */
  private final double[] rows = new double[3];

  Bets(double endowment, boolean classifies, CodecWorkspace columns, CodecWorkspace gainWorkspace) {
    this.endowment = endowment;
    unit = classifies ? CLASS_UNIT : 1;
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

  private double stake(int bet) {
    double evidence =
        total(gains.state()[2 * bet], 2 * bet)
            / Math.sqrt(Math.abs(total(gains.state()[2 * bet + 1], 2 * bet + 1)) + 1);
    return endowment
        * unit
        * FIRST_STAKE
        * FastMath.exp(Math.max(-MOST_LOG_STAKE, Math.min(MOST_LOG_STAKE, STAKE_SPEED * evidence)));
  }

  private double typicalNorm(int bet) {
    return Math.sqrt(
        Math.max(1, total(rows[1 + bet], GAINS + 1 + bet) / Math.max(1, total(rows[0], GAINS))));
  }

  private double total(double own, int which) {
    return offsets == null ? own : own + offsets.totals[which];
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
    double steadyStake = stake(0);
    featureStake = steadyStake / typicalNorm(0);
    rareStake = stake(1) / typicalNorm(1);
    double[] g = withOffsets(gradients, SparseSums.G);
    double[] v = withOffsets(squares, SparseSums.V);
    double[] r = withOffsets(winnings, SparseSums.R);
    // Compression can leave a small V a little below zero.
    commonest = Math.sqrt(Math.abs(v[intercept]) + RARE_PRIOR);
    double reach = DIVERGED * FeatureScaler.CLIP * round;
    boolean isStable = true;
    for (int i = 0; i <= intercept; i++) {
      bet(i == intercept ? steadyStake : featureStake, g[i], Math.abs(v[i]), r[i], dense, i);
      isStable &= Math.abs(gradients.state()[i]) <= reach;
    }
    return isStable;
  }

  /** Bets on a sparse feature with this round's stakes. */
  void betOnSparse(double sum, double square, double won, BetParts parts, int i) {
    bet(featureStake, sum, Math.abs(square), won, parts, i);
  }

  private void bet(double stake, double sum, double square, double won, BetParts parts, int i) {
    double faint = 1 / Math.sqrt(square + RARE_PRIOR);
    double ratio = commonest * faint;
    double rarity = ratio < 1 ? 1 : ratio < MOST_RARITY ? ratio : MOST_RARITY;
    double steady = stake * sum / Math.sqrt(square + PRIOR);
    double rare = rareStake * (rarity - 1) * sum * faint;
    parts.rarity()[i] = rarity;
    parts.steady()[i] = steady;
    parts.rare()[i] = rare;
    parts.weights()[i] =
        steady
            + rare
            + (won > 0
                ? unit * Math.min(won, MOST_WINNINGS) * sum / (square + Math.abs(sum) + PRIOR)
                : 0);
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

  void writeStakes(DataOutput out) throws IOException {
    out.writeDouble(featureStake);
    out.writeDouble(rareStake);
    out.writeDouble(commonest);
  }

  void readStakes(DataInput in) throws IOException {
    featureStake = in.readDouble();
    rareStake = in.readDouble();
    commonest = in.readDouble();
  }

  void read(DataInput in) throws IOException {
    for (SharedVector sum : sums) {
      sum.read(in);
    }
    Binary.readAll(in, dense.steady(), dense.rare(), dense.rarity(), dense.weights(), rows);
  }
}
