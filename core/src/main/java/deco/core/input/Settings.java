package deco.core.input;

import deco.core.BadInputException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * The settings that a user gave. Each is parsed by its declared type at its first use. Immutable.
 */
public final class Settings implements Serializable {
  private static final long serialVersionUID = 1;

  private final TreeMap<String, String> given;

  /** A setting with its text and its parsed value. */
  public record Entry<T>(Setting<T> setting, String text, T value) {
    public String key() {
      return setting.key();
    }

    /** Returns entries by their keys, with values of the JSON types that the settings declare. */
    public static Map<String, Object> toJson(List<Entry<?>> entries) {
      Map<String, Object> json = new LinkedHashMap<>();
      entries.forEach(entry -> json.put(entry.key(), entry.json()));
      return json;
    }

    private Object json() {
      return setting.type().toJson(value, text);
    }
  }

  private final transient Map<String, Entry<?>> parsed = new ConcurrentHashMap<>();

  private Settings(Map<String, String> given) {
    this.given = new TreeMap<>(given);
  }

  private Object readResolve() {
    return new Settings(given);
  }

  /**
   * Takes the given settings, and refuses a key that is not known.
   *
   * @param prefixes keys that start with one of these are kept to be passed through
   */
  public static Settings of(
      Map<String, String> given, Collection<? extends Setting<?>> known, String... prefixes) {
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

  /** Returns settings that are all at their defaults. */
  public static Settings defaults() {
    return new Settings(Map.of());
  }

  /** Returns a changed copy, which keeps the parsed value of each text that is as it was. */
  private Settings changed(Consumer<Map<String, String>> change) {
    Settings copy = new Settings(given);
    change.accept(copy.given);
    copy.parsed.putAll(parsed);
    copy.parsed.keySet().removeIf(key -> !Objects.equals(given.get(key), copy.given.get(key)));
    return copy;
  }

  /** Returns these settings with one more, written as a user would write it. */
  public Settings with(Setting<?> setting, Object text) {
    return changed(texts -> texts.put(setting.key(), text.toString()));
  }

  /** Returns these settings with one more, unless it is given. */
  public Settings withDefault(Setting<?> setting, Object text) {
    return has(setting) ? this : with(setting, text);
  }

  /** Returns these settings without any but the listed ones. */
  public Settings only(Collection<? extends Setting<?>> kept) {
    return changed(texts -> texts.keySet().retainAll(kept.stream().map(Setting::key).toList()));
  }

  /** Returns these settings without the listed ones. */
  public Settings without(Collection<? extends Setting<?>> dropped) {
    return changed(texts -> dropped.forEach(setting -> texts.remove(setting.key())));
  }

  /** Returns these settings with a list of names, or without the setting if there are none. */
  public Settings withNames(Setting<List<String>> setting, Collection<String> names) {
    return names.isEmpty()
        ? changed(texts -> texts.remove(setting.key()))
        : with(setting, Value.join(names));
  }

  /** Returns whether the user gave this setting. */
  public boolean has(Setting<?> setting) {
    return given.containsKey(setting.key());
  }

  /** Returns the value given, or else the default; refuses if there is neither. */
  public <T> T get(Setting<T> setting) {
    return entry(setting).value();
  }

  /** Returns the value given, or else the default, if there is either. */
  public <T> Optional<T> find(Setting<T> setting) {
    return isSet(setting) ? Optional.of(get(setting)) : Optional.empty();
  }

  /** Returns the names that a setting lists; none if it is not given. */
  public List<String> names(Setting<List<String>> setting) {
    return find(setting).orElse(List.of());
  }

  private boolean isSet(Setting<?> setting) {
    return has(setting) || setting.fallback() != null;
  }

  /** Returns the entries of those of the listed settings that were given or have a default. */
  public List<Entry<?>> entries(Collection<? extends Setting<?>> settings) {
    return settings.stream().filter(this::isSet).<Entry<?>>map(this::entry).toList();
  }

  @SuppressWarnings("unchecked") // A key has one declaration, and so one type.
  private <T> Entry<T> entry(Setting<T> setting) {
    return (Entry<T>)
        parsed.computeIfAbsent(
            setting.key(),
            key -> new Entry<>(setting, text(setting), setting.type().parse(value(setting))));
  }

  /** Returns a setting as the user wrote it. */
  public String text(Setting<?> setting) {
    return value(setting).text();
  }

  /** Returns the error for a setting that is well formed, but does not fit the others. */
  public BadInputException refusal(Setting<?> setting, String why) {
    return value(setting).refusal(why);
  }

  private Value value(Setting<?> setting) {
    String text = given.getOrDefault(setting.key(), setting.fallback());
    if (text == null) {
      throw new BadInputException(
          "The setting "
              + setting.key()
              + " is missing: give --"
              + setting.key()
              + " "
              + setting.label()
              + ". "
              + setting.help());
    }
    return new Value(setting, text);
  }

  /** Refuses each of the listed settings that was given, since it would have no effect. */
  public void refuse(String because, Collection<? extends Setting<?>> ignored) {
    for (Setting<?> setting : ignored) {
      if (has(setting)) {
        throw withoutEffect(setting, because);
      }
    }
  }

  /** Returns the error for a setting that would have no effect. */
  public static BadInputException withoutEffect(Setting<?> setting, String because) {
    return new BadInputException(
        "The setting " + setting.key() + " has no effect " + because + ". Leave it out.");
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
