package deco.core.agent;

import deco.core.Sample;
import deco.core.network.TimeConfig;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** One agent's samples under time rounds, by the window that they will be learned in. */
final class WindowBuffer {
  private final TimeConfig time;
  private final TreeMap<Long, List<QueuedSample>> windows = new TreeMap<>();
  private int size;

  /** The times of the last two samples that came in time. */
  private long last = Sample.NO_TIME;

  private long beforeLast = Sample.NO_TIME;

  WindowBuffer(TimeConfig time) {
    this.time = time;
  }

  /**
   * Adds a sample to its window or, if that is closed, to the first open one.
   *
   * @return whether some sample now waits in another window than that of its time
   */
  boolean add(QueuedSample sample, long firstOpen) {
    long window = time.windowOf(sample.time());
    size++;
    if (window < firstOpen) {
      in(firstOpen).add(sample);
      return true;
    }
    boolean moves = lastIsWild(sample.time());
    if (moves) {
      List<QueuedSample> far = in(time.windowOf(last));
      in(window).add(far.remove(far.size() - 1));
      windows.remove(time.windowOf(last), List.of());
    } else {
      beforeLast = last;
    }
    last = sample.time();
    in(window).add(sample);
    return moves;
  }

  /** A sample far ahead of those before and after it has a wrong time, and would wait for years. */
  private boolean lastIsWild(long next) {
    return last != Sample.NO_TIME
        && time.windowOf(last) > time.windowOf(next + time.lateness()) + 1
        && next + time.lateness() >= beforeLast;
  }

  private List<QueuedSample> in(long window) {
    return windows.computeIfAbsent(window, unused -> new ArrayList<>(2));
  }

  /** Returns the windows in a range that have samples. */
  Set<Long> occupied(long from, long to) {
    return windows.subMap(from, to).keySet();
  }

  /** Removes a window's samples, and returns them in order of time. */
  List<QueuedSample> take(long window) {
    List<QueuedSample> samples = windows.remove(window);
    if (samples == null) {
      return List.of();
    }
    size -= samples.size();
    samples.sort(Comparator.comparingLong(QueuedSample::time));
    return samples;
  }

  int size() {
    return size;
  }

  void write(DataOutput out) throws IOException {
    out.writeLong(last);
    out.writeLong(beforeLast);
    out.writeInt(windows.size());
    for (Map.Entry<Long, List<QueuedSample>> window : windows.entrySet()) {
      out.writeLong(window.getKey());
      QueuedSample.writeAll(out, window.getValue());
    }
  }

  /** Restores a new buffer, and returns the memory that its samples take. */
  long read(VersionedInput in) throws IOException {
    last = in.readLong();
    beforeLast = in.readLong();
    for (int left = in.readInt(); left > 0; left--) {
      QueuedSample.readAll(in, in(in.readLong())::add);
    }
    size = windows.values().stream().mapToInt(List::size).sum();
    return windows.values().stream().flatMap(List::stream).mapToLong(QueuedSample::bytes).sum();
  }
}
