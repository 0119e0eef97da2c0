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
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record SiteSums(
    int agents, long samples, SumTable table, double[] totals, ColumnMoments moments) {
  /** Returns the sums of one agent, which has learned from so many samples. */
  public static SiteSums of(PoolingLearner learner, long samples) {
    SparseRows rows = learner.sums();
    double[] totals = learner.totals();
    int outputs = totals.length / Stakes.TOTALS;
    SumTable table =
        new SumTable(
            Arrays.stream(rows.keys()).mapToInt(key -> (int) key + outputs).toArray(),
            rows.sums().toArray(double[][]::new),
            SumTable.whole(rows.scaling().get(0)));
    return new SiteSums(1, samples, table, totals, learner.moments().pooled());
  }

  /** Returns the sums of agents that have learned nothing. */
  public static SiteSums empty(int agents, int dense, int outputs) {
    return new SiteSums(
        agents,
        0,
        SumTable.EMPTY,
        new double[outputs * Stakes.TOTALS],
        ColumnMoments.empty(0, dense + 1));
  }

  public SiteSums plus(SiteSums other) {
    double[] sum = totals.clone();
    Vectors.add(sum, 1, other.totals);
    return new SiteSums(
        agents + other.agents,
        samples + other.samples,
        table.plus(1, other.table),
        sum,
        moments.plus(other.moments));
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
    out.writeInt(agents);
    out.writeLong(samples);
    table.write(out);
    Binary.writeDoubles(out, totals);
    moments.write(out);
  }

  public static SiteSums read(DataInput in) throws IOException {
    return new SiteSums(
        in.readInt(),
        in.readLong(),
        SumTable.read(in),
        Binary.readDoubles(in),
        ColumnMoments.read(in));
  }
}
