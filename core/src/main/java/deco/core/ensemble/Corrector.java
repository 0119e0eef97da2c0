package deco.core.ensemble;

import deco.core.Sample;
import deco.core.paper.Loss;
import deco.core.state.Part;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;

/**
 * One agent's private correction of the shared model's score s. It sends nothing, and costs the
 * same at any dimension.
 *
 * <p>The agent predicts a weighted mean of three experts: s itself, s plus a linear function of its
 * {@link LabelHistory}, and its last label. {@link NewtonRegression} fits the function. One {@link
 * ExpertPair} weighs it against the last label, and another weighs their mean against s, so that
 * tracking costs little where the past says nothing. Pairs keep a poor expert from blurring the
 * choice between two good ones. Each expert is linear in s, so the whole is a {@link Correction}.
 *
 * <p>Amounts are measured in units of the agent's typical error, so the labels' unit does not
 * matter. For two classes, scores are log-odds and a label counts as ±1.
 */
final class Corrector implements Expert {
  // After the history's inputs, the snapshot holds these.
  private static final int FITTED_OFFSET = LabelHistory.INPUTS;
  private static final int FITTED_SLOPE = FITTED_OFFSET + 1;

  private static final double ERROR_RATE = 1.0 / 128;

  /**
   * A single label that is off by more typical errors than this is taken as off by only this many.
   */
  private static final double OUTLIER = 50;

  /** Within this many typical errors of a kink, the loss is taken as a parabola. */
  private static final double SMOOTHING = 0.5;

  /** Keeps a confident mistake about a class from making a huge step. */
  private static final double LEAST_CURVATURE = 0.003;

  /** Bounds what is measured in typical errors, whose squares must stay finite. */
  private static final double LARGEST = 1e6;

  private static final Loss.Scalar LOGISTIC = new Loss.Logistic();

  private final Loss.Scalar loss;
  private final boolean boundsSteps;

  private final LabelHistory history;
  private final NewtonRegression regression;
  private final ExpertPair fittedOrLast = new ExpertPair();
  private final ExpertPair sharedOrOwn = new ExpertPair();
  private final double[] snapshot = new double[FITTED_SLOPE + 1];
  private final double[] row = new double[LabelHistory.INPUTS];
  private double typicalError;
  private boolean lastWasOutlier;
  private Correction correction = new Correction(1, 0);

  public Corrector(Loss.Scalar loss, boolean boundsSteps) {
    this.boundsSteps = boundsSteps;
    this.loss = loss;
    history = new LabelHistory(loss.classifies());
    regression = new NewtonRegression(history.firstWeights());
    typicalError = loss.classifies() ? 1 : 0;
    snapshot[FITTED_SLOPE] = 1;
  }

  @Override
  public Opinion newOpinion(int outputs) {
    return new Opinion(new double[1], new double[snapshot.length]);
  }

  @Override
  public void predict(Sample sample, Evidence evidence, Opinion opinion) {
    correction.predict(sample, evidence, opinion);
    System.arraycopy(snapshot, 0, opinion.inputs(), 0, snapshot.length);
  }

  @Override
  public void export(Part.Writer out) {
    correction.export(out);
  }

  /** It learns from the history that it had when it predicted, and so learns to bridge a delay. */
  @Override
  public void learn(Sample sample, Evidence evidence, Opinion opinion, double weight) {
    double[] seen = opinion.inputs();
    double score = evidence.shared()[0];
    double label = sample.label();
    double fitted = seen[FITTED_OFFSET] + seen[FITTED_SLOPE] * score;
    double last = seen[LabelHistory.LAST_LABEL];
    double own = fittedOrLast.mean(fitted, last);
    double believed =
        loss.classifies() || history.isEmpty()
            ? label
            : measureError(sharedOrOwn.mean(score, own), label);
    // The first prediction had no history, and so says nothing about the experts.
    if (!history.isEmpty() && typicalError > 0) {
      double unit = loss.classifies() ? 1 : typicalError * halfSlopeGap(typicalError);
      fittedOrLast.learn(
          weight * bounded((loss.value(last, believed) - loss.value(fitted, believed)) / unit));
      sharedOrOwn.learn(
          weight * bounded((loss.value(own, believed) - loss.value(score, believed)) / unit));
      fit(seen, score, believed, weight);
    }
    if (loss.classifies()) {
      history.add(Loss.sign(label), -LOGISTIC.slope(score, label), 1);
    } else {
      history.add(believed, believed - score, typicalError);
    }
    refresh();
  }

