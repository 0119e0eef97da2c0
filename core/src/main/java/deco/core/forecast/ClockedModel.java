package deco.core.forecast;

import static java.util.Objects.requireNonNull;

import deco.core.Sample;
import deco.core.engine.Forecast;
import deco.core.engine.PredictorSpec;
import deco.core.engine.Range;
import deco.core.engine.SeriesTime;
import deco.core.engine.TimeGrid;
import deco.core.paper.Loss;
import deco.core.rows.Row;
import deco.core.state.Part;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A {@link SeriesModel} with the clock that turns times into its steps, and the unit that brings
 * labels within the range of floats. It learns rows in the order of their times.
 */
final class ClockedModel {
  /** Times are far apart if more steps than this lie between them. */
  private static final int FAR = 200;

  /** So many rows are too few to believe on the far side of such a gap. */
  private static final int STRAYS = 3;

  /** A row is doubted if it skips more than so many steps at which the series has rows. */
  private static final int MOST_SKIPPED = 10;

  /** The unit is a median of so many labels. It changes once most are this factor away from it. */
  private static final int UNIT_LABELS = 5;

  private static final double UNIT_RANGE = 1e5;

  private final Inputs inputs;
  private final PredictorSpec spec;
  private final StepFinder steps = new StepFinder();
  private SeriesTime time;

  /** It is made with the first label, on the grid that is then known. */
  private @Nullable SeriesModel model;

  /** A power of two, or 0 while all labels were. */
  private double unit;

  private int offUnit;

  /** The row that is being played. It is not saved. */
  private SeriesModel.@Nullable Row played;

  ClockedModel(Inputs inputs, PredictorSpec spec) {
    this.inputs = inputs;
    this.spec = spec;
    time = SeriesTime.start(spec.zone());
  }

  /** Learns rows afresh. The pools have had them, and get nothing. */
  static ClockedModel of(List<KeptRow> rows, Inputs inputs, PredictorSpec spec, List<Pool> pools) {
    ClockedModel fresh = new ClockedModel(inputs, spec);
    TimeGrid grid = TimeGrid.COUNTED;
    for (KeptRow row : rows) {
      grid = row.hasTime() ? fresh.steps.next(row.local(), grid) : grid;
    }
    fresh.time = new SeriesTime(spec.zone(), grid, 0, Sample.NO_TIME, 0);
    double[] sizes =
        IntStream.range(0, rows.size())
            .mapToDouble(back -> Math.abs(fresh.label(rows.get(rows.size() - 1 - back))))
            .filter(size -> size > 0)
            .limit(UNIT_LABELS)
            .sorted()
            .toArray();
    fresh.unit = sizes.length == 0 ? 0 : unitOf(sizes[sizes.length / 2]);
    int first = 0;
    for (int i = 1; i <= STRAYS && i < rows.size(); i++) {
      first = fresh.areFar(rows.get(i - 1), rows.get(i)) ? i : first;
    }
    List<Pool> reading = pools.stream().map(Pool::readOnly).toList();
    for (int i = first; i < rows.size(); i++) {
      // Of several rows in one step, the last counts.
      if (i + 1 == rows.size() || !fresh.shareStep(rows.get(i), rows.get(i + 1))) {
        fresh.teach(rows.get(i), reading);
      }
    }
    return fresh;
  }

  private static double unitOf(double size) {
    return Math.scalb(1.0, Math.getExponent(size));
  }

  private boolean shareStep(KeptRow one, KeptRow other) {
    return hasStep(one) && hasStep(other) && stepOf(one) == stepOf(other);
  }

  private boolean hasStep(KeptRow row) {
    return row.hasTime() && !time.grid().isCounted();
  }

  private long stepOf(KeptRow row) {
    return hasStep(row) ? time.grid().stepOf(row.local()) : time.step() + 1;
  }

  boolean areFar(KeptRow earlier, KeptRow later) {
    return hasStep(earlier) && stepOf(later) - stepOf(earlier) > FAR;
  }

  /** Returns whether a row lies so far after the last that its time may be wrong. */
  boolean doubts(KeptRow row) {
    long step = stepOf(row);
    return step - time.step() > FAR
        || (step - time.step() > MOST_SKIPPED
            && LongStream.range(time.step() + 1, step).filter(this::isOpenAt).count()
                > MOST_SKIPPED);
  }

