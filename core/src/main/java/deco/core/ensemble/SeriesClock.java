package deco.core.ensemble;

import deco.core.Sample;
import deco.core.engine.SeriesTime;
import deco.core.engine.TimeGrid;
import deco.core.state.Part;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds a series' step from the gaps between its latest rows, and its seasons from that step. Where
 * the step has no seasons of the calendar, as when rows have no times, the labels show the period.
 * The clock stands at the last label that was learned, so one wild time misleads only the next row.
 */
final class SeriesClock implements Clock {
  private static final int GAPS = 16;

  /** The labels are asked for their period after so many labels each time. */
  private static final int PERIOD_CHECK = 4;

  /**
   * A period that the labels have shown this often is given up only after as many contrary checks.
   */
  private static final int MOST_VOTES = 64;

  private static final int LONGEST_RUN = 1024;
  private static final double CHANGE_RATE = 1.0 / 128;

  /** The periods that are likely a day, so that seven of them make a week. */
  private static final Set<Integer> DAYS = Set.of(24, 48, 96, 144, 288);

  private SeriesTime now;
  private final double[] gaps = new double[GAPS];
  private long gapCount;
  private boolean hasCalendar;

  /** Null while the calendar gives the periods. */
  private @Nullable SeasonalLags lags;

  private long labels;
  private int votes;

  /** Whether the latest check found a period. */
  private boolean showsPeriod;

  /**
   * The period that the latest checks have shown in place of the grid's, and how many in a row did.
   */
  private int rival;

  private int rivalRun;

  /**
   * The run that a rival needs. It doubles with each change, since a change costs what was learned
   * of the seasons, and labels without a period show one after another.
   */
  private int neededRun = 1;

  private double lastLabel;
  private double typicalChange;

  public SeriesClock(@Nullable ZoneId zone) {
    now = SeriesTime.start(zone);
  }

  @Override
  public SeriesTime now() {
    return now;
  }

  @Override
  public void advance(Sample row) {
    TimeGrid grid = now.grid();
    if (row.hasTime() && now.time() != Sample.NO_TIME) {
      grid = withGap(grid, now.local(), now.local(row));
    }
    if (!hasCalendar) {
      grid = withLabel(grid, row.label());
    }
    if (row.hasTime()) {
      long step = grid.isCounted() ? now.step() + 1 : grid.stepOf(now.local(row));
      now = new SeriesTime(now.zone(), grid, step, row.time(), now.utcOffsetOf(row));
    } else {
      now = new SeriesTime(now.zone(), grid, now.step() + 1, now.time(), now.utcOffset());
    }
  }

  @Override
  public boolean showsOrder() {
    return now.time() != Sample.NO_TIME || showsPeriod;
  }

  private TimeGrid withGap(TimeGrid grid, long from, long to) {
    if (from == to) {
      return grid;
    }
    gaps[(int) (gapCount++ % GAPS)] = (double) Math.abs(to - from);
    if (gapCount > GAPS && gapCount % GAPS != 0) {
      return grid;
    }
    double[] sorted = Arrays.copyOf(gaps, (int) Math.min(gapCount, GAPS));
    Arrays.sort(sorted);
    double median = sorted[(sorted.length - 1) / 2];
    // A quarter of the gaps keep a step, so that weekends, nights and outages do not change it.
    if (4 * countNear(sorted, (double) grid.millis()) > sorted.length) {
      return grid;
    }
    long step = (long) median;
    if (2 * countNear(sorted, median) <= sorted.length) {
      // Rows that come at random get a step that most of their gaps fit in.
      step = TimeGrid.usualStep((long) sorted[3 * (sorted.length - 1) / 4]);
      if (step <= 4 * grid.millis() && grid.millis() <= 4 * step) {
        return grid;
      }
    }
    TimeGrid found = TimeGrid.of(step, to);
    hasCalendar = found.shortPeriod() > 0;
    lags = null;
    votes = 0;
    return found;
  }

  private static int countNear(double[] gaps, double step) {
    int count = 0;
    for (double gap : gaps) {
      count += TimeGrid.isNear(gap, step) ? 1 : 0;
    }
    return count;
  }

  private TimeGrid withLabel(TimeGrid grid, double label) {
    if (lags == null) {
      lags = new SeasonalLags();
    }
    double change = labels == 0 ? 0 : Math.abs(label - lastLabel);
    typicalChange += Math.max(CHANGE_RATE, 1.0 / ++labels) * (change - typicalChange);
    lastLabel = label;
    lags.add(label, typicalChange);
    if (labels % PERIOD_CHECK != 0) {
      return grid;
    }
    int period = lags.period();
    showsPeriod = period > 0;
    if (!showsPeriod) {
      return grid;
    }
    // A multiple of the period fits the labels about as well as the period does. One that fits far
    // better is a rival.
    if (grid.shortPeriod() > 0
        && period % grid.shortPeriod() == 0
        && 2 * lags.correlation(grid.shortPeriod()) > lags.correlation(period)) {
      votes = Math.min(MOST_VOTES, votes + 1);
      rivalRun = 0;
      return grid;
    }
    rivalRun = period == rival ? rivalRun + 1 : 1;
    rival = period;
    votes = Math.max(0, votes - 1);
    if (votes > 0 || rivalRun < neededRun) {
      return grid;
    }
    neededRun = Math.min(LONGEST_RUN, 2 * neededRun);
    rivalRun = 0;
    return grid.withPeriods(period, DAYS.contains(period) ? 7 * period : 0);
  }

  @Override
  public void write(DataOutput out) throws IOException {
    Part.of(
            "clock",
            1,
            numbers -> {
              now.export(numbers);
              numbers
                  .add(gaps)
                  .add((double) gapCount, (double) labels, votes, lastLabel, typicalChange)
                  .add(rival, rivalRun, neededRun);
            })
        .write(out);
    out.writeBoolean(hasCalendar);
    out.writeBoolean(showsPeriod);
    out.writeBoolean(lags != null);
    if (lags != null) {
      lags.write(out);
    }
  }

  @Override
  public void read(DataInput in) throws IOException {
    Part.Reader numbers = Part.read(in).open(1);
    now = SeriesTime.read(numbers, now.zone());
    numbers.fill(gaps);
    gapCount = numbers.whole();
    labels = numbers.whole();
    votes = (int) numbers.whole();
    lastLabel = numbers.number();
    typicalChange = numbers.number();
    rival = (int) numbers.whole();
    rivalRun = (int) numbers.whole();
    neededRun = (int) numbers.whole();
    hasCalendar = in.readBoolean();
    showsPeriod = in.readBoolean();
    if (in.readBoolean()) {
      lags = new SeasonalLags();
      lags.read(in);
    }
  }
}
