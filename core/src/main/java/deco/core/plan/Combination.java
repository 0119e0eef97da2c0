package deco.core.plan;

import deco.core.input.Setting;
import deco.core.input.Settings;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A row of {@link Combinations}: some settings, and the condition under which they are refused.
 *
 * @param why the reason, or null if the settings would have no effect
 */
public record Combination(Choice choice, Condition condition, @Nullable String why) {
  /**
   * Settings of which the user has given any.
   *
   * @param value the values that are meant, in words; empty for all
   */
  public record Choice(List<Setting<?>> settings, String value, Predicate<Settings> hasValue) {}

  /** What else the settings or the input say, with the words for it, such as "on Kafka input". */
  public record Condition(String words, Predicate<Settings> holds) {}

  boolean allows(Settings settings) {
    return choice.settings().stream().noneMatch(setting -> refuses(setting, settings));
  }

  private boolean refuses(Setting<?> setting, Settings settings) {
    return settings.has(setting)
        && choice.hasValue().test(settings)
        && condition.holds().test(settings);
  }

  void check(Settings settings) {
    for (Setting<?> setting : choice.settings()) {
      if (refuses(setting, settings)) {
        throw why == null
            ? Settings.withoutEffect(setting, condition.words())
            : settings.refusal(setting, why);
      }
    }
  }
}
