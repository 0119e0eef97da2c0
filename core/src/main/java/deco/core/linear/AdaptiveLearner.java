package deco.core.linear;

import deco.core.Sample;
import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import deco.core.paper.Graph;
import deco.core.paper.SharedVector;
import deco.core.paper.Vectors;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * One agent's adaptive learner. It has {@link Bets} for each score, which under softmax is each
 * class. A message holds changes to their sums and to the scaler, as the {@link SharingSchedule}
 * says.
 */
public final class AdaptiveLearner implements PoolingLearner {
  // The flags that say, in saved state, what the next message holds.
  private static final int WITH_SCALER = 1;
  private static final int WITHOUT_SQUARES = 2;

  private final Task task;
  private final Graph graph;
  private final int agent;
  private final double outwardWeight;
  private final Bets[] bets;

  /** One for each score under sparse gossip, and otherwise none. */
  private final SparseBets[] sparse;

  /** The dense features' damped weights, for each score. */
  private final double[][] weights;

  /** Those that the agent predicts with: what the {@link WeightSource} makes of them. */
  private final double[][] served;

  private final SharedScaler scaler;
  private final StandardRow row;
  private final double[] slopes;

  /** What the sparse features add to each score of the last row. */
  private final double[] ofSparse;

  private final int dense;
  private boolean sharesScaler = true;
  private boolean sharesSquares = true;

  AdaptiveLearner(
      Task task,
      Graph graph,
      int agent,
      Bets[] bets,
      SparseBets[] sparse,
      SharedScaler scaler,
      StandardRow row) {
    this.task = task;
    this.graph = graph;
    this.agent = agent;
    this.outwardWeight = graph.outwardWeight(agent);
    this.bets = bets;
    this.sparse = sparse;
    this.scaler = scaler;
    this.row = row;
    dense = scaler().scales().length - 1;
    weights = new double[bets.length][dense + 1];
    served = weights.clone();
    slopes = new double[bets.length];
    ofSparse = new double[bets.length];
    scaler.refresh(task.classifies(), 0);
  }

  @Override
  public LinearModel model() {
    if (bets.length == 1 && sparse.length == 0) {
      return new LinearModel.Standardized(served[0], scaler.scaler());
    }
    SparseRows rows =
        SparseRows.interleave(Arrays.stream(sparse).map(SparseBets::weights).toList(), bets.length);
    double[] ofDense = state();
    for (int output = 0; output < sparse.length; output++) {
      double shift = sparse[output].shift();
      if (shift != 0) {
        ofDense[output * (dense + 1) + dense] += shift;
      }
    }
    return new CompositeModel(
        ofDense, new FeatureScaler(scaler().centres().clone(), scaler().scales().clone()), rows);
  }

  @Override
  public double[] state() {
    return Arrays.stream(served).flatMapToDouble(Arrays::stream).toArray();
  }

  @Override
  public void score(Sample sample, double[] scores) {
    int first = CompositeModel.denseEntries(sample, dense);
    score(sample, CompositeModel.prefix(sample, first), scores);
  }

  private void score(Sample sample, Sample prefix, double[] scores) {
    for (int output = 0; output < sparse.length; output++) {
      ofSparse[output] = sparse[output].score(sample, prefix.values().length);
    }
    scaler().standardize(prefix, row);
    for (int output = 0; output < bets.length; output++) {
      scores[output] = scaler().toLabel(row.dot(served[output]) + ofSparse[output]);
    }
  }

  @Override
  public void learn(Sample sample, long round, double share, double[] scores) {
    int first = CompositeModel.denseEntries(sample, dense);
    Sample prefix = CompositeModel.prefix(sample, first);
    score(sample, prefix, scores);
    // Until the label has a scale, the error reflects only a poor estimate of its centre, so the
    // weights learn nothing from it.
    if (scaler().knowsLabel()) {
      // The gradient is taken at the scores of the undamped bets.
      for (int output = 0; output < bets.length; output++) {
        slopes[output] = scaler().toLabel(row.dot(bets[output].weights()) + ofSparse[output]);
      }
      task.gradient(slopes, sample.label(), slopes);
      for (int output = 0; output < sparse.length; output++) {
        sparse[output].settle(sample, first, share * slopes[output]);
      }
      for (int output = 0; output < bets.length; output++) {
        bets[output].settle(row, share * slopes[output]);
      }
    }
    scaler.observe(prefix, task.classifies() ? Double.NaN : sample.label());
  }

