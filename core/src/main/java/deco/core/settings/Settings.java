package deco.core.settings;

import deco.core.BadInputException;
import deco.core.text.Texts;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The settings that a user gave, as text by key. Immutable. */
public final class Settings implements Serializable {
  private static final long serialVersionUID = 1;

  private final TreeMap<String, String> given;

  private Settings(Map<String, String> given) {
    this.given = new TreeMap<>(given);
  }

  /**
   * Takes the given settings, and refuses a key that is not known.
   *
   * @param prefixes keys that start with one of these are kept to be passed through
   */
  public static Settings of(
      Map<String, String> given, Collection<? extends Setting> known, String... prefixes) {
    List<String> keys = known.stream().map(Setting::key).toList();
    for (String key : given.keySet()) {
      if (!keys.contains(key) && Arrays.stream(prefixes).noneMatch(key::startsWith)) {
        String hint =
            Texts.nearest(key, keys)
                .map(other -> "Did you mean " + other + "?")
                .orElse("The settings here are " + String.join(", ", keys) + ".");
        throw new BadInputException("Unknown setting " + Texts.quote(key) + ". " + hint);
      }
    }
    return new Settings(given);
  }

  /** Takes settings of the learner alone. */
  public static Settings of(Map<String, String> given) {
    return of(given, List.of(LearnerSetting.values()));
  }

  /** Returns the settings of the learner, all at their defaults. */
  public static Settings defaults() {
    return new Settings(Map.of());
  }

  public Settings with(Setting setting, Object value) {
    Settings changed = new Settings(given);
    changed.given.put(setting.key(), value.toString());
    return changed;
  }

  /** Returns these settings without any but the listed ones. */
  public Settings only(Setting... kept) {
    Settings changed = new Settings(given);
    changed.given.keySet().retainAll(Arrays.stream(kept).map(Setting::key).toList());
    return changed;
  }

  /** Returns whether the user gave this setting. */
  public boolean has(Setting setting) {
    return given.containsKey(setting.key());
  }

  /** Returns the value given, or else the default; refuses if there is neither. */
  public Value get(Setting setting) {
    String text = given.getOrDefault(setting.key(), setting.declaration().fallback());
    if (text == null) {
      throw new BadInputException(
          "The setting "
              + setting.key()
              + " is missing: give --"
              + setting.key()
              + " "
              + setting.declaration().label()
              + ". "
              + setting.declaration().help());
    }
    return new Value(setting, text);
  }

  /** Refuses each of the listed settings that was given, since it would have no effect. */
  public void refuse(String because, Setting... ignored) {
    for (Setting setting : ignored) {
      if (has(setting)) {
        throw new BadInputException(
            "The setting " + setting.key() + " has no effect " + because + ". Leave it out.");
      }
    }
  }

  /** Returns the settings whose keys start with the prefix, without it. They may hold secrets. */
  public Map<String, String> withPrefix(String prefix) {
    Map<String, String> found = new TreeMap<>();
    given.forEach(
        (key, value) -> {
          if (key.startsWith(prefix)) {
            found.put(key.substring(prefix.length()), value);
          }
        });
    return found;
  }
}
