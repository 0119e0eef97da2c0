package deco.core.linear;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.hipparchus.util.FastMath;

/**
 * One round's stakes, and the rule that makes a weight from them and from the sums of {@link Bets}.
 * The weight is the sum of three bets:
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
public final class Stakes {
  /**
   * A score's totals start with, for each of the two stakes, the sum of its gains and of their
   * squares.
   */
  public static final int GAINS = 4;

  /** They end with the number of rows, and the sum of ‖z‖², plain and weighted by rarity. */
  public static final int TOTALS = GAINS + 3;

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

  private final double endowment;
  private final double unit;
  private final double shareOfWinnings;
  private final double winningsUnit;
  private double interceptStake;
  private double featureStake;
  private double rareStake;
  private double commonest;

  Stakes(double endowment, boolean classifies, double shareOfWinnings) {
    this.endowment = endowment;
    unit = classifies ? CLASS_UNIT : 1;
    this.shareOfWinnings = shareOfWinnings;
    winningsUnit = shareOfWinnings * unit;
  }

  double shareOfWinnings() {
    return shareOfWinnings;
  }

  /** Takes one score's totals and its intercept's V. */
  public void set(double[] totals, double interceptSquare) {
    interceptStake = stake(totals, 0);
    featureStake = interceptStake / typicalNorm(totals, 0);
    rareStake = stake(totals, 1) / typicalNorm(totals, 1);
    // Compression can leave a small V a little below zero.
    commonest = Math.sqrt(Math.abs(interceptSquare) + RARE_PRIOR);
  }

  private double stake(double[] totals, int bet) {
    double evidence = totals[2 * bet] / Math.sqrt(Math.abs(totals[2 * bet + 1]) + 1);
    return endowment
        * unit
        * FIRST_STAKE
        * FastMath.exp(Math.max(-MOST_LOG_STAKE, Math.min(MOST_LOG_STAKE, STAKE_SPEED * evidence)));
  }

  private static double typicalNorm(double[] totals, int bet) {
    return Math.sqrt(Math.max(1, totals[GAINS + 1 + bet] / Math.max(1, totals[GAINS])));
  }

  /** Writes the bets on the first so many features, given their G, V and R. */
  void bet(double[][] sums, int count, Bets.Parts parts) {
    double[] g = sums[SparseSums.G];
    double[] v = sums[SparseSums.V];
    double[] r = sums[SparseSums.R];
    for (int i = 0; i < count; i++) {
      bet(featureStake, g[i], Math.abs(v[i]), r[i], parts, i);
    }
  }

  /** Returns the weights of some features, given their G, V and R. */
  public double[] weights(double[][] sums) {
    Bets.Parts parts = new Bets.Parts(sums[SparseSums.G].length);
    bet(sums, parts.weights().length, parts);
    return parts.weights();
  }

  private void bet(double stake, double sum, double square, double won, Bets.Parts parts, int i) {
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
                ? winningsUnit
                    * Math.min(won, MOST_WINNINGS)
                    * sum
                    / (square + Math.abs(sum) + PRIOR)
                : 0);
  }

  void betOnIntercept(double[][] sums, int i, Bets.Parts parts) {
    bet(
        interceptStake,
        sums[SparseSums.G][i],
        Math.abs(sums[SparseSums.V][i]),
        sums[SparseSums.R][i],
        parts,
        i);
  }

  /** Writes what a sparse feature's weight follows from. */
  void write(DataOutput out) throws IOException {
    out.writeDouble(featureStake);
    out.writeDouble(rareStake);
    out.writeDouble(commonest);
  }

  void read(DataInput in) throws IOException {
    featureStake = in.readDouble();
    rareStake = in.readDouble();
    commonest = in.readDouble();
  }
}
