package deco.core.forecast;

import deco.core.Sample;
import deco.core.engine.Forecast;
import deco.core.engine.PredictorSpec;
import deco.core.engine.Range;
import deco.core.engine.SeriesTime;
import deco.core.engine.TimeGrid;
import deco.core.paper.Loss;
import deco.core.state.Part;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A {@link SeriesModel} with the clock that turns times into its steps.
 *
 * <p>The step follows from the gaps between the latest rows. When it changes, the model starts
 * again from those rows. A row whose time is far from the series is set aside, and counts only if
 * the next row is nearer to it than to the series, so that one wrong date costs nothing.
 */
final class ClockedModel {
  private static final int KEPT_ROWS = 12;

  /** A row is far from the series if it is more steps away than this. */
  private static final int FAR = 200;

  /** So is one that skips more than so many steps at which the series has rows. */
  private static final int MOST_SKIPPED = 10;

  /** A row, with its local time. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Kept(long local, double label, double[] values) {
    void teach(SeriesModel model, TimeGrid grid, List<Pool> pools) {
      model.learn(grid.stepOf(local), values, label, pools);
    }

    Kept sync(Fields fields) {
      fields.sync(values);
      return new Kept(fields.sync(local), fields.sync(label), values);
    }
  }

  private final Inputs inputs;

  private final List<Kept> latest = new ArrayList<>();

  private SeriesTime time;
  private SeriesModel model;
  private boolean hasNegative;
  private boolean isLastAside;

  ClockedModel(Inputs inputs, @Nullable ZoneId zone) {
    this.inputs = inputs;
    time = SeriesTime.start(zone);
    model = new SeriesModel(time.grid(), inputs);
  }

  SeriesTime time() {
    return time;
  }

  SeriesModel model() {
    return model;
  }

  void learn(Sample row, List<Pool> pools) {
    hasNegative |= row.label() < 0;
    double[] values = inputs.of(row);
    if (!row.hasTime()) {
      model.learn(time.step() + 1, values, row.label(), pools);
      long next = time.timeAhead(1).map(at -> at.toInstant().toEpochMilli()).orElse(time.time());
      time = new SeriesTime(time.zone(), time.grid(), time.step() + 1, next, time.utcOffset());
      return;
    }
    long local = time.local(row);
    Kept kept = new Kept(local, row.label(), values);
    Kept aside = isLastAside ? latest.get(latest.size() - 1) : null;
    if (aside != null && Math.abs(local - aside.local) >= Math.abs(local - time.local())) {
      latest.remove(latest.size() - 1);
      aside = null;
    }
    if (latest.size() == KEPT_ROWS) {
      latest.remove(0);
    }
    latest.add(kept);
    TimeGrid grid = findGrid();
    long step = grid.isCounted() ? time.step() + 1 : grid.stepOf(local);
    boolean isNewGrid = !grid.equals(time.grid());
    isLastAside = !isNewGrid && aside == null && isFar(step);
    if (isLastAside) {
      return;
    }
    if (isNewGrid || step < time.step() - FAR) {
      restart(grid, local, pools);
    } else {
      if (aside != null) {
        aside.teach(model, grid, pools);
      }
      model.learn(step, values, row.label(), pools);
      if (step < time.step()) {
        return;
      }
    }
    time = new SeriesTime(time.zone(), grid, step, row.time(), time.utcOffsetOf(row));
  }

  private boolean isFar(long step) {
    return Math.abs(step - time.step()) > FAR
        || (step - time.step() > MOST_SKIPPED
            && LongStream.range(time.step() + 1, step).filter(model::isOpenAt).count()
                > MOST_SKIPPED);
  }

  /**
   * Keeps the grid while a quarter of the latest gaps are one step, as with weekends and nights.
   */
  private TimeGrid findGrid() {
    double[] gaps = new double[latest.size() - 1];
    int near = 0;
    for (int i = 0; i < gaps.length; i++) {
      gaps[i] = (double) Math.abs(latest.get(i + 1).local - latest.get(i).local);
      near += TimeGrid.isNear(gaps[i], (double) time.grid().millis()) ? 1 : 0;
    }
    if (gaps.length == 0 || (!time.grid().isCounted() && 2 * near > gaps.length)) {
      return time.grid();
    }
    double[] sorted = Arrays.stream(gaps).filter(gap -> gap > 0).sorted().toArray();
    if (sorted.length == 0) {
      return time.grid();
    }
    double usual = sorted[(sorted.length - 1) / 2];
    // Rows that merely have gaps keep their grid, and all that was learned on it.
    boolean isCoarser =
        usual > (double) time.grid().millis() && (near > 0 || latest.size() == KEPT_ROWS);
    boolean isClear =
        latest.size() < KEPT_ROWS
            || Arrays.stream(sorted).filter(gap -> TimeGrid.isNear(gap, usual)).count()
                > KEPT_ROWS / 2;
    TimeGrid found = TimeGrid.of((long) usual, latest.get(latest.size() - 1).local);
    return time.grid().isCounted()
            || (isClear && !isCoarser && found.millis() != time.grid().millis())
        ? found
        : time.grid();
  }

