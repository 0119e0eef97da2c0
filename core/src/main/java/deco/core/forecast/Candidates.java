package deco.core.forecast;

import deco.core.engine.TimeGrid;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.hipparchus.util.FastMath;

/**
 * A series' cheap forecasts. They work in two spaces, the label and its logarithm, for which the
 * label stands in if it can be negative. Each space has three <i>views</i>: the series as it is,
 * less its shorter season, and less that season with a short memory. Where there is a longer
 * season, the last view has both instead. Days have their year only in the first space, since zeros
 * make a logarithm too noisy for a season that comes so seldom.
 *
 * <p>There are {@link Smoothers} for each knot. They run so many steps behind that the next label
 * tests a forecast of that knot's distance.
 */
final class Candidates {
  private static final int VIEWS_A_SPACE = 3;
  private static final int VIEWS = 2 * VIEWS_A_SPACE;
  private static final int OF_LABELS = VIEWS_A_SPACE * Smoothers.FORECASTS;
  private static final int OF_WINDOW = VIEWS * Smoothers.FORECASTS;

  static final int COUNT = OF_WINDOW + 10;

  /** The logarithm's view of the shorter season, at the middle rate. */
  private static final int USUAL = OF_LABELS + Smoothers.FORECASTS + Smoothers.MIDDLE;

  // Some of those that repeat the window, by their places.
  private static final int MEDIAN_AT_PHASE = OF_WINDOW + 2;
  private static final int LONG_MEDIAN = OF_WINDOW + 5;
  private static final int LAST_WITH_CHANGE = OF_WINDOW + 6;

  /** How many differences {@link #contrasts} gives. */
  static final int CONTRASTS = 9;

  private static final Season.Memory SHORT_MEMORY = Season.Memory.of(0.94);
  private static final Season.Memory BRIEF_MEMORY = Season.Memory.of(0.6);
  private static final Season.Memory LONG_MEMORY = Season.Memory.of(0.9);

  /**
   * The logarithm is of the label plus this share of the labels' size, so that zeros are finite.
   */
  static final double OFFSET_SHARE = 0.02;

  /** Slopes of the logarithm explode on short series. */
  private static final float MOST_LOG_TREND = 1;

  /** Only this share of them counts. */
  private static final double LOG_TREND = 0.45;

  /**
   * A small label where zero was due looks like a leap in the logarithm. So a phase tells less of
   * the level once its index lies so far below 0.
   */
  private static final double QUIET = 1;

  /** So much further below, it tells nothing. */
  private static final double QUIET_SPAN = 1.5;

  /** A young series is smoothed anew with each label, since its seasons still change much. */
  private static final int YOUNG = 50;

  /** Later that is done with one label in so many, while the windows still have all. */
  private static final int ANEW = 24;

  /** The longer median is of so many steps. */
  private static final int MEDIAN_STEPS = 13;

  private static final Smoothers.Reach[] REACH =
      IntStream.range(0, Distances.KNOTS)
          .mapToObj(knot -> Smoothers.Reach.of(Distances.of(knot)))
          .toArray(Smoothers.Reach[]::new);

  // The change since one period ago is a mean over so many steps, and goes on for at most so many
  // periods.
  private static final int BRIEF_CHANGE = 3;
  private static final int LONG_CHANGE = 24;
  private static final int MOST_PERIODS = 3;

  private final int shorter;

  /** The longest period that the logarithm follows. */
  private final int longer;

  private final boolean hasLongSeason;
  private final Window linear;
  private final Window logarithms;

  /** Two for each space. */
  private final Season[] seasons = new Season[4];

  private final Smoothers[] smoothers = new Smoothers[Distances.KNOTS];
  private double offset;
  private boolean hasNegative;
  private long labels;

  /**
   * What a row's features and date do to its label.
   *
   * @param ofDate an amount that is added
   * @param ofHoliday a share that is added
   */
  record Effect(double onLabel, double onLogarithm, double ofDate, double ofHoliday) {}

