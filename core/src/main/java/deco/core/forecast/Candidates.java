package deco.core.forecast;

import deco.core.engine.TimeGrid;
import deco.core.input.Limits;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.hipparchus.util.FastMath;

/**
 * A series' cheap forecasts. They work in two spaces, the label and its logarithm. Each space has
 * three <i>views</i>: the series as it is, less its shorter season, and less both seasons. Where
 * there is no longer season, the third view has the shorter one with a short memory.
 *
 * <p>There are {@link Smoothers} for each knot. They run so many steps behind that the next label
 * tests a forecast of that knot's distance.
 */
final class Candidates {
  private static final int SPACES = 2;
  private static final int VIEWS_A_SPACE = 3;
  private static final int VIEWS = SPACES * VIEWS_A_SPACE;
  private static final int OF_WINDOW = VIEWS * Smoothers.FORECASTS;

  static final int COUNT = OF_WINDOW + 10;

  // Some of those that repeat the window, by their places.
  private static final int MEDIAN_AT_PHASE = OF_WINDOW + 2;
  private static final int LONG_MEDIAN = OF_WINDOW + 5;
  private static final int LAST_WITH_CHANGE = OF_WINDOW + 6;

  /** How many differences {@link #contrasts} gives. */
  static final int CONTRASTS = 9;

  // What a season's deviation keeps of its weight with each later one.
  private static final double SHORT_MEMORY = 0.94;

  private static final double BRIEF_MEMORY = 0.6;
  private static final double LONG_MEMORY = 0.9;

  /**
   * The logarithm is of the label plus this share of the labels' size, so that zeros are finite.
   */
  static final double OFFSET_SHARE = 0.02;

  /** Slopes of the logarithm explode on short series. */
  private static final double MOST_LOG_TREND = 1;

  /** Only this share of them counts. */
  private static final double LOG_TREND = 0.45;

  /** A young series is smoothed anew with each label, since its seasons still change much. */
  private static final int YOUNG = 150;

  private static final Smoothers.Reach[] REACH =
      IntStream.range(0, Distances.KNOTS)
          .mapToObj(knot -> Smoothers.Reach.of(Distances.of(knot)))
          .toArray(Smoothers.Reach[]::new);

  // The change since one period ago is a mean over so many steps, and goes on for at most so many
  // periods.
  private static final int BRIEF_CHANGE = 3;
  private static final int LONG_CHANGE = 24;
  private static final int MOST_PERIODS = 3;

  private final TimeGrid grid;
  private final double[] rates;
  private final Window[] windows = new Window[SPACES];

  /** One for each view. That of the first view of a space has no period. */
  private final Season[] seasons = new Season[VIEWS];

  private final Smoothers[] smoothers = new Smoothers[Distances.KNOTS];
  private double offset;
  private boolean hasNegative;
  private long labels;

  /** What a row's features and date add in each space. */
  record Effect(double onLabel, double onLogarithm, double ofDate) {}

  Candidates(TimeGrid grid) {
    this.grid = grid;
    rates = Smoothers.rates(grid);
    int shorter = grid.shortPeriod();
    int steps =
        Math.max(Math.max(Distances.of(Distances.KNOTS - 1), grid.longPeriod()) + 1, 5 * shorter);
    for (int space = 0; space < SPACES; space++) {
      windows[space] = new Window(steps);
      Season first = new Season(shorter, SHORT_MEMORY, null);
      seasons[space * VIEWS_A_SPACE] = new Season(0, 0, null);
      seasons[space * VIEWS_A_SPACE + 1] = first;
      seasons[space * VIEWS_A_SPACE + 2] =
          grid.longPeriod() == 0
              ? new Season(shorter, BRIEF_MEMORY, null)
              : new Season(grid.longPeriod(), LONG_MEMORY, first);
    }
    Arrays.setAll(smoothers, knot -> new Smoothers(VIEWS, rates));
  }

  long labels() {
    return labels;
  }

  /** Returns the step that the series has reached, whether or not it had a label. */
  long now() {
    return windows[0].last();
  }

  /** Returns whether the series had a label a knot's distance before the next step, or earlier. */
  boolean reaches(int knot) {
    return !smoothers[knot].isEmpty();
  }

  private static long lastAtPhase(long origin, long step, int period) {
    return origin - Math.floorMod(origin - step, period);
  }

  private static double atPhase(Window window, long origin, long step, int period) {
    return period == 0 ? Double.NaN : window.get(lastAtPhase(origin, step, period));
  }

  /**
   * Returns a step's value by the middle rate and the shorter season, which leaves out its date.
   */
  double usual(long step, Effect effect) {
    int view = hasLogarithms() ? VIEWS_A_SPACE + 1 : 1;
    double value = smoothers[0].level(view, Smoothers.MIDDLE) + seasons[view].index(step);
    return hasLogarithms()
        ? FastMath.exp(value + effect.onLogarithm) - offset
        : value + effect.onLabel;
  }

  private boolean hasLogarithms() {
    return offset > 0 && !hasNegative;
  }

