package deco.core.agent;

import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** One agent's samples under time rounds, by the window that they will be learned in. */
interface Windows {
  /**
   * Adds a sample to its window or, if that is closed, to the first open one.
   *
   * @return how many samples now wait in another window than that of their time, and did not before
   */
  int add(QueuedSample sample, long firstOpen);

  /** Returns the windows in a range that have samples. */
  Set<Long> occupied(long from, long to);

  /** Removes a window's samples, and returns them in order of time. */
  List<QueuedSample> take(long window);

  int size();

  /** Returns about how much memory the samples take. */
  long bytes();

  /** Writes what {@link WindowBuffer#readWindows} reads. */
  void write(DataOutput out) throws IOException;

  /** Restores a new one. */
  void read(VersionedInput in) throws IOException;
}
