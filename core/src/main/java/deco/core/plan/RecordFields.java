package deco.core.plan;

import deco.core.input.ClassNames;
import deco.core.input.Settings;
import deco.core.input.TimeFormat;
import deco.core.input.TimeParser;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * How a record's label, time and weight are read.
 *
 * @param classes the labels' names, or null if labels are numbers
 * @param timeField the column or field that has the time, or null if times are not read
 * @param weightField the column or field that has the weight, or null
 * @param requiresTime whether a row without a time is refused
 * @param waitsForLabels whether a record may be a label alone
 * @param forecasts whether the time is read of a row that is only scored
 */
public record RecordFields(
    @Nullable ClassNames classes,
    TimeParser times,
    @Nullable String timeField,
    @Nullable String weightField,
    boolean requiresTime,
    boolean waitsForLabels,
    boolean forecasts,
    RowColumns columns)
    implements Serializable {
  public static RecordFields of(Settings settings) {
    boolean requiresTime =
        settings.get(LearnerSettings.ROUNDS).isByTime()
            || settings.find(LearnerSettings.LABEL_DELAY).orElse(LabelDelay.NONE).millis() > 0;
    boolean waits = settings.has(LearnerSettings.LABEL_WAIT);
    return new RecordFields(
        settings
            .find(LearnerSettings.CLASSES)
            .map(classes -> new ClassNames(classes.names(), Recipe.of(settings).followsGuesses()))
            .orElse(null),
        new TimeParser(
            settings.find(LearnerSettings.TIME_FORMAT).orElse(TimeFormat.PLAIN),
            settings.find(LearnerSettings.TIME_ZONE).orElse(null)),
        settings.find(LearnerSettings.TIME_COLUMN).orElse(requiresTime || waits ? "time" : null),
        settings.find(LearnerSettings.WEIGHT_COLUMN).orElse(null),
        requiresTime,
        waits,
        Engines.forecasts(settings),
        RowColumns.of(settings));
  }

  /** Returns these fields for rows that are only scored. */
  RecordFields toPredict() {
    return new RecordFields(
        classes,
        times,
        forecasts ? timeField : null,
        null,
        false,
        false,
        forecasts,
        columns.toPredict());
  }
}