  /**
   * Updates the typical error, and returns the label to learn. Two outliers in a row are a change
   * of level.
   */
  private double measureError(double predicted, double label) {
    double reach = OUTLIER * typicalError;
    boolean isOutlier = reach > 0 && Math.abs(label - predicted) > reach;
    double believed =
        isOutlier && !lastWasOutlier ? predicted + Math.copySign(reach, label - predicted) : label;
    lastWasOutlier = isOutlier;
    typicalError +=
        Math.max(ERROR_RATE, 1.0 / history.size())
            * (Math.abs(believed - predicted) - typicalError);
    return believed;
  }

  /** Returns half of how much the loss's slope grows across an error of ± this size. */
  private double halfSlopeGap(double error) {
    return Math.max(Double.MIN_NORMAL, (loss.slope(error, 0) - loss.slope(-error, 0)) / 2);
  }

  /** Takes a Newton step on a parabola that touches the loss at the fitted score. */
  private void fit(double[] seen, double score, double label, double weight) {
    for (int i = 0; i < row.length; i++) {
      row[i] = bounded((seen[i] + history.slopeInScore(i) * score) / typicalError);
    }
    double step = regression.predict(row);
    if (loss.classifies()) {
      double probability = LOGISTIC.prediction(score + step);
      regression.learn(
          row,
          weight * LOGISTIC.slope(score + step, label),
          weight * Math.max(LEAST_CURVATURE, probability * (1 - probability)));
    } else {
      double error = bounded((score - label) / typicalError + step);
      double reach = Math.max(Math.abs(error), SMOOTHING);
      double unit = halfSlopeGap(typicalError);
      double curvature = halfSlopeGap(reach * typicalError) / unit / reach;
      double tilt =
          (loss.slope(reach * typicalError, 0) + loss.slope(-reach * typicalError, 0)) / 2 / unit;
      double slope = tilt + curvature * error;
      double share = boundsSteps ? weight * Parabola.boundedShare(slope) : weight;
      regression.learn(row, share * slope, share * curvature);
    }
  }

  /** Also turns the NaN of 0/0 into 0. */
  static double bounded(double value) {
    return Double.isNaN(value) ? 0 : Math.max(-LARGEST, Math.min(LARGEST, value));
  }

  private void refresh() {
    history.writeInputs(snapshot, typicalError);
    snapshot[FITTED_OFFSET] = regression.predict(snapshot);
    Arrays.setAll(row, history::slopeInScore);
    snapshot[FITTED_SLOPE] = 1 + regression.predict(row);
    correction =
        new Correction(
            sharedOrOwn.mean(1, fittedOrLast.mean(snapshot[FITTED_SLOPE], 0)),
            sharedOrOwn.mean(
                0, fittedOrLast.mean(snapshot[FITTED_OFFSET], snapshot[LabelHistory.LAST_LABEL])));
  }

  @Override
  public void write(DataOutput out) throws IOException {
    out.writeDouble(typicalError);
    out.writeBoolean(lastWasOutlier);
    history.write(out);
    regression.write(out);
    fittedOrLast.write(out);
    sharedOrOwn.write(out);
  }

  @Override
  public void read(DataInput in, int version) throws IOException {
    typicalError = in.readDouble();
    lastWasOutlier = in.readBoolean();
    history.read(in);
    regression.read(in);
    fittedOrLast.read(in);
    sharedOrOwn.read(in);
    if (!history.isEmpty()) {
      refresh();
    }
  }
}