  @Override
  public void send(BitWriter out, long messageSeed) {
    for (Bets one : bets) {
      for (SharedVector sum : one.shared(sharesSquares)) {
        sum.send(out, messageSeed, outwardWeight);
      }
    }
    if (sharesScaler) {
      scaler.send(out, messageSeed);
    }
    for (SparseBets one : sparse) {
      one.sums().send(out);
    }
  }

  @Override
  public void receive(int slot, BitReader in, long messageSeed) {
    receive(slot, in, messageSeed, bets.length);
  }

  /** For an added class, an earlier message counts as one that changes nothing. */
  @Override
  public void receive(int slot, BitReader in, long messageSeed, int outputs) {
    double weight = graph.weight(agent, slot);
    int first = placeOfFirst(outputs);
    for (int output = first; output < first + outputs; output++) {
      for (SharedVector sum : bets[output].shared(sharesSquares)) {
        sum.receive(in, messageSeed, weight);
      }
    }
    if (sharesScaler) {
      scaler.receive(slot, in, messageSeed);
    }
    for (int output = first; output < Math.min(sparse.length, first + outputs); output++) {
      sparse[output].sums().receive(slot, in);
    }
  }

  /**
   * Returns where the first of so many earlier scores now is. The one score of two classes becomes
   * that of the second, against 0 for the first.
   */
  private int placeOfFirst(int outputs) {
    return outputs == 1 && bets.length > 1 ? 1 : 0;
  }

  @Override
  public void mix(double gamma) {
    for (Bets one : bets) {
      for (SharedVector sum : one.shared(sharesSquares)) {
        sum.mix(gamma);
      }
    }
    if (sharesScaler) {
      scaler.mix(gamma);
    }
    for (SparseBets one : sparse) {
      one.sums().mix(gamma);
    }
  }

  @Override
  public void mixAlone(BitWriter unsent) {
    if (sharesScaler) {
      scaler.followOwn();
    }
    for (SparseBets one : sparse) {
      one.sums().send(unsent);
      one.sums().mix(1);
    }
  }

  /**
   * Moves the dense weights half way to the new bets. This damps the agent's own last sample, which
   * weighs far too much until gossip has spread it.
   */
  @Override
  public boolean bet(long round) {
    if (sharesScaler) {
      scaler.refresh(task.classifies(), round - 1);
    }
    sharesScaler = scaler.schedule().hasScaler(round);
    sharesSquares = scaler.schedule().hasSquares(round);
    // Between messages, only the agent's own samples would move the bets.
    if (graph.degree(agent) > 0 && !scaler.schedule().hasMessage(round - 1)) {
      return true;
    }
    boolean isStable = true;
    double step = round == 1 ? 1 : 0.5;
    for (int output = 0; output < bets.length; output++) {
      isStable &= bets[output].place(round);
      double[] damped = weights[output];
      double[] placed = bets[output].weights();
      for (int i = 0; i < damped.length; i++) {
        damped[i] += step * (placed[i] - damped[i]);
      }
      served[output] = bets[output].source().denseWeights(weights[output]);
    }
    return isStable;
  }

  @Override
  public SparseRows sums() {
    SparseRows rows =
        SparseRows.interleave(
            Stream.concat(
                    Arrays.stream(bets).map(Bets::sums),
                    Arrays.stream(sparse).map(one -> one.sums().rows()))
                .toList(),
            bets.length);
    return AdaptiveState.withWinningsTimes(rows, shareOfWinnings());
  }

  @Override
  public double shareOfWinnings() {
    return bets[0].stakes().shareOfWinnings();
  }