  /** A step to forecast, with what each view adds for it. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Target(long step, Effect effect, float[] added) {}

  Candidates(TimeGrid grid) {
    shorter = grid.shortPeriod();
    hasLongSeason = grid.longPeriod() > 0;
    longer = grid.isWithinADay() ? Math.max(shorter, grid.longPeriod()) : shorter;
    int steps = Math.max(Distances.of(Distances.KNOTS - 1) + 1, 5 * shorter);
    linear = new Window(Math.max(steps, grid.longPeriod() + 1));
    logarithms = new Window(Math.max(steps, 3 * longer));
    seasons[0] = new Season(shorter, SHORT_MEMORY, null);
    seasons[1] =
        hasLongSeason
            ? new Season(grid.longPeriod(), LONG_MEMORY, seasons[0])
            : new Season(shorter, BRIEF_MEMORY, null);
    startLogarithms();
    Arrays.setAll(smoothers, knot -> new Smoothers(VIEWS, grid));
  }

  private void startLogarithms() {
    seasons[2] = new Season(shorter, SHORT_MEMORY, null);
    seasons[3] =
        longer > shorter
            ? new Season(longer, LONG_MEMORY, seasons[2])
            : new Season(shorter, BRIEF_MEMORY, null);
  }

  long labels() {
    return labels;
  }

  boolean hasNegative() {
    return hasNegative;
  }

  /** Returns the step that the series has reached, whether or not it had a label. */
  long now() {
    return linear.last();
  }

  /** Returns whether the series had a label a knot's distance before the next step, or earlier. */
  boolean reaches(int knot) {
    return !smoothers[knot].isEmpty();
  }

  private boolean hasLogarithms() {
    return offset > 0 && !hasNegative;
  }

  /** Writes each view's season at a step. */
  private void indices(long step, float[] out) {
    int phase = seasons[0].phase(step);
    out[0] = 0;
    out[1] = seasons[0].index(phase);
    out[2] =
        hasLongSeason ? out[1] + seasons[1].index(seasons[1].phase(step)) : seasons[1].index(phase);
    out[3] = 0;
    out[4] = seasons[2].index(phase);
    out[5] =
        longer > shorter
            ? out[4] + seasons[3].index(seasons[3].phase(step))
            : seasons[3].index(phase);
  }

  Target target(long step, Effect effect) {
    float[] added = new float[VIEWS];
    indices(step, added);
    for (int view = 0; view < VIEWS; view++) {
      added[view] += view < VIEWS_A_SPACE ? (float) effect.onLabel : onSecondSpace(effect);
    }
    return new Target(step, effect, added);
  }

  private float onSecondSpace(Effect effect) {
    return (float) (hasLogarithms() ? effect.onLogarithm : effect.onLabel);
  }

  /** Returns a step's value by the middle rate and the shorter season, without its date. */
  double usual(Target target) {
    int view = VIEWS_A_SPACE + 1;
    double value = smoothers[0].level(view, Smoothers.MIDDLE) + target.added[view];
    return hasLogarithms() ? FastMath.exp(value) - offset : value;
  }

  /** Lets the steps before one pass without labels. */
  void skipTo(long step) {
    long end = Math.min(step - 1, now() + Distances.of(Distances.KNOTS - 1) + seasons[1].period());
    while (now() < end) {
      advance(now() + 1, Double.NaN, Double.NaN);
    }
    long rest = step - 1 - now();
    if (rest > 0) {
      Arrays.stream(smoothers).forEach(one -> one.age(rest));
      linear.add(step - 1, Double.NaN);
      logarithms.add(step - 1, Double.NaN);
      recount();
    }
  }

  /**
   * Takes the label of the step after {@link #now}, less the effects of its date.
   *
   * @param size the mean size of the series' labels
   */
  void add(long step, double label, boolean isNegative, Effect effect, double size) {
    boolean isStale = !hasNegative && (isNegative ? dropLogarithms() : rebase(OFFSET_SHARE * size));
    double value = label - effect.onLabel;
    labels++;
    advance(
        step,
        value,
        hasLogarithms() ? FastMath.log(Math.max(0, label) + offset) - effect.onLogarithm : value);
    boolean isDue = labels < YOUNG || labels % ANEW == 0;
    if (isStale || (isDue && shorter > 0 && !linear.isFull() && !logarithms.isFull())) {
      smoothAnew();
    }
  }

  private boolean dropLogarithms() {
    hasNegative = true;
    logarithms.replaceAll(linear::get);
    startLogarithms();
    recount();
    return true;
  }

  /** Moves the logarithm's offset if the labels' size has left it far behind. */
  private boolean rebase(double wanted) {
    if (!(wanted > 0) || (wanted < 4 * offset && offset < 4 * wanted)) {
      return false;
    }
    logarithms.replaceAll(
        step -> {
          double value = logarithms.get(step);
          return FastMath.log(
              Math.max(0, offset == 0 ? value : FastMath.exp(value) - offset) + wanted);
        });
    offset = wanted;
    recount();
    return true;
  }