  /** Returns whether a row falls into the step of the last label, or an earlier one. */
  boolean hasPassed(KeptRow row) {
    return stepOf(row) <= time.step();
  }

  boolean isOpenAt(long step) {
    return model == null || model.isOpenAt(step);
  }

  boolean wasLastOdd() {
    return model != null && model.wasLastOdd();
  }

  SeriesTime time() {
    return time;
  }

  boolean knowsLabels() {
    return model != null;
  }

  /** Returns a row's label, or NaN if it is excluded. */
  private double label(KeptRow row) {
    return row.hasTime() && spec.excluded().contains(row.local()) ? Double.NaN : row.label();
  }

  /**
   * Learns a row that is later than the last, unless it falls into the same step. Returns false if
   * it has changed the step or the unit. Then all rows must be learned afresh.
   */
  boolean learn(KeptRow row, List<Pool> pools) {
    if (row.hasTime() && !steps.next(row.local(), time.grid()).equals(time.grid())) {
      return false;
    }
    double size = Math.abs(label(row));
    if (size > 0) {
      unit = unit == 0 ? unitOf(size) : unit;
      offUnit = size > UNIT_RANGE * unit || size < unit / UNIT_RANGE ? offUnit + 1 : 0;
    }
    if (!hasPassed(row)) {
      teach(row, pools);
    }
    return offUnit <= UNIT_LABELS / 2;
  }

  private void teach(KeptRow row, List<Pool> pools) {
    long step = stepOf(row);
    double label = label(row);
    if (!Double.isNaN(label)) {
      model = model == null ? new SeriesModel(time.grid(), inputs, spec.holidays()) : model;
      SeriesModel.Row known =
          played != null && played.isOf(step, row.values(), unit())
              ? played
              : model.new Row(step, row.values(), unit(), pools);
      known.learn(label);
    }
    played = null;
    time = new SeriesTime(time.zone(), time.grid(), step, row.time(), row.utcOffset());
  }

  private double unit() {
    return unit == 0 ? 1 : unit;
  }

  /** Returns the forecast of a step whose row has some values. It must know labels. */
  Forecast forecast(long step, float[] values, List<Pool> pools) {
    return forecast(step, requireNonNull(model).new Row(step, values, unit(), pools));
  }

  /**
   * Forecasts a row, and then has it learned, for which the forecast's work need not be repeated.
   */
  Forecast play(long step, float[] values, List<Pool> pools, Runnable learning) {
    played = requireNonNull(model).new Row(step, values, unit(), pools);
    Forecast forecast = forecast(step, played);
    learning.run();
    played = null;
    return forecast;
  }

  private Forecast forecast(long step, SeriesModel.Row row) {
    SeriesModel known = requireNonNull(model);
    SeriesModel.Result result = row.forecast();
    Range range = known.hasNegative() ? spec.range().after(Double.NEGATIVE_INFINITY) : spec.range();
    Histogram spread = new Histogram(result, unit(), range);
    double score = spread.quantile(((Loss.Scalar) spec.loss()).bestQuantile());
    boolean hasInterval = spec.hasIntervals() && result.knowsErrors();
    return new Forecast(
        spec.task(),
        new double[] {score},
        hasInterval ? Math.min(score, spread.quantile((1 - spec.interval()) / 2)) : Double.NaN,
        hasInterval ? Math.max(score, spread.quantile((1 + spec.interval()) / 2)) : Double.NaN,
        new double[] {range.clamp(score + unit() * result.guess().changeAlone())},
        known.lastSeason(step),
        Math.max(1, Math.abs(step - time.step())),
        List.of(),
        spread);
  }

  /** The start of the saved form, which is cheap to read alone. */
  record Head(SeriesTime time, boolean hasNegative) {
    static Head of(Part part, @Nullable ZoneId zone) {
      Fields fields = Fields.exported(part);
      return new Head(fields.sync(SeriesTime.start(zone)), fields.sync(false));
    }
  }

  void sync(Fields fields) {
    time = fields.sync(time);
    fields.sync(model != null && model.hasNegative());
    unit = fields.sync(unit);
    if (fields.learns()) {
      offUnit = fields.sync(offUnit);
      steps.sync(fields);
    }
    if (fields.sync(model != null)) {
      model = model == null ? new SeriesModel(time.grid(), inputs, spec.holidays()) : model;
      model.sync(fields);
    }
  }
}