  @Override
  public double[] totals() {
    return Arrays.stream(bets).flatMapToDouble(Bets::totals).toArray();
  }

  @Override
  public Moments moments() {
    return scaler.moments();
  }

  @Override
  public FeatureScaler scaler() {
    return scaler.scaler();
  }

  /** The weights move at once by as much as the bets do, since an idle agent has no next round. */
  @Override
  public void betFrom(ScalerSource units, IntFunction<WeightSource> sources, long round) {
    scaler.steerBy(units);
    scaler.refresh(task.classifies(), round);
    for (int output = 0; output < bets.length; output++) {
      Vectors.add(weights[output], -1, bets[output].weights());
      bets[output].betFrom(sources.apply(output));
      bets[output].place(round);
      Vectors.add(weights[output], 1, bets[output].weights());
      served[output] = bets[output].source().denseWeights(weights[output]);
    }
  }

  @Override
  public LearnedState learned() {
    List<double[]> sums = new ArrayList<>();
    for (int output = 0; output < bets.length; output++) {
      sums.addAll(bets[output].learned());
      sums.add(weights[output]);
    }
    List<SparseRows> rows = Arrays.stream(sparse).map(one -> one.sums().rows()).toList();
    return AdaptiveState.withWinningsTimes(
        new LearnedState(sums, scaler.learned(), rows), shareOfWinnings());
  }

  /**
   * Agents that gossip all take the mean of the sparse sums, so that they need not tell each other
   * their own.
   */
  @Override
  public void startFrom(
      LearnedState earlier, LearnedState earlierMean, FeatureMapping mapping, long round) {
    LearnedState own = AdaptiveState.withWinningsTimes(earlier, 1 / shareOfWinnings());
    LearnedState mean = AdaptiveState.withWinningsTimes(earlierMean, 1 / shareOfWinnings());
    int outputs = own.sums().size() / AdaptiveState.ARRAYS;
    int place = placeOfFirst(outputs);
    for (int output = place; output < place + outputs; output++) {
      int first = (output - place) * AdaptiveState.ARRAYS;
      bets[output].startFrom(
          own.sums().subList(first, first + AdaptiveState.ARRAYS),
          mean.sums().subList(first, first + AdaptiveState.ARRAYS),
          mapping,
          round);
      mapping.copy(own.sums().get(first + AdaptiveState.ARRAYS - 1), weights[output]);
    }
    for (int output = 0; output < Math.min(sparse.length, own.sparse().size()); output++) {
      SparseSums sums = sparse[place + output].sums();
      sums.start((sums.hasNeighbours() ? mean : own).sparse().get(output), mapping::laterSparse);
    }
    scaler.startFrom(own.scaling(), mapping);
    scaler.refresh(task.classifies(), round);
  }

  @Override
  public void write(DataOutput out) throws IOException {
    out.writeByte((sharesScaler ? WITH_SCALER : 0) | (sharesSquares ? 0 : WITHOUT_SQUARES));
    Binary.writeAll(out, weights);
    for (Bets one : bets) {
      one.write(out);
    }
    scaler.write(out);
    for (int output = 0; output < sparse.length; output++) {
      bets[output].stakes().write(out);
      sparse[output].sums().write(out);
    }
  }

  @Override
  public void read(DataInput in) throws IOException {
    read(in, bets.length);
  }

  @Override
  public void read(DataInput in, int outputs) throws IOException {
    int parts = in.readByte();
    sharesScaler = (parts & WITH_SCALER) != 0;
    sharesSquares = (parts & WITHOUT_SQUARES) == 0;
    int first = placeOfFirst(outputs);
    Binary.readAll(in, Arrays.copyOfRange(weights, first, first + outputs));
    for (int output = first; output < first + outputs; output++) {
      bets[output].read(in);
    }
    scaler.read(in);
    for (int output = first; output < Math.min(sparse.length, first + outputs); output++) {
      bets[output].stakes().read(in);
      sparse[output].sums().read(in);
    }
  }
}
