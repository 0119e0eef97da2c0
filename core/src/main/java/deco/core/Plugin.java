package deco.core;

/**
 * A compressor, a loss or a potential of your own. {@link java.util.ServiceLoader} finds it on the
 * class path, or in the jars of the setting {@code plugins}.
 *
 * <p>Many agents and threads share one instance, so it must keep no state. It may be given a value,
 * as in {@code --compressor NAME:VALUE}.
 *
 * @param <T> the kind of plug-in
 */
public interface Plugin<T> {
  /** Returns the name that a setting chooses it by. It has no colon, and is none of deco's own. */
  String name();

  /**
   * Returns this plug-in with the value that followed its name.
   *
   * @throws IllegalArgumentException if it cannot use the value
   */
  default T with(String value) {
    throw new IllegalArgumentException("it takes no value after a colon");
  }
}
