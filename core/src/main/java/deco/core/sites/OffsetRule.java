package deco.core.sites;

import deco.core.linear.SparseSums;
import deco.core.linear.Stakes;
import java.util.Arrays;
import java.util.Collection;

/**
 * Works out what a site's agents add to their sums, so that they bet with
 *
 * <pre>x = (T + Σ T_j)/M + (1 − N/M)⁺ · Σ ρ_j·(T − P_j)/N.</pre>
 *
 * <p>T is the total of this site's N agents' sums, T_j that of peer j, and P_j is what T was when j
 * was last heard. Each coordinate has its own M: the number of agents, each weighed by its V
 * against the largest. So a site that has just joined, has left, or never sees a feature does not
 * dilute what the others know.
 *
 * <p>The second term lets this site's new samples stand in for the peers' until those are heard
 * again, shared out by their V as ρ_j. With a plain mean of stale sums, every site would correct
 * the same error, and together they would overshoot.
 */
final class OffsetRule {
  private final int agents;

  // For each row, over the peers: Σ V_j, the largest V_j of one agent, Σ T_j, and Σ V_j·P_j.
  private final double[] evidence;
  private final double[] most;
  private final double[][] theirs;
  private final double[][] paired;

  private OffsetRule(int agents, int columns, int rows) {
    this.agents = agents;
    evidence = new double[rows];
    most = new double[rows];
    theirs = new double[columns][rows];
    paired = new double[columns][rows];
  }

  private void addPeer(int row, double square, int peerAgents) {
    evidence[row] += square;
    most[row] = Math.max(most[row], square / peerAgents);
  }

  private void add(int row, int column, double square, double total, double ownThen) {
    theirs[column][row] += total;
    paired[column][row] += square * ownThen;
  }

  /** Returns x less the mean of the site's own sums. */
  private double offset(int row, int column, double ownSquare, double own) {
    if (evidence[row] == 0) {
      return 0;
    }
    double all = (ownSquare + evidence[row]) / Math.max(most[row], ownSquare / agents);
    return (own + theirs[column][row]) / all
        + (Math.max(0, 1 - agents / all) * (own - paired[column][row] / evidence[row]) - own)
            / agents;
  }

  /** Returns the offsets of G, V and R, for the keys that some peer has. */
  static SumTable ofSums(SiteSums own, Collection<SiteMemory.Known> peers) {
    int[] keys =
        peers.stream()
            .map(peer -> peer.heard().sums().table().keys())
            .reduce(new int[0], SumTable::union);
    OffsetRule rule = new OffsetRule(own.agents(), SumTable.COLUMNS, keys.length);
    SumTable offsets = SumTable.withKeys(keys);
    for (SiteMemory.Known peer : peers) {
      SumTable table = peer.heard().sums().table();
      SumTable then = peer.own().table();
      int[] rows = offsets.rowsOf(table.keys());
      int[] rowsThen = then.rowsOf(table.keys());
      for (int i = 0; i < table.size(); i++) {
        double square = table.sums()[SparseSums.V][i];
        if (square / peer.heard().sums().agents() >= rule.most[rows[i]]) {
          offsets.exponents()[rows[i]] = table.exponents()[i];
        }
        rule.addPeer(rows[i], square, peer.heard().sums().agents());
        for (int column = 0; column < SumTable.COLUMNS; column++) {
          rule.add(rows[i], column, square, table.sums()[column][i], then.sum(rowsThen[i], column));
        }
      }
    }
    int[] ownRows = own.table().rowsOf(keys);
    for (int row = 0; row < keys.length; row++) {
      int mine = ownRows[row];
      double square = Math.max(0, own.table().sum(mine, SparseSums.V));
      if (square / own.agents() > rule.most[row]) {
        offsets.exponents()[row] = own.table().exponents()[mine];
      }
      for (int column = 0; column < SumTable.COLUMNS; column++) {
        offsets.sums()[column][row] =
            rule.offset(row, column, square, own.table().sum(mine, column));
      }
    }
    return offsets;
  }

  /**
   * Returns the offsets of the totals. The stakes' gains follow the rule, with the intercepts' V.
   * The rows' totals are only added up.
   */
  static double[] ofTotals(SiteSums own, Collection<SiteMemory.Known> peers) {
    double[] offsets = new double[own.totals().length];
    OffsetRule rule = new OffsetRule(own.agents(), offsets.length, 1);
    for (SiteMemory.Known peer : peers) {
      SiteSums sums = peer.heard().sums();
      rule.addPeer(0, sums.evidence(), sums.agents());
      for (int i = 0; i < offsets.length; i++) {
        rule.add(0, i, sums.evidence(), sums.totals()[i], peer.own().totals()[i]);
      }
    }
    Arrays.setAll(
        offsets,
        i ->
            i % Stakes.TOTALS < Stakes.GAINS
                ? rule.offset(0, i, own.evidence(), own.totals()[i])
                : rule.theirs[i][0] / own.agents());
    return offsets;
  }
}