  /** Lets the steps before one pass without labels. */
  void skipTo(long step) {
    if (labels == 0) {
      return;
    }
    long end = Math.min(step - 1, now() + Distances.of(Distances.KNOTS - 1) + grid.longPeriod());
    while (now() < end) {
      advance(now() + 1, Double.NaN, Double.NaN);
    }
    long rest = step - 1 - now();
    if (rest > 0) {
      Arrays.stream(smoothers).forEach(one -> one.age(rest));
      Arrays.stream(windows).forEach(window -> window.set(step - 1, Double.NaN));
    }
  }

  /**
   * Takes a label for the step after {@link #now}, or for an earlier one.
   *
   * @param size the mean size of the series' labels
   */
  void add(long step, double label, Effect effect, double size) {
    hasNegative |= label < 0;
    boolean isStale = rebase(OFFSET_SHARE * size);
    double undated = label - effect.ofDate;
    double value = undated - effect.onLabel;
    double logarithm =
        hasLogarithms() ? FastMath.log(Math.max(0, undated) + offset) - effect.onLogarithm : 0;
    if (labels++ == 0 || step > now()) {
      advance(step, value, logarithm);
    } else {
      windows[0].set(step, value);
      windows[1].set(step, logarithm);
      isStale = true;
    }
    boolean isWhole = now() - windows[0].first() + 1 < windows[0].capacity();
    if (isStale || (isWhole && grid.shortPeriod() > 0 && (labels < YOUNG || labels % 32 == 0))) {
      smoothAnew();
    }
  }

  /** Moves the logarithm's offset if the labels' size has left it far behind. */
  private boolean rebase(double wanted) {
    if (hasNegative || !(wanted > 0) || (wanted < 4 * offset && offset < 4 * wanted)) {
      return false;
    }
    Window window = windows[1];
    for (long step = window.first(); step <= window.last(); step++) {
      double label =
          offset == 0 ? 0 * window.get(step) : Math.max(0, FastMath.exp(window.get(step)) - offset);
      window.set(step, FastMath.log(label + wanted));
    }
    offset = wanted;
    return true;
  }

  private void advance(long step, double value, double logarithm) {
    windows[0].set(step, value);
    windows[1].set(step, logarithm);
    for (int view = 0; view < VIEWS; view++) {
      seasons[view].advance(windows[view / VIEWS_A_SPACE], step);
    }
    double[] values = new double[VIEWS];
    for (int knot = 0; knot < smoothers.length; knot++) {
      smooth(smoothers[knot], step + 1 - Distances.of(knot), values);
    }
  }

  private void smooth(Smoothers state, long step, double[] values) {
    state.age(1);
    if (!Double.isNaN(windows[0].get(step))) {
      for (int view = 0; view < VIEWS; view++) {
        values[view] = windows[view / VIEWS_A_SPACE].get(step) - seasons[view].index(step);
      }
      state.add(values);
    }
  }

  /** Makes all smoothers again from the window, with the seasons as they now are. */
  private void smoothAnew() {
    Arrays.setAll(smoothers, knot -> new Smoothers(VIEWS, rates));
    double[] values = new double[VIEWS];
    for (long step = windows[0].first(); step <= now(); step++) {
      smooth(smoothers[0], step, values);
      for (int knot = 1; knot < smoothers.length; knot++) {
        if (step == now() + 1 - Distances.of(knot)) {
          smoothers[knot].copyFrom(smoothers[0]);
        }
      }
    }
  }

  /** Writes the forecasts of a step, as they were a knot's distance before the next one. */
  void forecast(int knot, long step, Effect effect, double[] out) {
    long origin = now() + 1 - Distances.of(knot);
    Smoothers.Reach reach =
        step == now() + 1 ? REACH[knot] : Smoothers.Reach.of(Math.max(0, step - origin));
    int half = OF_WINDOW / SPACES;
    for (int view = 0; view < (hasLogarithms() ? VIEWS : VIEWS_A_SPACE); view++) {
      int at = view * Smoothers.FORECASTS;
      boolean isLog = view >= VIEWS_A_SPACE;
      smoothers[knot].forecast(
          view, reach, isLog ? LOG_TREND : 1, isLog ? MOST_LOG_TREND : Double.MAX_VALUE, out, at);
      double added = seasons[view].index(step) + (isLog ? effect.onLogarithm : effect.onLabel);
      if (isLog) {
        fromLogarithms(out, at, added);
      } else {
        for (int i = at; i < at + Smoothers.FORECASTS; i++) {
          out[i] += added;
        }
      }
    }
    if (!hasLogarithms()) {
      System.arraycopy(out, 0, out, half, half);
    }
    repeat(origin, step, effect, out);
    double lowest = hasNegative ? -Limits.MAGNITUDE : 0;
    for (int i = 0; i < COUNT; i++) {
      double value = Regression.clip(out[i] + effect.ofDate, Limits.MAGNITUDE);
      out[i] = value < lowest ? lowest : value;
    }
  }

