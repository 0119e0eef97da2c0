package deco.core.metrics;

import deco.core.Sample;
import deco.core.linear.LinearModel;
import deco.core.linear.ModelKind;
import deco.core.state.Binary;
import deco.core.state.RecordFormats;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** An agent's model, state and samples at the start of a round, for the {@link Evaluator}. */
public final class Observation implements Report {
  final int agent;
  private final long round;
  final LinearModel model;
  private final double[] state;
  final List<Sample> samples;

  public Observation(
      int agent, long round, LinearModel model, double[] state, List<Sample> samples) {
    this.agent = agent;
    this.round = round;
    this.model = model;
    this.state = state;
    this.samples = samples;
  }

  public long round() {
    return round;
  }

  public double[] state() {
    return state;
  }

  void write(DataOutput out) throws IOException {
    out.writeInt(agent);
    out.writeLong(round);
    ModelKind.write(out, model);
    Binary.writeDoubles(out, state);
    out.writeInt(samples.size());
    for (Sample sample : samples) {
      RecordFormats.writeSample(out, sample);
    }
  }

  static Observation read(DataInput in) throws IOException {
    Observation read =
        new Observation(
            in.readInt(),
            in.readLong(),
            ModelKind.read(in),
            Binary.readDoubles(in),
            new ArrayList<>());
    for (int left = Binary.readLength(in, Integer.MAX_VALUE); left > 0; left--) {
      read.samples.add(RecordFormats.readSample(in));
    }
    return read;
  }
}
