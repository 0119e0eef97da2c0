package deco.core.ensemble;

import deco.core.Sample;
import deco.core.engine.TimeGrid;
import deco.core.paper.Loss;
import deco.core.state.Part;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.stream.LongStream;

/** Keeps a series' {@link HistoryModel} up to date. It learns each label as the next one. */
final class HistoryExpert implements Expert {
  private static final double FAST_RATE = 1.0 / 6;
  private static final double SLOW_RATE = 1.0 / 64;

  /**
   * A single label that is off by more typical deviations than this is taken as off by only this
   * many.
   */
  private static final double OUTLIER = 50;

  /** The labels that a linear model needs for each of its weights. */
  private static final int LABELS_A_WEIGHT = 8;

  private final boolean classifies;
  private final int layout;
  private final boolean hasLongSeason;
  private final HistoryModel model;
  private final FeatureRegression regression;
  private TimeGrid grid = TimeGrid.COUNTED;
  private double typicalDeviation;
  private boolean lastWasOutlier;

  /** Makes the expert for so many dense features. {@code layout} changes if their meaning does. */
  public HistoryExpert(Loss.Scalar loss, int features, int layout, boolean hasLongSeason) {
    this.hasLongSeason = hasLongSeason;
    this.layout = layout;
    classifies = loss.classifies();
    model = new HistoryModel(classifies, features);
    regression = new FeatureRegression(loss, model.features);
  }

  @Override
  public int candidates() {
    return model.candidates();
  }

  @Override
  public Role role() {
    return model.role();
  }

  @Override
  public boolean hasUnseen(Sample row) {
    return model.hasUnseen(row);
  }

  @Override
  public Sample withoutUnseen(Sample row) {
    return model.withoutUnseen(row);
  }

  @Override
  public void predict(Sample row, Evidence evidence, Opinion opinion) {
    model.predict(row, evidence, opinion);
  }

  @Override
  public void learn(Sample row, Evidence evidence, Opinion opinion, double weight) {
    if (!grid.equals(evidence.grid())) {
      grid = evidence.grid();
      model.shorter = new Season(new Profile(grid.shortPeriod(), evidence.step()), false);
      model.longer =
          new Season(new Profile(hasLongSeason ? grid.longPeriod() : 0, evidence.step()), false);
    }
    double label = classifies ? Loss.sign(row.label()) : believed(row.label());
    double[] levels = model.levels;
    double ownScore = regression.learn(row, label, evidence.lowest(), weight);
    if (levels[HistoryModel.STAND_IN] > 0) {
      levels[HistoryModel.STAND_IN]--;
      ownScore = evidence.shared()[0];
    }
    double own = model.expected(ownScore, evidence.lowest());
    double first = 1 / ++levels[HistoryModel.LABELS];
    levels[HistoryModel.LAST] = label;
    levels[HistoryModel.LAST_OWN_RESIDUAL] = label - own;
    levels[HistoryModel.LEAST] = first == 1 ? label : Math.min(label, levels[HistoryModel.LEAST]);
    levels[HistoryModel.MOST] = first == 1 ? label : Math.max(label, levels[HistoryModel.MOST]);
    average(
        HistoryModel.SPREAD,
        first == 1 ? 0 : Math.abs(label - levels[HistoryModel.SLOW]),
        Math.max(SLOW_RATE, first));
    average(HistoryModel.FAST, label, Math.max(FAST_RATE, first));
    average(HistoryModel.SLOW, label, Math.max(SLOW_RATE, first));
    learnResiduals(label, evidence);
    model.shorter.learn(evidence.step(), label, own);
    model.longer.learn(evidence.step(), label, own);
  }

  /** Returns the last label at each phase of its longest season, which ends at a step. */
  double[] lastSeason(long step) {
    boolean isLong = hasLongSeason && grid.longPeriod() > 0;
    int period = isLong ? grid.longPeriod() : grid.shortPeriod();
    if (period == 0) {
      return new double[] {model.levels[HistoryModel.LAST]};
    }
    Season season = isLong ? model.longer : model.shorter;
    return LongStream.rangeClosed(step - period + 1, step).mapToDouble(season::lastLabel).toArray();
  }

  private void learnResiduals(double label, Evidence evidence) {
    double count = model.levels[HistoryModel.LABELS] - SeriesUnits.BLIND_FORECASTS;
    if (count > 0) {
      double residual = label - model.expected(evidence.shared()[0], Double.NEGATIVE_INFINITY);
      double rawResidual = label - model.expected(evidence.raw()[0], Double.NEGATIVE_INFINITY);
      average(HistoryModel.SHARED_ERROR, Math.abs(rawResidual), Math.max(SLOW_RATE, 1 / count));
      average(HistoryModel.FAST_RESIDUAL, residual, Math.max(FAST_RATE, 1 / count));
      average(HistoryModel.SLOW_RESIDUAL, residual, Math.max(SLOW_RATE, 1 / count));
    }
  }

  private void average(int level, double value, double rate) {
    model.levels[level] += rate * (value - model.levels[level]);
  }

  /** Returns the label to learn. Two outliers in a row are a change of level. */
  private double believed(double label) {
    double labels = model.levels[HistoryModel.LABELS];
    if (labels == 0) {
      return label;
    }
    double level = model.levels[HistoryModel.FAST];
    double reach = OUTLIER * typicalDeviation;
    boolean isOutlier = reach > 0 && Math.abs(label - level) > reach;
    double believed =
        isOutlier && !lastWasOutlier ? level + Math.copySign(reach, label - level) : label;
    lastWasOutlier = isOutlier;
    typicalDeviation +=
        Math.max(SLOW_RATE, 1 / labels) * (Math.abs(believed - level) - typicalDeviation);
    return believed;
  }

  @Override
  public ExpertModel snapshot(long steps) {
    return model.snapshot(steps);
  }

  @Override
  public ExpertModel readSnapshot(Part.Reader in) {
    return model.read(in);
  }

  @Override
  public void export(Part.Writer out) {
    model.export(out);
  }

  @Override
  public void write(DataOutput out) throws IOException {
    Part.of(
            "history",
            1,
            numbers -> {
              grid.export(numbers);
              numbers.add(typicalDeviation, lastWasOutlier ? 1 : 0, layout);
              model.export(numbers);
              regression.export(numbers);
            })
        .write(out);
  }

  /** Under {@code start-from} with other features, their model starts afresh. */
  @Override
  public void read(DataInput in, int version) throws IOException {
    Part.Reader numbers = Part.read(in).open(1);
    grid = TimeGrid.read(numbers);
    typicalDeviation = numbers.number();
    lastWasOutlier = numbers.number() == 1;
    boolean hasSameFeatures = numbers.whole() == layout;
    model.restorePast(numbers);
    if (hasSameFeatures) {
      model.features.restore(numbers);
      regression.restore(numbers);
    } else {
      model.levels[HistoryModel.STAND_IN] = LABELS_A_WEIGHT * model.features.weights.length;
    }
  }
}
