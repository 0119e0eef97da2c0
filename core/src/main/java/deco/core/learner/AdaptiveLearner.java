package deco.core.learner;

import deco.core.Sample;
import deco.core.compression.BitReader;
import deco.core.compression.BitWriter;
import deco.core.features.FeatureMapping;
import deco.core.gossip.SharedVector;
import deco.core.graph.Graph;
import deco.core.loss.Loss;
import deco.core.model.FeatureScaler;
import deco.core.model.LinearModel;
import deco.core.model.StandardRow;
import deco.core.model.StandardizedModel;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * One agent's adaptive learner. A message holds changes to the sums of its {@link Bets} and, in
 * some rounds, to its scaler.
 */
final class AdaptiveLearner implements Learner {
  private final Loss loss;
  private final Graph graph;
  private final int agent;
  private final double outwardWeight;
  private final Bets bets;
  private final SharedScaler scaler;
  private final StandardRow row;
  private final StandardizedModel model;
  private boolean sharesScaler = true;

  AdaptiveLearner(
      Loss loss, Graph graph, int agent, Bets bets, SharedScaler scaler, StandardRow row) {
    this.loss = loss;
    this.graph = graph;
    this.agent = agent;
    this.outwardWeight = graph.outwardWeight(agent);
    this.bets = bets;
    this.scaler = scaler;
    this.row = row;
    model = new StandardizedModel(new double[scaler.scaler().scales().length], scaler.scaler());
    scaler.refresh(loss.classifies());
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
    FeatureScaler units = scaler.scaler();
    units.standardize(sample, row);
    // Until the label has a scale, the error reflects only a poor estimate of its centre, so the
    // weights learn nothing from it.
    if (units.knowsLabel()) {
      bets.settle(row, share * loss.slope(units.toLabel(row.dot(bets.weights())), sample.label()));
    }
    scaler.observe(sample, loss.classifies() ? Double.NaN : sample.label());
    return units.toLabel(row.dot(model.weights()));
  }

  @Override
  public void send(BitWriter out, long messageSeed) {
    for (SharedVector sum : bets.sums()) {
      sum.send(out, messageSeed, outwardWeight);
    }
    if (sharesScaler) {
      scaler.send(out, messageSeed);
    }
  }

  @Override
  public void receive(int slot, BitReader in, long messageSeed) {
    for (SharedVector sum : bets.sums()) {
      sum.receive(in, messageSeed, graph.weight(agent, slot));
    }
    if (sharesScaler) {
      scaler.receive(slot, in, messageSeed);
    }
  }

  @Override
  public void mix(double gamma) {
    for (SharedVector sum : bets.sums()) {
      sum.mix(gamma);
    }
    if (sharesScaler) {
      scaler.mix(gamma);
    }
  }

  /**
   * Moves the model half way to the new bets. This damps the agent's own last sample, which weighs
   * far too much until gossip has spread it.
   */
  @Override
  public boolean bet(long round) {
    if (sharesScaler) {
      scaler.refresh(loss.classifies());
    }
    sharesScaler = AdaptiveLearnerFactory.sharesScaler(round);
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
  public LearnedState learned() {
    List<double[]> sums = new ArrayList<>(bets.learned());
    sums.add(model.weights());
    return new LearnedState(sums, scaler.learned());
  }

  @Override
  public void startFrom(LearnedState own, LearnedState mean, FeatureMapping mapping, long round) {
    bets.startFrom(own.sums(), mean.sums(), mapping, round);
    mapping.copy(own.sums().get(own.sums().size() - 1), model.weights());
    scaler.startFrom(own.scaling(), mapping);
    scaler.refresh(loss.classifies());
  }

  @Override
  public void write(DataOutput out) throws IOException {
    out.writeBoolean(sharesScaler);
    Binary.writeAll(out, model.weights());
    bets.write(out);
    scaler.write(out);
  }

  @Override
  public void read(DataInput in) throws IOException {
    sharesScaler = in.readBoolean();
    Binary.readAll(in, model.weights());
    bets.read(in);
    scaler.read(in);
  }
}
