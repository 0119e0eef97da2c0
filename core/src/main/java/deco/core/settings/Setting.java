package deco.core.settings;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** One setting. Its declaration feeds the flags, the YAML keys, the help and the manual. */
public interface Setting {
  /**
   * What is declared of a setting.
   *
   * @param label stands for the value in help; empty for a switch
   * @param fallback the default, or null if there is none that is fixed
   */
  record Declaration(String label, @Nullable String fallback, String help) {}

  /** Returns the name of the constant that declares this setting. */
  String name();

  Declaration declaration();

  /** Returns the YAML key, which is also the flag without its dashes. */
  default String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  default boolean isSwitch() {
    return declaration().label().isEmpty();
  }
}