  /** A view's forecasts lie close together, so all but the first need only a short series. */
  private void fromLogarithms(double[] out, int at, double added) {
    double first = out[at];
    double base = FastMath.exp(first + added);
    for (int i = at; i < at + Smoothers.FORECASTS; i++) {
      double x = Regression.clip(out[i] - first, 12) / 8;
      double root = 1 + x * (1 + x * (1.0 / 2 + x * (1.0 / 6 + x * (1.0 / 24))));
      root *= root;
      root *= root;
      out[i] = base * root * root - offset;
    }
  }

  private double fromLogarithm(double value) {
    return FastMath.exp(value) - offset;
  }

  /** Writes the candidates that repeat the window. One that lacks its values repeats another. */
  private void repeat(long origin, long step, Effect effect, double[] out) {
    int shorter = grid.shortPeriod();
    int longer = grid.longPeriod() == 0 ? shorter : grid.longPeriod();
    Window window = windows[hasLogarithms() ? 1 : 0];
    double last = atPhase(window, origin, step, shorter);
    double periods = Math.min(MOST_PERIODS, Math.ceil((double) (step - origin) / shorter));
    double[] found = {
      last,
      atPhase(window, origin, step, longer),
      shorter == 0
          ? window.median(origin, 1, 9)
          : window.median(lastAtPhase(origin, step, shorter), shorter, 5),
      longer == 0 ? Double.NaN : window.median(lastAtPhase(origin, step, longer), longer, 3),
      window.median(origin, 1, 5),
      window.median(origin, 1, 21),
      last + periods * change(window, origin, shorter, LONG_CHANGE),
      atPhase(window, origin, step, longer) + change(window, origin, longer, LONG_CHANGE),
      last + periods * change(window, origin, shorter, BRIEF_CHANGE),
      last + change(window, origin, shorter, BRIEF_CHANGE)
    };
    for (int i = 0; i < found.length; i++) {
      double value =
          hasLogarithms()
              ? fromLogarithm(found[i] + effect.onLogarithm)
              : found[i] + effect.onLabel;
      out[OF_WINDOW + i] =
          Double.isNaN(value)
              ? out[OF_WINDOW / SPACES + Smoothers.FORECASTS + Smoothers.MIDDLE]
              : value;
    }
  }

  /** Returns how far the latest values lie above those of one period earlier. */
  private static double change(Window window, long origin, int period, int steps) {
    double sum = 0;
    int count = 0;
    for (long at = origin; at > origin - Math.min(period, steps); at--) {
      double change = window.get(at) - window.get(at - period);
      if (!Double.isNaN(change)) {
        sum += change;
        count++;
      }
    }
    return sum / count;
  }

  /**
   * Returns a mean of the labels at the forecast's point of the season, from among all candidates.
   */
  static double level(double[] all) {
    int middle = Smoothers.FORECASTS + Smoothers.WITH_HALF_SLOPE + Smoothers.MIDDLE;
    return (all[middle] + all[middle + 1]) / 2;
  }

  /**
   * Returns whether most of the latest labels were zero, and most of those at the forecast's phase
   * too.
   */
  static boolean isMostlyZero(double[] all, double tolerance) {
    return Math.abs(all[LONG_MEDIAN]) <= tolerance
        && Math.abs(all[LONG_MEDIAN - 1]) <= tolerance
        && Math.abs(all[MEDIAN_AT_PHASE]) <= tolerance;
  }

  /** Writes differences between kinds of candidates, from which their mix can be corrected. */
  static void contrasts(double[] all, double mix, double[] out) {
    int plain = OF_WINDOW / SPACES;
    int seasonal = plain + Smoothers.FORECASTS;
    int both = seasonal + Smoothers.FORECASTS;
    out[0] = all[seasonal + Smoothers.LAST] - mix;
    out[1] = all[seasonal + Smoothers.MIDDLE] - mix;
    out[2] = all[seasonal + Smoothers.SLOW] - mix;
    out[3] =
        all[Smoothers.FORECASTS + Smoothers.WITH_DRIFT] - all[Smoothers.FORECASTS + Smoothers.LAST];
    out[4] =
        all[Smoothers.FORECASTS + Smoothers.WITH_RECENT_SLOPE]
            - all[Smoothers.FORECASTS + Smoothers.LAST];
    out[5] = all[seasonal + Smoothers.MIDDLE] - all[plain + Smoothers.MIDDLE];
    out[6] = all[both + Smoothers.MIDDLE] - all[seasonal + Smoothers.MIDDLE];
    out[7] = all[LAST_WITH_CHANGE] - mix;
    out[8] = all[LAST_WITH_CHANGE + 1] - mix;
  }

  void sync(Fields fields) {
    offset = fields.sync(offset);
    hasNegative = fields.sync(hasNegative);
    labels = fields.sync(labels);
    Arrays.stream(windows).forEach(window -> window.sync(fields));
    Arrays.stream(seasons).forEach(season -> season.sync(fields));
    Arrays.stream(smoothers).forEach(one -> one.sync(fields));
  }
}
