package deco.core.learner;

import deco.core.betting.Vectors;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a learner has learned, without what ties it to one graph or compressor.
 *
 * @param sums arrays that gossip averages, so that a new agent can start from their mean
 * @param scaling arrays that describe the agent's own rows
 */
public record LearnedState(List<double[]> sums, List<double[]> scaling) implements Serializable {
  /** Returns the mean of the sums, with one agent's scaling. */
  public static LearnedState mean(List<LearnedState> states, LearnedState scaledAs) {
    return new LearnedState(
        IntStream.range(0, scaledAs.sums.size())
            .mapToObj(i -> Vectors.mean(states.stream().map(state -> state.sums.get(i)).toList()))
            .toList(),
        scaledAs.scaling);
  }

  public void write(DataOutput out) throws IOException {
    for (List<double[]> arrays : List.of(sums, scaling)) {
      out.writeInt(arrays.size());
      Binary.writeAll(out, arrays.toArray(new double[0][]));
    }
  }

  public static LearnedState read(DataInput in) throws IOException {
    return new LearnedState(readArrays(in), readArrays(in));
  }

  private static List<double[]> readArrays(DataInput in) throws IOException {
    List<double[]> arrays = new ArrayList<>();
    for (int left = Binary.readLength(in, Byte.MAX_VALUE); left > 0; left--) {
      arrays.add(Binary.readDoubles(in));
    }
    return arrays;
  }
}
