package deco.core.metrics;

import static java.util.Objects.requireNonNull;

import deco.core.engine.AgentModel;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * An agent's totals at some moment.
 *
 * @param milestone whether this is the end of a round at which every agent reports. Other reports
 *     are sent by the clock
 * @param outcomes comes with the model
 * @param learned what another job can start from, if that is asked for
 * @param previewed the samples that the model knows although they wait for their rounds
 */
@SuppressWarnings("ArrayRecordComponent") // It is never changed.
public record AgentReport(
    int agent,
    boolean milestone,
    Totals totals,
    @Nullable AgentModel model,
    @Nullable Outcomes outcomes,
    byte @Nullable [] learned,
    int previewed)
    implements Report {

  /** Makes a report of the totals alone. */
  public AgentReport(int agent, boolean milestone, Totals totals) {
    this(agent, milestone, totals, null, null, null, 0);
  }

  public AgentReport withPreviewed(int samples) {
    return new AgentReport(agent, milestone, totals, model, outcomes, learned, samples);
  }

  /** Milestones are four to each doubling of the rounds, so they are few however long a run is. */
  public static boolean isMilestone(long rounds) {
    return Long.numberOfLeadingZeros(rounds) + Long.numberOfTrailingZeros(rounds) >= Long.SIZE - 3;
  }

  /** Only reports without a model are saved, so the model's form has no version. */
  void write(DataOutput out) throws IOException {
    out.writeInt(agent);
    out.writeBoolean(milestone);
    totals.write(out);
    out.writeBoolean(model != null);
    if (model != null) {
      model.write(out);
      requireNonNull(outcomes).write(out);
      Binary.writeBytes(out, learned == null ? new byte[0] : learned);
      out.writeInt(previewed);
    }
  }

  static AgentReport read(DataInput in, int version) throws IOException {
    int agent = in.readInt();
    boolean milestone = in.readBoolean();
    Totals totals = Totals.read(in, version);
    AgentModel model = in.readBoolean() ? AgentModel.read(in) : null;
    Outcomes outcomes = model == null ? null : Outcomes.read(in, version);
    byte[] learned = model == null ? new byte[0] : Binary.readBytes(in, Integer.MAX_VALUE);
    return new AgentReport(
        agent,
        milestone,
        totals,
        model,
        outcomes,
        learned.length == 0 ? null : learned,
        model == null ? 0 : in.readInt());
  }
}
