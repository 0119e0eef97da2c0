package deco.core.engine;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells one reader, such as the checkpoints, which of an agent's named series have changed since it
 * last asked.
 */
final class SeriesChanges {
  /** Until it first asks, all have changed, and nothing needs to be remembered. */
  private @Nullable Set<String> changed;

  void mark(String name) {
    if (changed != null) {
      changed.add(name);
    }
  }

  /** Makes it follow changes from now on, since the reader has all series as they are. */
  void start() {
    changed = new HashSet<>();
  }

  /** Returns the names that are new, changed or gone, in order. */
  List<String> take(Supplier<Stream<String>> all) {
    List<String> names = (changed == null ? all.get() : changed.stream()).sorted().toList();
    start();
    return names;
  }
}
