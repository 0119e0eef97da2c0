package deco.flink.loop;

/**
 * Tells from a subtask's ticks whether it is behind its input. A model that knows the labels that
 * wait would then learn each of them many times.
 */
final class Backlog {
  /** A shorter burst is waited out. Rounds that stand still for longer have stalled. */
  private static final long MILLIS = 2_000;

  /** So many more waiting samples from one tick to the next announce rounds to come. */
  private static final long FLOOD = 100;

  enum State {
    NONE,
    BURST,
    LASTING
  }

  private boolean hasPlayed;
  private long lastPlayed;
  private long waitingBefore;
  private long busySince;
  private State state = State.NONE;

  void onPlayed() {
    hasPlayed = true;
  }

  void tick(long now, boolean isPlaying, long waiting) {
    lastPlayed = hasPlayed ? now : lastPlayed;
    hasPlayed = false;
    boolean isBusy = waiting > waitingBefore + FLOOD || (isPlaying && now - lastPlayed < MILLIS);
    waitingBefore = waiting;
    busySince = state == State.NONE ? now : busySince;
    if (!isBusy || waiting <= FLOOD) {
      state = State.NONE;
    } else {
      state = now - busySince < MILLIS ? State.BURST : State.LASTING;
    }
  }

  State state() {
    return state;
  }
}
