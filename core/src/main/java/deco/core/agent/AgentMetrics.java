package deco.core.agent;

import deco.core.Prediction;
import deco.core.Sample;
import deco.core.betting.Vectors;
import deco.core.loss.ConstantPredictor;
import deco.core.loss.Loss;
import deco.core.metrics.Outcomes;
import deco.core.metrics.Totals;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/** One agent's running totals, and the two baselines that its loss is compared with. */
final class AgentMetrics {
  private final int agent;
  private final Loss loss;
  private final ConstantPredictor constant;
  private double lastLabel;
  private long samples;
  private double weight;
  private double totalLoss;
  private double constantLoss;
  private double lastLabelLoss;
  private long errors;
  private long bits;
  private long late;
  private long awaiting;
  private long expired;
  private long unlabelled;

  private Outcomes outcomes;

  AgentMetrics(int agent, Loss loss, int agents) {
    outcomes = new Outcomes(loss, agents);
    this.agent = agent;
    this.loss = loss;
    constant = new ConstantPredictor(loss);
  }

  double constantScore() {
    return constant.score();
  }

  double[] constantScores() {
    return constant.scores();
  }

  Outcomes outcomes() {
    return outcomes.copy();
  }

  /** Does what {@link #record} does, for one score of each class. */
  Prediction recordClasses(Sample sample, long round, double[] scores, double[] constantScores) {
    double suffered = Loss.Softmax.crossEntropy(scores, sample.label());
    int predicted = Vectors.largest(scores);
    weight += sample.weight();
    totalLoss += sample.weight() * suffered;
    constantLoss += sample.weight() * Loss.Softmax.crossEntropy(constantScores, sample.label());
    errors += predicted == sample.label() ? 0 : 1;
    outcomes.count(loss, (int) sample.label(), predicted);
    return new Prediction(
        agent,
        samples++,
        round,
        sample.id(),
        predicted,
        sample.label(),
        suffered,
        sample.time(),
        probabilities(scores));
  }

  static List<Double> probabilities(double[] scores) {
    return Arrays.stream(Loss.Softmax.probabilities(scores)).boxed().toList();
  }

  double lastLabel() {
    return lastLabel;
  }

  /**
   * Charges the learner and the baselines for what they predicted, and returns the learner's
   * prediction.
   */
  Prediction record(
      Sample sample, long round, double score, double constantScore, double repeatedLabel) {
    double label = sample.label();
    double suffered = loss.value(score, label);
    weight += sample.weight();
    totalLoss += sample.weight() * suffered;
    constantLoss += sample.weight() * loss.value(constantScore, label);
    if (!loss.classifies()) {
      lastLabelLoss += sample.weight() * loss.value(repeatedLabel, label);
    } else {
      errors += (score > 0) == (label == 1) ? 0 : 1;
      outcomes.count(loss, label == 1 ? 1 : 0, score > 0 ? 1 : 0);
    }
    double prediction = loss.prediction(score);
    outcomes.keep(prediction, loss.classifies() && label != 1 ? 0 : label);
    return new Prediction(
        agent,
        samples++,
        round,
        sample.id(),
        prediction,
        label,
        suffered,
        sample.time(),
        List.of());
  }

  /** Gives the baselines a label, at the moment when the learner gets it. */
  void learn(double label) {
    constant.learn(label);
    lastLabel = label;
  }

  void countBits(int messageBits) {
    bits += messageBits;
  }

  void countLate(int count) {
    late += count;
  }

  void countAwaiting(int change) {
    awaiting += change;
  }

  void countUnlabelled() {
    unlabelled++;
  }

  void countExpired() {
    expired++;
  }

  Totals totals(long round) {
    return new Totals(
        round,
        samples,
        new Totals.Losses(weight, totalLoss, constantLoss, lastLabelLoss),
        errors,
        bits,
        late,
        awaiting,
        expired,
        unlabelled);
  }

  void write(DataOutput out) throws IOException {
    totals(0).write(out);
    writeBaselines(out);
    outcomes.write(out);
  }

  void writeBaselines(DataOutput out) throws IOException {
    constant.write(out);
    out.writeDouble(lastLabel);
  }

  void read(VersionedInput in) throws IOException {
    Totals totals = Totals.read(in, in.version());
    samples = totals.samples();
    weight = totals.losses().weight();
    totalLoss = totals.losses().learner();
    constantLoss = totals.losses().constant();
    lastLabelLoss = totals.losses().lastLabel();
    errors = totals.errors();
    bits = totals.bits();
    late = totals.late();
    awaiting = totals.awaiting();
    expired = totals.expired();
    unlabelled = totals.unlabelled();
    readBaselines(in);
    outcomes = in.version() >= 2 ? Outcomes.read(in) : outcomes;
  }

  void readBaselines(VersionedInput in) throws IOException {
    constant.read(in);
    lastLabel = in.version() >= 2 ? in.readDouble() : 0;
  }
}
