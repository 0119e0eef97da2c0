package deco.core.linear;

import deco.core.paper.Vectors;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a learner has learned, without what ties it to one graph or compressor.
 *
 * @param sums arrays that gossip averages, so that a new agent can start from their mean
 * @param scaling arrays that describe the agent's own rows
 * @param sparse the sums of the sparse features, for each score
 */
public record LearnedState(List<double[]> sums, List<double[]> scaling, List<SparseRows> sparse)
    implements Serializable {
  public LearnedState(List<double[]> sums, List<double[]> scaling) {
    this(sums, scaling, List.of());
  }

  /** Returns the mean of the sums, with one agent's scaling. */
  public static LearnedState mean(List<LearnedState> states, LearnedState scaledAs) {
    return new LearnedState(
        IntStream.range(0, scaledAs.sums.size())
            .mapToObj(i -> Vectors.mean(states.stream().map(state -> state.sums.get(i)).toList()))
            .toList(),
        scaledAs.scaling,
        IntStream.range(0, scaledAs.sparse.size())
            .mapToObj(
                i -> SparseRows.mean(states.stream().map(state -> state.sparse.get(i)).toList()))
            .toList());
  }

  public void write(DataOutput out) throws IOException {
    writeArrays(out, sums);
    writeArrays(out, scaling);
    out.writeInt(sparse.size());
    for (SparseRows rows : sparse) {
      Binary.writeDoubles(out, rows.keys());
      writeArrays(out, rows.sums());
      writeArrays(out, rows.scaling());
    }
  }

  private static void writeArrays(DataOutput out, List<double[]> arrays) throws IOException {
    out.writeInt(arrays.size());
    Binary.writeAll(out, arrays.toArray(new double[0][]));
  }

  public static LearnedState read(DataInput in) throws IOException {
    return new LearnedState(
        readArrays(in),
        readArrays(in),
        Binary.readList(
            in.readInt(),
            () -> new SparseRows(Binary.readDoubles(in), readArrays(in), readArrays(in))));
  }

  private static List<double[]> readArrays(DataInput in) throws IOException {
    return Binary.readList(in.readInt(), () -> Binary.readDoubles(in));
  }
}
