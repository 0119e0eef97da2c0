package deco.core.plan;

import deco.core.input.OnResume;
import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import java.io.Serializable;
import java.time.Duration;
import java.util.List;

/**
 * The settings that shape how a job runs, and never what it learns.
 *
 * @param bufferLimit the most bytes of waiting samples in one subtask
 */
public record RuntimeConfig(Duration modelInterval, long bufferLimit) implements Serializable {
  public static final Setting<Duration> MODEL_INTERVAL =
      Setting.of(
          "model-interval",
          "DURATION",
          SettingType.DURATION,
          "10s",
          "How often a running job publishes its models, if they have changed. If you leave it"
              + " out, a job that forecasts uses idle-timeout where that is shorter, down to 1s,"
              + " and publishes at most once a checkpoint.",
          OnResume.IMMATERIAL);
  public static final Setting<Long> BUFFER_LIMIT =
      Setting.of(
          "buffer-limit",
          "SIZE",
          SettingType.SIZE,
          "64MB",
          "The most memory that samples waiting for their round may take in one subtask.",
          OnResume.IMMATERIAL);
  private static final long SHORTEST_CHOSEN_MILLIS = 1000;

  public static final List<Setting<?>> SETTINGS = List.of(MODEL_INTERVAL, BUFFER_LIMIT);
  public static final RuntimeConfig DEFAULT = of(Settings.defaults());

  public static RuntimeConfig of(Settings settings) {
    return new RuntimeConfig(modelInterval(settings), settings.get(BUFFER_LIMIT));
  }

  /** Returns this with a model interval that is at least so long. */
  public RuntimeConfig withModelsAtMostEvery(Duration least) {
    return least.compareTo(modelInterval) > 0 ? new RuntimeConfig(least, bufferLimit) : this;
  }

  /** A forecast should know a label by the time that its partition counts as silent. */
  private static Duration modelInterval(Settings settings) {
    Duration interval = settings.get(MODEL_INTERVAL);
    if (settings.has(MODEL_INTERVAL) || !Engines.forecasts(settings)) {
      return interval;
    }
    long idle = settings.find(LearnerSettings.IDLE_TIMEOUT).orElse(interval).toMillis();
    return Duration.ofMillis(Math.min(interval.toMillis(), Math.max(SHORTEST_CHOSEN_MILLIS, idle)));
  }
}
