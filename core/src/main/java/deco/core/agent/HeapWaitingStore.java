package deco.core.agent;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** The simulator's records that wait for labels, and their timers. */
final class HeapWaitingStore implements WaitingRecord.Store {
  /** A timer. Those of one time fire in the order in which they were set. */
  record Timer(int agent, String id, long time, long sequence) {}

  private record Key(int agent, String id) {}

  private final Map<Key, WaitingRecord> entries = new HashMap<>();
  private final PriorityQueue<Timer> timers =
      new PriorityQueue<>(Comparator.comparingLong(Timer::time).thenComparingLong(Timer::sequence));
  private long sequence;

  @Override
  public @Nullable WaitingRecord get(int agent, String id) {
    return entries.get(new Key(agent, id));
  }

  @Override
  public void put(int agent, String id, WaitingRecord entry) {
    entries.put(new Key(agent, id), entry);
  }

  @Override
  public void remove(int agent, String id) {
    entries.remove(new Key(agent, id));
  }

  @Override
  public void setTimer(int agent, String id, long time) {
    timers.add(new Timer(agent, id, time, sequence++));
  }

  /** Removes and returns the next timer that a watermark has reached, or null. */
  @Nullable Timer poll(long watermark) {
    return !timers.isEmpty() && timers.element().time() <= watermark ? timers.remove() : null;
  }
}
