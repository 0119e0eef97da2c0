package deco.core.agent;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The samples that wait for an agent's rounds, in order. Most often there is at most one, which
 * needs no array.
 */
final class SampleQueue {
  private @Nullable QueuedSample first;
  private @Nullable ArrayDeque<QueuedSample> rest;
  private int size;
  private long bytes;

  void add(QueuedSample sample) {
    bytes += sample.bytes();
    if (size++ == 0) {
      first = sample;
      return;
    }
    if (rest == null) {
      rest = new ArrayDeque<>(2);
    }
    rest.add(sample);
  }

  QueuedSample remove() {
    QueuedSample next = requireNonNull(first);
    first = --size == 0 ? null : requireNonNull(rest).remove();
    bytes -= next.bytes();
    return next;
  }

  int size() {
    return size;
  }

  /** Returns about how much memory the samples take. */
  long bytes() {
    return bytes;
  }

  Stream<QueuedSample> stream() {
    return Stream.concat(Stream.ofNullable(first), rest == null ? Stream.empty() : rest.stream());
  }
}