  /**
   * Learns the kept rows up to the newest afresh. The pools have had most of them, and get none.
   */
  private void restart(TimeGrid grid, long newest, List<Pool> pools) {
    model = new SeriesModel(grid, inputs);
    List<Pool> reading = pools.stream().map(pool -> Pool.reading(pool.prior())).toList();
    latest.stream()
        .filter(row -> row.local <= newest && newest - row.local <= FAR * grid.millis())
        .sorted(Comparator.comparingLong(Kept::local))
        .forEach(row -> row.teach(model, grid, reading));
  }

  /** Returns a row's forecast. The series must have begun. */
  Forecast forecast(Sample row, long ahead, PredictorSpec spec, List<Pool> pools) {
    long step = time.stepOf(row, ahead);
    long distance = Math.max(1, Math.abs(step - time.step()));
    SeriesModel.Result result = model.forecast(step, distance, inputs.of(row), pools);
    Range range = hasNegative ? spec.range().after(Double.NEGATIVE_INFINITY) : spec.range();
    double median = range.clamp(result.guess().median());
    Histogram spread = new Histogram(result.guess(), result.bins(), range);
    double score = spread.quantile(((Loss.Scalar) spec.loss()).bestQuantile());
    boolean hasInterval = spec.hasIntervals() && result.knowsErrors();
    return new Forecast(
        spec.task(),
        new double[] {score},
        hasInterval ? Math.min(score, spread.quantile((1 - spec.interval()) / 2)) : Double.NaN,
        hasInterval ? Math.max(score, spread.quantile((1 + spec.interval()) / 2)) : Double.NaN,
        new double[] {range.clamp(result.guess().alone() + score - median)},
        model.lastSeason(step),
        distance,
        List.of(),
        spread);
  }

  /** The start of the saved form, which is cheap to read alone. */
  record Head(SeriesTime time, boolean hasNegative) {
    static Head of(Part part, @Nullable ZoneId zone) {
      Fields fields = Fields.reading(part);
      return new Head(fields.sync(SeriesTime.start(zone)), fields.sync(false));
    }
  }

  void sync(Fields fields) {
    time = fields.sync(time);
    hasNegative = fields.sync(hasNegative);
    isLastAside = fields.sync(isLastAside);
    for (int row = 0, rows = fields.length(latest.size()); row < rows; row++) {
      if (fields.restores()) {
        latest.add(new Kept(0, 0, new double[inputs.count()]));
      }
      latest.set(row, latest.get(row).sync(fields));
    }
    model = fields.restores() ? new SeriesModel(time.grid(), inputs) : model;
    model.sync(fields);
  }
}
