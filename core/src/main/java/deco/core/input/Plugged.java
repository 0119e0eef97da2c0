package deco.core.input;

import deco.core.BadInputException;
import deco.core.Plugin;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** The plug-in that a setting names. Only the name travels to another JVM, which finds it again. */
public final class Plugged<T extends Plugin<T>> implements Serializable {
  private static final long serialVersionUID = 1;

  private final Class<T> type;
  private final String key;
  private final String text;
  private transient volatile @Nullable T found;

  /** Refuses a name that no plug-in has. */
  public Plugged(Class<T> type, Value value) {
    this.type = type;
    key = value.setting().key();
    text = value.text();
    found = Plugins.find(type, key, text, value.setting().help());
  }

  public T get() {
    T plugin = found;
    if (plugin == null) {
      plugin = Plugins.find(type, key, text, "Its jar did not reach this process.");
      found = plugin;
    }
    return plugin;
  }

  /** Returns the error for a plug-in that broke its contract. */
  public BadInputException fault(String what) {
    return new BadInputException("The " + this + " " + what + ".");
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Plugged<?> that && key.equals(that.key) && text.equals(that.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  @Override
  public String toString() {
    return key + " " + Texts.quote(text);
  }
}