  private void recount() {
    for (int i = 0; i < seasons.length; i++) {
      seasons[i].recount(i < 2 ? linear : logarithms);
    }
  }

  private void advance(long step, double value, double logarithm) {
    linear.add(step, value);
    logarithms.add(step, logarithm);
    for (int i = 0; i < seasons.length; i++) {
      seasons[i].advance(i < 2 ? linear : logarithms);
    }
    float[] values = new float[VIEWS];
    for (int knot = 0; knot < smoothers.length; knot++) {
      smooth(smoothers[knot], step + 1 - Distances.of(knot), values);
    }
  }

  private void smooth(Smoothers state, long step, float[] values) {
    state.age(1);
    float value = linear.get(step);
    float logarithm = logarithms.get(step);
    if (!Float.isNaN(value + logarithm)) {
      indices(step, values);
      for (int view = 0; view < VIEWS; view++) {
        float index = values[view];
        values[view] = (view < VIEWS_A_SPACE ? value : logarithm) - index;
        if (view > VIEWS_A_SPACE && index < -QUIET && hasLogarithms() && !state.isEmpty()) {
          float doubt = (float) Math.min(1, (-index - QUIET) / QUIET_SPAN);
          values[view] += doubt * (state.level(view, Smoothers.FAST) - values[view]);
        }
      }
      state.add(values);
    }
  }

  /** Makes all smoothers again from the window, with the seasons as they now are. */
  private void smoothAnew() {
    for (Smoothers one : smoothers) {
      one.clear();
    }
    float[] values = new float[VIEWS];
    long step = Math.max(linear.first(), logarithms.first());
    for (int knot = smoothers.length - 1; knot >= 0; knot--) {
      for (; step <= now() + 1 - Distances.of(knot); step++) {
        smooth(smoothers[0], step, values);
      }
      smoothers[knot].copyFrom(smoothers[0]);
    }
  }

  /** Returns the forecasts of a step, as they were a knot's distance before the next one. */
  float[] forecast(int knot, Target target) {
    long origin = now() + 1 - Distances.of(knot);
    Smoothers.Reach reach =
        target.step == now() + 1
            ? REACH[knot]
            : Smoothers.Reach.of(Math.max(0, target.step - origin));
    float[] all = new float[COUNT];
    float[] second = new float[COUNT - OF_LABELS];
    boolean isLog = hasLogarithms();
    for (int view = 0; view < VIEWS_A_SPACE; view++) {
      int at = view * Smoothers.FORECASTS;
      smoothers[knot].forecast(view, reach, target.added[view], 1, Float.MAX_VALUE, all, at);
      smoothers[knot].forecast(
          VIEWS_A_SPACE + view,
          reach,
          target.added[VIEWS_A_SPACE + view],
          isLog ? (float) LOG_TREND : 1,
          isLog ? MOST_LOG_TREND : Float.MAX_VALUE,
          second,
          at);
    }
    repeat(origin, target, second);
    if (isLog) {
      fromLogarithms(second);
    }
    System.arraycopy(second, 0, all, OF_LABELS, second.length);
    float ofDate = (float) target.effect.ofDate;
    float half = (float) (1 + target.effect.ofHoliday) / 2;
    float sign = hasNegative ? 0 : 1;
    float rest = 2 - sign;
    for (int i = 0; i < all.length; i++) {
      // Without negative labels this is the positive part.
      float value = all[i] + ofDate;
      all[i] = half * (rest * value + sign * Math.abs(value));
    }
    return all;
  }

  /** The forecasts lie close together, so all but one need only a short series. */
  private void fromLogarithms(float[] values) {
    float usual = values[USUAL - OF_LABELS];
    float base = (float) FastMath.exp(Math.min(usual, 40));
    float less = (float) offset;
    for (int i = 0; i < values.length; i++) {
      float x = values[i] - usual;
      // That is x/8, within 1.5 of 0.
      values[i] = (Math.abs(x + 12) - Math.abs(x - 12)) / 16;
    }
    for (int i = 0; i < values.length; i++) {
      float x = values[i];
      float root = 1 + x * (1 + x * (1f / 2 + x * (1f / 6 + x * (1f / 24))));
      root *= root;
      root *= root;
      values[i] = base * root * root - less;
    }
  }

