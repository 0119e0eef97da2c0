package deco.core.plan;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.input.ClassNames;
import deco.core.input.Settings;
import deco.core.input.TimeParser;
import deco.core.input.WatermarkEstimator;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Set;

/**
 * How a network uses event time. Durations are in milliseconds.
 *
 * @param window the length of a round's window, or 0 if rounds are not by time
 * @param labelWait how long a record waits for its label, or 0 if none does
 * @param defaultLabel the label of a record whose wait ran out, or NaN
 * @param holdsLabels whether a record that has got its label is learned only when its wait is over
 * @param followsLabels whether only rows with labels move event time
 */
public record TimeConfig(
    long window,
    long lateness,
    long idleTimeout,
    long labelWait,
    double defaultLabel,
    boolean holdsLabels,
    LabelDelay labelDelay,
    boolean followsLabels,
    boolean hasSeveralAgents)
    implements Serializable {
  private static final Duration IDLE_TIMEOUT = Duration.ofMinutes(1);

  /** The watermark follows a wait to within this many parts of it. */
  private static final int STEPS_IN_A_WAIT = 16;

  static TimeConfig of(Settings settings, Schema schema) {
    return new TimeConfig(
        settings.get(LearnerSettings.ROUNDS).windowMillis(),
        settings.find(LearnerSettings.LATENESS).orElse(Duration.ZERO).toMillis(),
        settings.find(LearnerSettings.IDLE_TIMEOUT).orElse(IDLE_TIMEOUT).toMillis(),
        settings.find(LearnerSettings.LABEL_WAIT).orElse(Duration.ZERO).toMillis(),
        settings.has(LearnerSettings.DEFAULT_LABEL) ? defaultLabel(settings, schema) : Double.NaN,
        Recipe.of(settings).holdsLabels() && settings.has(LearnerSettings.DEFAULT_LABEL),
        settings.find(LearnerSettings.LABEL_DELAY).orElse(LabelDelay.NONE),
        Recipe.of(settings).followsLabels() && !settings.has(LearnerSettings.LABEL_WAIT),
        schema.agentNames().size() > 1);
  }

  private static double defaultLabel(Settings settings, Schema schema) {
    String text = settings.get(LearnerSettings.DEFAULT_LABEL).strip();
    ClassNames classes = schema.fields().classes();
    try {
      double label =
          classes != null
              ? classes.label(text)
              : Set.of("true", "false").contains(text)
                  ? (text.equals("true") ? 1 : 0)
                  : new BigDecimal(text).doubleValue();
      return schema.require(Sample.labelOnly(0, label).withId(0)).label();
    } catch (NumberFormatException e) {
      throw settings.refusal(LearnerSettings.DEFAULT_LABEL, "expected a number, true or false.");
    } catch (BadInputException e) {
      throw settings.refusal(LearnerSettings.DEFAULT_LABEL, e.getMessage() + ".");
    }
  }

  public boolean usesWatermarks() {
    return window > 0 || labelWait > 0;
  }

  /** Returns whether a sample without a time takes its record's timestamp. */
  public boolean needsTime() {
    return usesWatermarks() || labelDelay.millis() > 0;
  }

  /** Returns the smallest move of the watermark that matters. */
  public long step() {
    long ofWait =
        labelWait == 0 ? Duration.ofDays(1).toMillis() : Math.max(1, labelWait / STEPS_IN_A_WAIT);
    return window == 0 ? ofWait : labelWait == 0 ? window : Math.min(window, ofWait);
  }

  public WatermarkEstimator newEstimator() {
    return new WatermarkEstimator(step(), lateness, hasSeveralAgents);
  }

  /** Returns whether a sample tells how far its stream has come. */
  public boolean isMovedBy(Sample sample) {
    return sample.time() >= TimeParser.EARLIEST
        && sample.time() <= TimeParser.LATEST
        && (sample.isLabelled() || !followsLabels);
  }

  /** Returns the number of the window that holds a time. Window 0 starts at 1970-01-01T00:00Z. */
  public long windowOf(long time) {
    return Math.floorDiv(time, window);
  }
}
