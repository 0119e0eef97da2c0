package deco.core.model;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.engine.Steps;
import deco.core.plan.ExpertChoice;
import deco.core.plan.HoldoutSpan;
import deco.core.plan.Network;
import deco.core.plan.Recipe;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a pass over a file's labelled rows shows: whether they are in time order, and where each
 * series ends.
 */
public final class RowSurvey {
  /** So many rows are enough to judge the order. */
  private static final int FIRST_ROWS = 2000;

  /** Rows in time order may have one in so many out of order. */
  private static final int OUT_OF_ORDER = 100;

  private static final int GAPS = 1024;
  private static final long DAY = 86_400_000;

  /** The spans that may be chosen, in seconds. */
  private static final long[] USUAL_SPANS = {
    1,
    10,
    60,
    600,
    3600,
    21_600,
    86_400,
    604_800,
    1_209_600,
    2_419_200,
    4_838_400,
    7_862_400,
    15_724_800,
    31_449_600
  };

  /** A chosen span has at most this share of the rows, and about so many of their values. */
  private static final double MOST_SHARE = 0.1;

  private static final long MOST_VALUES = 2_000_000;

  /** What a row takes in memory beside its values, counted in values. */
  private static final int ROW_OVERHEAD = 12;

  private static final int MOST_UNTIMED_ROWS = 100;

  /**
   * A span is chosen only if a second copy of the agents has at most so many series and weights.
   */
  private static final int MOST_SERIES = 10_000;

  private static final long MOST_WEIGHTS = 1_000_000;

  private static final class End {
    long rows;
    long time = Sample.NO_TIME;
  }

  private final Network network;
  private final Map<SeriesKey, End> ends = new HashMap<>();
  private final boolean forecasts;
  private final @Nullable Steps steps;
  private final LabelOrder labels;
  private final BitSet positions = new BitSet();

  /** The latest gaps between a series' times. */
  private final long[] gaps = new long[GAPS];

  private boolean namesAgents;
  private boolean labelsFollowTime;
  private long rows;
  private long values;
  private long timed;
  private long forward;
  private long backward;
  private long firstTime = Sample.NO_TIME;
  private long earliest = Long.MAX_VALUE;
  private long latest = Sample.NO_TIME;

  public RowSurvey(Network network) {
    this.network = network;
    steps = network.predictor().steps(network.dimension());
    forecasts = Recipe.of(network.settings()).forecasts();
    labels = new LabelOrder(network.predictor().task());
  }

  public void add(Sample row, boolean namesAgent) {
    if (!row.isLabelled()) {
      return;
    }
    namesAgents = rows == 0 ? namesAgent : namesAgents;
    SeriesKey key = SeriesKey.of(row, namesAgents);
    if (rows++ < FIRST_ROWS && timed == 0 && forecasts) {
      labels.add(key, row);
      labelsFollowTime = labels.followsTime();
    }
    values += ROW_OVERHEAD + row.values().length;
    int[] indices = row.indices();
    for (int i = 0; indices != null && i < indices.length; i++) {
      positions.set(indices[i]);
    }
    End end = ends.computeIfAbsent(key, unseen -> new End());
    end.rows++;
    if (row.hasTime()) {
      addTime(end, (steps == null ? row : steps.atStart(row)).time());
    }
  }

  private void addTime(End end, long time) {
    if (end.time != Sample.NO_TIME && time > end.time) {
      gaps[(int) (forward++ % GAPS)] = time - end.time;
    }
    backward += time < end.time ? 1 : 0;
    end.time = time;
    firstTime = timed++ == 0 ? time : firstTime;
    earliest = Math.min(earliest, time);
    latest = Math.max(latest, time);
  }

  /** Returns whether the rows so far are enough to judge the order. */
  public boolean knowsOrder() {
    return timed == 0
        ? rows >= (forecasts ? FIRST_ROWS : 1)
        : rows >= FIRST_ROWS && forward + backward >= OUT_OF_ORDER;
  }

