package deco.core.agent;

import deco.core.Prediction;
import deco.core.Sample;
import deco.core.loss.ConstantPredictor;
import deco.core.loss.Loss;
import deco.core.metrics.AgentReport;
import deco.core.metrics.Totals;
import deco.core.model.LinearModel;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One agent's running totals. */
final class AgentMetrics {
  private final int agent;
  private final Loss loss;
  private final ConstantPredictor constant;
  private long samples;
  private double totalLoss;
  private double constantLoss;
  private long errors;
  private long bits;

  AgentMetrics(int agent, Loss loss) {
    this.agent = agent;
    this.loss = loss;
    constant = new ConstantPredictor(loss);
  }

  /** Counts a sample with the score it was given, and returns its prediction. */
  Prediction record(Sample sample, long round, double score) {
    double label = sample.label();
    double suffered = loss.value(score, label);
    totalLoss += suffered;
    constantLoss += constant.learn(label);
    if (loss.classifies() && (score > 0) != (label == 1)) {
      errors++;
    }
    return new Prediction(
        agent, samples++, round, sample.id(), loss.prediction(score), label, suffered);
  }

  void charge(int messageBits) {
    bits += messageBits;
  }

  AgentReport report(long round, boolean milestone, @Nullable LinearModel model) {
    return new AgentReport(
        agent, milestone, new Totals(round, samples, totalLoss, constantLoss, errors, bits), model);
  }

  void write(DataOutput out) throws IOException {
    report(0, false, null).totals().write(out);
    constant.write(out);
  }

  void read(DataInput in) throws IOException {
    Totals totals = Totals.read(in);
    samples = totals.samples();
    totalLoss = totals.loss();
    constantLoss = totals.constantLoss();
    errors = totals.errors();
    bits = totals.bits();
    constant.read(in);
  }
}
