package deco.core.sites;

import deco.core.linear.ColumnMoments;
import deco.core.linear.PoolingLearner;
import deco.core.linear.SparseRows;
import deco.core.linear.SparseSums;
import deco.core.linear.Stakes;
import deco.core.paper.Vectors;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * What some agents of one site have learned from their own samples, added up over those agents. It
 * is never changed.
 *
 * @param totals for each score, the stakes' four gains and then the three totals of the rows
 * @param pooled the engine's further sums; empty if it has none, or for no agents
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record SiteSums(
    int agents,
    long samples,
    SumTable table,
    double[] totals,
    ColumnMoments moments,
    double[] pooled) {
  /** Starts the saved form that has pooled sums. The first form starts with the agents. */
  private static final int WITH_POOLED = -2;

  /** Returns the sums of one agent, which has learned from so many samples. */
  public static SiteSums of(PoolingLearner learner, double[] pooled, long samples) {
    SparseRows rows = learner.sums();
    double[] totals = learner.totals();
    int outputs = totals.length / Stakes.TOTALS;
    SumTable table =
        new SumTable(
            Arrays.stream(rows.keys()).mapToInt(key -> (int) key + outputs).toArray(),
            rows.sums().toArray(double[][]::new),
            SumTable.whole(rows.scaling().get(0)));
    return new SiteSums(1, samples, table, totals, learner.moments().pooled(), pooled);
  }

  /** Returns the sums of agents that have learned nothing. */
  public static SiteSums empty(int agents, int dense, int outputs) {
    return new SiteSums(
        agents,
        0,
        SumTable.EMPTY,
        new double[outputs * Stakes.TOTALS],
        ColumnMoments.empty(0, dense + 1),
        new double[0]);
  }

  public SiteSums plus(SiteSums other) {
    double[] sum = totals.clone();
    Vectors.add(sum, 1, other.totals);
    return new SiteSums(
        agents + other.agents,
        samples + other.samples,
        table.plus(1, other.table),
        sum,
        moments.plus(other.moments),
        plus(pooled, other.pooled));
  }

  /** Adds pooled sums to a total, which is empty before the first. */
  static double[] plus(double[] total, double[] pooled) {
    double[] sum = Arrays.copyOf(total, Math.max(total.length, pooled.length));
    Vectors.add(sum, 1, Arrays.copyOf(pooled, sum.length));
    return sum;
  }

  public int outputs() {
    return totals.length / Stakes.TOTALS;
  }

  /** Returns how much the sums rest on: the intercepts' V. */
  public double evidence() {
    return IntStream.range(0, Math.min(outputs(), table.size()))
        .filter(row -> table.keys()[row] < outputs())
        .mapToDouble(row -> Math.max(0, table.sums()[SparseSums.V][row]))
        .sum();
  }

  public void write(DataOutput out) throws IOException {
    if (pooled.length > 0) {
      out.writeInt(WITH_POOLED);
      Binary.writeDoubles(out, pooled);
    }
    out.writeInt(agents);
    out.writeLong(samples);
    table.write(out);
    Binary.writeDoubles(out, totals);
    moments.write(out);
  }

  public static SiteSums read(DataInput in) throws IOException {
    int first = in.readInt();
    double[] pooled = first == WITH_POOLED ? Binary.readDoubles(in) : new double[0];
    return new SiteSums(
        first == WITH_POOLED ? in.readInt() : first,
        in.readLong(),
        SumTable.read(in),
        Binary.readDoubles(in),
        ColumnMoments.read(in),
        pooled);
  }
}
