package deco.core.sites;

import deco.core.linear.FeatureScaler;
import deco.core.linear.SparseSums;
import deco.core.linear.Stakes;
import deco.core.plan.Network;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collection;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The effects of the features that peers vary, by the rows of a site's offsets. It is never
 * changed.
 *
 * <p>A weight follows from its sums, the stakes and the scaler. A site's own samples keep moving
 * the last two, and cannot correct the weight of a feature that they never vary. For such a feature
 * the agents predict with its effect as it was when a peer that varies it last had new samples.
 *
 * @param effects the change of the score, in the label's units, for one unit of a dense feature or
 *     one standard unit of a sparse one; NaN if no peer varies the feature
 * @param levels NaN if this site varies the feature, 1 if it is sparse and in all of the site's
 *     rows, and otherwise 0
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record PeerEffects(double[] effects, double[] levels) {

  /**
   * A sparse feature is in every row if its V and G are the intercept's, to within these shares of
   * that V and its root. Sums are rounded, and are gathered while gossip is under way.
   */
  private static final double SAME_SQUARES = 0.02;

  private static final double SAME_GRADIENTS = 0.1;

  /**
   * Returns the effects for new offsets of the sums and totals, or null if no peer varies a
   * feature. Those of the offsets {@code before} stay, but for the features that are varied by a
   * peer in {@code news}.
   */
  static @Nullable PeerEffects of(
      Network network,
      SumTable table,
      double[] totals,
      FeatureScaler scaler,
      SiteSums own,
      @Nullable PeerOffsets before,
      Collection<SiteSums> news) {
    int[] keys = table.keys();
    double[] effects = new double[keys.length];
    Arrays.fill(effects, Double.NaN);
    PeerEffects earlier = before == null ? null : before.effects();
    if (before != null && earlier != null) {
      int[] rows = before.table().rowsOf(keys);
      Arrays.setAll(effects, row -> rows[row] < 0 ? Double.NaN : earlier.effects()[rows[row]]);
    }
    boolean[] isNew = new boolean[keys.length];
    for (SiteSums peer : news) {
      double[] levels = levels(peer, keys);
      for (int row = 0; row < keys.length; row++) {
        isNew[row] |= keys[row] >= own.outputs() && Double.isNaN(levels[row]);
      }
    }
    IntToDoubleFunction now = ofRows(network, table, totals, scaler, own);
    Arrays.setAll(effects, row -> isNew[row] ? now.applyAsDouble(row) : effects[row]);
    return Arrays.stream(effects).allMatch(Double::isNaN)
        ? null
        : new PeerEffects(effects, levels(own, keys));
  }

  /** Returns a site's {@link #levels} for some keys. */
  private static double[] levels(SiteSums site, int[] keys) {
    int outputs = site.outputs();
    int dense = site.moments().columns() - 1;
    int[] rows = site.table().rowsOf(keys);
    double[] g = site.table().sums()[SparseSums.G];
    double[] v = site.table().sums()[SparseSums.V];
    int[] intercepts = new int[outputs];
    Arrays.setAll(intercepts, output -> Arrays.binarySearch(site.table().keys(), output));
    double[] levels = new double[keys.length];
    for (int i = 0; i < keys.length; i++) {
      int position = keys[i] / outputs - 1;
      int row = rows[i];
      int intercept = intercepts[keys[i] % outputs];
      if (position < dense) {
        levels[i] = position < 0 || site.moments().varies(position) ? Double.NaN : 0;
      } else if (row >= 0 && v[row] != 0) {
        boolean isInEveryRow =
            intercept >= 0
                && Math.abs(v[row] - v[intercept]) <= SAME_SQUARES * v[intercept]
                && Math.abs(g[row] - g[intercept]) <= SAME_GRADIENTS * Math.sqrt(v[intercept]);
        levels[i] = isInEveryRow ? 1 : Double.NaN;
      }
    }
    return levels;
  }

  /** Returns each row's effect, as an agent with the mean of the site's sums would bet. */
  private static IntToDoubleFunction ofRows(
      Network network, SumTable table, double[] offsetTotals, FeatureScaler scaler, SiteSums own) {
    int[] ownRows = own.table().rowsOf(table.keys());
    double[][] sums = new double[SumTable.COLUMNS][];
    for (int column = 0; column < sums.length; column++) {
      sums[column] = table.sums()[column].clone();
      for (int row = 0; row < table.size(); row++) {
        sums[column][row] += own.table().sum(ownRows[row], column) / own.agents();
      }
    }
    int outputs = own.outputs();
    boolean classifies = network.schema().loss().classifies();
    Stakes[] stakes = new Stakes[outputs];
    for (int output = 0; output < outputs; output++) {
      double[] totals = new double[Stakes.TOTALS];
      for (int i = 0, at = output * totals.length; i < totals.length; i++, at++) {
        totals[i] = offsetTotals[at] + own.totals()[at] / own.agents();
      }
      int intercept = Arrays.binarySearch(table.keys(), output);
      stakes[output] = network.pipeline().stakeRule().stakesOfShares(classifies);
      stakes[output].set(totals, intercept < 0 ? 0 : sums[SparseSums.V][intercept]);
    }
    int label = scaler.scales().length - 1;
    double labelScale = classifies ? 1 : scaler.scales()[label];

    return row -> {
      int position = table.keys()[row] / outputs - 1;
      double[][] ofRow = {
        {sums[SparseSums.G][row]}, {sums[SparseSums.V][row]}, {sums[SparseSums.R][row]}
      };
      double effect =
          stakes[table.keys()[row] % outputs].weights(ofRow)[0]
              * labelScale
              / (position < label ? scaler.scales()[position] : 1);
      return labelScale > 0 && Double.isFinite(effect) ? effect : Double.NaN;
    };
  }

  void write(DataOutput out) throws IOException {
    Binary.writeAll(out, effects, levels);
  }

  static PeerEffects read(DataInput in) throws IOException {
    return new PeerEffects(Binary.readDoubles(in), Binary.readDoubles(in));
  }
}
