package deco.core.learner;

import deco.core.Sample;
import deco.core.binary.Binary;
import deco.core.compression.BitReader;
import deco.core.compression.BitWriter;
import deco.core.gossip.SharedVector;
import deco.core.graph.Graph;
import deco.core.loss.Loss;
import deco.core.model.Frame;
import deco.core.model.LinearModel;
import deco.core.model.StandardRow;
import deco.core.model.StandardizedModel;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * An agent under the {@link AdaptiveRule}. A message is its bets' sums and, at times, its frame.
 */
final class AdaptiveLearner implements Learner {
  private final Loss loss;
  private final Graph graph;
  private final int agent;
  private final double outwardWeight;
  private final Bets bets;
  private final SharedFrame frame;
  private final StandardRow row;
  private final StandardizedModel model;
  private boolean sharesFrame = true;

  AdaptiveLearner(
      Loss loss, Graph graph, int agent, Bets bets, SharedFrame frame, StandardRow row) {
    this.loss = loss;
    this.graph = graph;
    this.agent = agent;
    this.outwardWeight = graph.outwardWeight(agent);
    this.bets = bets;
    this.frame = frame;
    this.row = row;
    model = new StandardizedModel(new double[frame.frame().scales().length], frame.frame());
    frame.refresh(loss.classifies());
  }

  @Override
  public LinearModel model() {
    return model;
  }

  @Override
  public double[] state() {
    return model.weights().clone();
  }

  @Override
  public double learn(Sample sample, long round, double share) {
    Frame units = frame.frame();
    units.standardize(sample, row);
    // Until the label has a scale, a gradient would say only how far its centre is off.
    if (units.knowsLabel()) {
      bets.settle(row, share * loss.slope(units.toLabel(row.dot(bets.weights())), sample.label()));
    }
    frame.observe(sample, loss.classifies() ? Double.NaN : sample.label());
    return units.toLabel(row.dot(model.weights()));
  }

  @Override
  public void send(BitWriter out, long nonce) {
    for (SharedVector sum : bets.sums()) {
      sum.send(out, nonce, outwardWeight);
    }
    if (sharesFrame) {
      frame.send(out, nonce);
    }
  }

  @Override
  public void receive(int slot, BitReader in, long nonce) {
    for (SharedVector sum : bets.sums()) {
      sum.receive(in, nonce, graph.weight(agent, slot));
    }
    if (sharesFrame) {
      frame.receive(slot, in, nonce);
    }
  }

  @Override
  public void mix(double gamma) {
    for (SharedVector sum : bets.sums()) {
      sum.mix(gamma);
    }
    if (sharesFrame) {
      frame.mix(gamma);
    }
  }

  /**
   * The model goes half way to the new bets. Those jump with the agent's own last sample, which
   * counts for far more than its share until gossip has spread it.
   */
  @Override
  public boolean bet(long round) {
    if (sharesFrame) {
      frame.refresh(loss.classifies());
    }
    sharesFrame = AdaptiveRule.sharesFrame(round);
    boolean isStable = bets.place(round);
    double[] weights = model.weights();
    double[] placed = bets.weights();
    double step = round == 1 ? 1 : 0.5;
    for (int i = 0; i < weights.length; i++) {
      weights[i] += step * (placed[i] - weights[i]);
    }
    return isStable;
  }

  @Override
  public void write(DataOutput out) throws IOException {
    out.writeBoolean(sharesFrame);
    Binary.writeAll(out, model.weights());
    bets.write(out);
    frame.write(out);
  }

  @Override
  public void read(DataInput in) throws IOException {
    sharesFrame = in.readBoolean();
    Binary.readAll(in, model.weights());
    bets.read(in);
    frame.read(in);
  }
}
