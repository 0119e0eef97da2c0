package deco.core.agent;

import deco.core.Prediction;
import deco.core.Sample;
import deco.core.loss.ConstantPredictor;
import deco.core.loss.Loss;
import deco.core.metrics.Totals;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;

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

  AgentMetrics(int agent, Loss loss) {
    this.agent = agent;
    this.loss = loss;
    constant = new ConstantPredictor(loss);
  }

  double constantScore() {
    return constant.score();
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
    } else if ((score > 0) != (label == 1)) {
      errors++;
    }
    return new Prediction(
        agent,
        samples++,
        round,
        sample.id(),
        loss.prediction(score),
        label,
        suffered,
        sample.time());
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
  }

  void readBaselines(VersionedInput in) throws IOException {
    constant.read(in);
    lastLabel = in.version() >= 2 ? in.readDouble() : 0;
  }
}
