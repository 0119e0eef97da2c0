package deco.core.learner;

import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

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
public record PeerEffects(double[] effects, double[] levels) {
  private static final double MOST_WEIGHT = 1e18;

  /** Returns whether an effect, in an agent's standard units, is one that a bet could have made. */
  static boolean isUsable(double weight) {
    return Math.abs(weight) < MOST_WEIGHT;
  }

  /** Returns whether the agents take a row's weight from here. */
  boolean isKept(int row) {
    return !Double.isNaN(effects[row]) && !Double.isNaN(levels[row]);
  }

  void write(DataOutput out) throws IOException {
    Binary.writeAll(out, effects, levels);
  }

  static PeerEffects read(DataInput in) throws IOException {
    return new PeerEffects(Binary.readDoubles(in), Binary.readDoubles(in));
  }
}
