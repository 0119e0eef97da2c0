package deco.core.model;

import deco.core.Sample;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * All that an agent predicts with.
 *
 * @param shared its copy of the model that gossip shares
 * @param correction null if it does not track
 */
public record AgentModel(LinearModel shared, @Nullable Correction correction) {
  public double score(Sample sample) {
    double score = shared.score(sample);
    return correction == null ? score : correction.apply(score);
  }

  public void write(DataOutput out) throws IOException {
    ModelKind.write(out, shared);
    out.writeBoolean(correction != null);
    if (correction != null) {
      out.writeDouble(correction.slope());
      out.writeDouble(correction.offset());
    }
  }

  public static AgentModel read(DataInput in) throws IOException {
    return new AgentModel(
        ModelKind.read(in),
        in.readBoolean() ? new Correction(in.readDouble(), in.readDouble()) : null);
  }
}
