package deco.core.plan;

import deco.core.input.OnResume;
import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import java.io.Serializable;
import java.time.Duration;

/**
 * How many named series each agent keeps, and for how long.
 *
 * @param limit the most that one agent keeps; 0 if the model has no use for series
 * @param expiry in milliseconds of event time
 */
public record SeriesConfig(int limit, long expiry) implements Serializable {
  public static final Setting<Integer> LIMIT =
      Setting.of(
          "series-limit",
          "N",
          SettingType.integer(1, 100_000_000),
          "The most series that a job keeps. Each agent keeps an equal share. By default as many as"
              + " fit the heap.",
          OnResume.MAY_CHANGE);
  public static final Setting<Duration> EXPIRY =
      Setting.of(
          "series-expiry",
          "DURATION",
          SettingType.DURATION,
          "How long, in event time, a series without a new label is kept. By default 400d.",
          OnResume.MAY_CHANGE);

  /** Over a year, so that a series which is active in one season keeps its past. */
  private static final Duration DEFAULT_EXPIRY = Duration.ofDays(400);

  static SeriesConfig of(Settings settings, int agents) {
    int limit = Engines.forecasts(settings) ? settings.find(LIMIT).orElse(Integer.MAX_VALUE) : 0;
    return new SeriesConfig(
        share(limit, agents), settings.find(EXPIRY).orElse(DEFAULT_EXPIRY).toMillis());
  }

  private static int share(int total, int agents) {
    return -Math.floorDiv(-total, agents);
  }
}
