package deco.core.metrics;

import deco.core.model.LinearModel;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * An agent's totals at some moment.
 *
 * @param milestone whether the moment is the end of a round at which every agent reports, and not
 *     just the present
 */
public record Tally(int agent, boolean milestone, Totals totals, @Nullable LinearModel model)
    implements Report {
  /** Milestones are four to each doubling of the rounds, so they are few however long a run is. */
  public static boolean isMilestone(long rounds) {
    return Long.numberOfLeadingZeros(rounds) + Long.numberOfTrailingZeros(rounds) >= Long.SIZE - 3;
  }

  void write(DataOutput out) throws IOException {
    out.writeInt(agent);
    out.writeBoolean(milestone);
    totals.write(out);
    out.writeBoolean(model != null);
    if (model != null) {
      LinearModel.write(out, model);
    }
  }

  static Tally read(DataInput in) throws IOException {
    return new Tally(
        in.readInt(),
        in.readBoolean(),
        Totals.read(in),
        in.readBoolean() ? LinearModel.read(in) : null);
  }
}