  /** Writes the candidates that repeat the window. One that lacks its values repeats another. */
  private void repeat(long origin, Target target, float[] out) {
    int at = OF_WINDOW - OF_LABELS;
    Window window = logarithms;
    Arrays.fill(out, at, out.length, Float.NaN);
    if (shorter == 0) {
      out[at + 2] = window.median(origin, 1, 9);
    } else {
      long atShorter = origin - Math.floorMod(origin - target.step, shorter);
      long atLonger = origin - Math.floorMod(origin - target.step, longer);
      long periods = Math.min(MOST_PERIODS, (target.step - atShorter) / shorter);
      float last = window.get(atShorter);
      float brief = change(origin, shorter, BRIEF_CHANGE);
      out[at] = last;
      out[at + 1] = window.get(atLonger);
      out[at + 2] = window.median(atShorter, shorter, 5);
      out[at + 3] = window.median(atLonger, longer, 3);
      out[at + 6] = last + periods * change(origin, shorter, LONG_CHANGE);
      out[at + 7] = out[at + 1] + change(origin, longer, LONG_CHANGE);
      out[at + 8] = last + periods * brief;
      out[at + 9] = last + brief;
    }
    out[at + 4] = window.median(origin, 1, 5);
    out[at + 5] = window.median(origin, 1, MEDIAN_STEPS);
    float added = onSecondSpace(target.effect);
    for (int i = at; i < out.length; i++) {
      out[i] = Float.isNaN(out[i]) ? out[USUAL - OF_LABELS] : out[i] + added;
    }
  }

  /** Returns how far the latest values lie above those of one period earlier. */
  private float change(long origin, int period, int steps) {
    float sum = 0;
    int count = 0;
    for (int back = 0; back < Math.min(period, steps); back++) {
      float change = logarithms.get(origin - back) - logarithms.get(origin - back - period);
      if (!Float.isNaN(change)) {
        sum += change;
        count++;
      }
    }
    return sum / count;
  }

  /**
   * Returns a mean of the labels at the forecast's point of the season, from among all candidates.
   */
  static double level(float[] all) {
    int middle = Smoothers.FORECASTS + Smoothers.WITH_HALF_SLOPE;
    return (all[middle] + all[Smoothers.FORECASTS + Smoothers.WITH_LINE]) / 2;
  }

  /**
   * Returns whether most of the latest labels were zero, and most of those at the forecast's phase
   * too.
   */
  static boolean isMostlyZero(float[] all, double tolerance) {
    return Math.abs(all[LONG_MEDIAN]) <= tolerance
        && Math.abs(all[LONG_MEDIAN - 1]) <= tolerance
        && Math.abs(all[MEDIAN_AT_PHASE]) <= tolerance;
  }

  /** Writes differences between kinds of candidates, from which their mix can be corrected. */
  static void contrasts(float[] all, float mix, float[] out) {
    int plain = OF_LABELS;
    int seasonal = plain + Smoothers.FORECASTS;
    int both = 2 * Smoothers.FORECASTS;
    out[0] = all[seasonal + Smoothers.LAST] - mix;
    out[1] = all[seasonal + Smoothers.MIDDLE] - mix;
    out[2] = all[seasonal + Smoothers.SLOW] - mix;
    out[3] =
        all[Smoothers.FORECASTS + Smoothers.WITH_DRIFT] - all[Smoothers.FORECASTS + Smoothers.LAST];
    out[4] =
        all[Smoothers.FORECASTS + Smoothers.WITH_RECENT_SLOPE]
            - all[Smoothers.FORECASTS + Smoothers.FAST];
    out[5] = all[seasonal + Smoothers.MIDDLE] - all[plain + Smoothers.MIDDLE];
    out[6] = all[both + Smoothers.MIDDLE] - all[Smoothers.FORECASTS + Smoothers.MIDDLE];
    out[7] = all[LAST_WITH_CHANGE] - mix;
    out[8] = all[LAST_WITH_CHANGE + 1] - mix;
  }

  void sync(Fields fields) {
    offset = fields.sync(offset);
    hasNegative = fields.sync(hasNegative);
    labels = fields.sync(labels);
    linear.sync(fields, fields.learns() ? Integer.MAX_VALUE : 0);
    logarithms.sync(
        fields,
        fields.learns() ? Integer.MAX_VALUE : Math.max(5 * shorter, 3 * longer) + MEDIAN_STEPS);
    for (Season season : seasons) {
      season.sync(fields);
    }
    for (int knot = 0; knot < (fields.learns() ? smoothers.length : 1); knot++) {
      smoothers[knot].sync(fields);
    }
  }
}