  /**
   * Returns whether each series' rows are in time order. Without times the labels must show it, and
   * that matters only to a learner that forecasts.
   */
  public boolean isInTimeOrder() {
    if (timed > 0) {
      // To the forecaster, a row that goes back is a correction or a late one.
      return forward > backward
          && (backward <= timed / OUT_OF_ORDER || ExpertChoice.isForecaster(network.settings()));
    }
    return labelsFollowTime;
  }

  /** Returns the cut for a span that the user gave. The exception says why there is none. */
  public Holdout.Cut cut(HoldoutSpan span) {
    if (steps != null && span.rows() > 0) {
      return cut(new HoldoutSpan(0, span.rows() * steps.aggregation().step()));
    }
    if (span.rows() == 0 && timed < rows) {
      throw new BadInputException(
          (timed == 0 ? "the rows have no times" : "some rows have no time")
              + ". Give --time-column, or a number of rows.");
    }
    if (span.rows() == 0
        ? timed == 0 || latest - span.millis() < earliest
        : ends.values().stream().allMatch(end -> end.rows <= span.rows())) {
      throw new BadInputException("it leaves no row to learn from. Choose a shorter span.");
    }
    return cut(span, latest);
  }

  private Holdout.Cut cut(HoldoutSpan span, long endTime) {
    Map<SeriesKey, Long> kept = new HashMap<>();
    if (span.rows() == 0) {
      return new Holdout.Cut(span, namesAgents, kept, endTime - span.millis());
    }
    ends.forEach((key, end) -> kept.put(key, end.rows - span.rows()));
    return new Holdout.Cut(span, namesAgents, kept, Long.MAX_VALUE);
  }

  /**
   * Returns a cut that suits rows in time order, unless they are too few or the model is too large.
   */
  public Optional<Holdout.Cut> chooseCut() {
    long weights =
        (long) network.size()
            * network.loss().outputs()
            * (network.schema().features().isSparse()
                ? positions.cardinality()
                : network.dimension());
    if (!isInTimeOrder() || ends.size() > MOST_SERIES || weights > MOST_WEIGHTS) {
      return Optional.empty();
    }

    if (timed < rows) {
      int count = (int) Math.min(MOST_UNTIMED_ROWS, share() * (double) rows / ends.size());
      return count == 0 ? Optional.empty() : Optional.of(cut(new HoldoutSpan(count, 0), latest));
    }
    return usualSpan().map(span -> cut(span, endTime()));
  }

  /** Of all times, a wild one would likely be the latest. */
  private long endTime() {
    return ends.values().stream().mapToLong(end -> end.time).max().orElseThrow();
  }

  /** Returns the span of time that suits rows in time order, unless they are too few. */
  public Optional<HoldoutSpan> usualSpan() {
    if (forward == 0) {
      return Optional.empty();
    }
    long step = medianGap();
    double longest =
        Math.min((double) step * usualSteps(step), share() * (double) (endTime() - firstTime));
    return Arrays.stream(USUAL_SPANS)
        .map(seconds -> 1000 * seconds)
        .filter(span -> span <= longest && span >= 0.9 * (double) step)
        .boxed()
        .max(Comparator.naturalOrder())
        .map(span -> new HoldoutSpan(0, span));
  }

  private double share() {
    return Math.min(MOST_SHARE, (double) MOST_VALUES / (double) values);
  }

  private long medianGap() {
    long[] sorted = Arrays.stream(gaps).filter(gap -> gap > 0).sorted().toArray();
    return sorted[sorted.length / 2];
  }

  /**
   * Gives a day of five-minute rows, a week of hours, four weeks of days, a quarter of weeks and a
   * year of months.
   */
  private static int usualSteps(long step) {
    return step < 0.9 * DAY ? 300 : step < 6 * DAY ? 30 : 14;
  }
}
