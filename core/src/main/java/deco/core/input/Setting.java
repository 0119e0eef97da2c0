package deco.core.input;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The declaration of one setting. It feeds the flags, the YAML keys, the help and the manual.
 *
 * @param key the YAML key, which is also the flag without its dashes
 * @param label stands for the value in help; empty for a switch
 * @param fallback the default, or null if there is no fixed one
 */
public record Setting<T>(
    String key,
    String label,
    SettingType<T> type,
    @Nullable String fallback,
    String help,
    Set<OnResume> rules) {
  /** Declares a setting without a default. */
  public static <T> Setting<T> of(
      String key, String label, SettingType<T> type, String help, OnResume... rules) {
    return new Setting<>(key, label, type, null, help, Set.of(rules));
  }

  /** Declares a setting with a default. */
  public static <T> Setting<T> of(
      String key,
      String label,
      SettingType<T> type,
      String fallback,
      String help,
      OnResume... rules) {
    return new Setting<>(key, label, type, fallback, help, Set.of(rules));
  }

  /** Declares a switch that is off by default. */
  public static Setting<Boolean> ofSwitch(String key, String help, OnResume... rules) {
    return of(key, "", SettingType.SWITCH, "false", help, rules);
  }

  /** Returns the settings of several groups in one list. */
  @SafeVarargs
  public static List<Setting<?>> join(List<Setting<?>>... groups) {
    List<Setting<?>> all = new ArrayList<>();
    for (List<Setting<?>> group : groups) {
      all.addAll(group);
    }
    return List.copyOf(all);
  }

  public boolean isSwitch() {
    return label.isEmpty();
  }

  public boolean is(OnResume rule) {
    return rules.contains(rule);
  }

  /** Returns whether a resumed job must have the value that it had. */
  public boolean isFixed() {
    return !is(OnResume.MAY_CHANGE) && !is(OnResume.IMMATERIAL);
  }
}
