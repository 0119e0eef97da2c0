package deco.core.engine;

import deco.core.Sample;
import deco.core.linear.FeatureMapping;
import deco.core.linear.LearnedState;
import deco.core.linear.Learner;
import deco.core.linear.Task;
import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import deco.core.state.Part;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;

/** A shared state that is a linear model alone. An engine that shares more may extend it. */
public class LinearState implements SharedState {
  private final Learner learner;
  private final int scores;

  public LinearState(Learner learner, Task task) {
    this.learner = learner;
    scores = task.outputs();
  }

  @Override
  public Learner linear() {
    return learner;
  }

  @Override
  public void learn(Sample row, long age, double share) {
    learner.learn(row, age, share, new double[scores]);
  }

  @Override
  public void send(BitWriter out, long messageSeed, long age) {
    learner.send(out, messageSeed);
  }

  @Override
  public void receive(int slot, BitReader in, long messageSeed, long age, int outputs) {
    learner.receive(slot, in, messageSeed, outputs);
  }

  @Override
  public void mix(double gamma, long age) {
    learner.mix(gamma);
  }

  @Override
  public boolean bet(long age) {
    return learner.bet(age);
  }

  @Override
  public List<Part> export() {
    return List.of();
  }

  @Override
  public List<LearnedState> furtherSums() {
    return List.of();
  }

  @Override
  public byte[] furtherParts() {
    return new byte[0];
  }

  @Override
  public void startFrom(LearnedAgent own, LearnedAgent mean, FeatureMapping mapping)
      throws IOException {
    learner.startFrom(own.state(), mean.state(), mapping, mean.rounds());
  }

  @Override
  public void write(DataOutput out) throws IOException {
    learner.write(out);
  }

  @Override
  public void read(DataInput in, int outputs) throws IOException {
    learner.read(in, outputs);
  }
}
