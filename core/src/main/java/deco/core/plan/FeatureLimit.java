package deco.core.plan;

import deco.core.input.OnResume;
import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.linear.Retention;

/**
 * Decides how many hashed features an agent keeps. The heap has no say, so results never depend on
 * it.
 */
final class FeatureLimit {
  static final Setting<Integer> SETTING =
      Setting.of(
          "feature-limit",
          "N",
          SettingType.integer(64, 1 << 24),
          "The most hashed features that an agent keeps for each class under sparse gossip. By"
              + " default about a million, and fewer with many agents or classes.",
          OnResume.MAY_CHANGE);

  /** In time every agent hears of most features, so the agents share this many. */
  private static final int OF_NETWORK = 1 << 21;

  private static final int MOST_OF_AGENT = 1 << 20;
  private static final int LEAST_OF_AGENT = 1 << 17;
  private static final int LEAST_OF_CLASS = 1 << 15;

  private FeatureLimit() {}

  static Retention of(Settings settings, Schema schema) {
    if (!Recipe.of(settings).limitsFeatures()) {
      return Retention.ALL;
    }
    int ofAgent =
        Math.max(LEAST_OF_AGENT, Math.min(MOST_OF_AGENT, OF_NETWORK / schema.agentNames().size()));
    int ofClass = Math.max(LEAST_OF_CLASS, ofAgent / schema.loss().outputs());
    return new Retention(settings.find(SETTING).orElse(ofClass), schema.features().names().size());
  }
}
