package deco.core.agent;

import deco.core.learner.LearnedState;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.Serializable;

/**
 * What one agent has learned, in the form that another job can take over.
 *
 * @param rounds those that its state rests on, in this job and in any before
 * @param samples those that it has learned in this job
 * @param baselines the saved form of its baselines; empty for an agent that is new
 * @param corrector the saved form of its tracking; empty if it has none
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared or changed.
record LearnedAgent(
    long rounds, long samples, LearnedState state, byte[] baselines, byte[] corrector)
    implements Serializable {
  void write(DataOutput out) throws IOException {
    out.writeLong(rounds);
    out.writeLong(samples);
    state.write(out);
    Binary.writeBytes(out, baselines);
    Binary.writeBytes(out, corrector);
  }

  static LearnedAgent read(DataInput in) throws IOException {
    return new LearnedAgent(
        in.readLong(),
        in.readLong(),
        LearnedState.read(in),
        Binary.readBytes(in),
        Binary.readBytes(in));
  }
}
