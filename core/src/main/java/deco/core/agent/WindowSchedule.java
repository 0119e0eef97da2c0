package deco.core.agent;

import static java.util.Objects.requireNonNull;

import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.stream.LongStream;

/**
 * Which window of event time each round takes. Only a window in which some agent has a sample gets
 * a round, so all groups of agents must agree on which those are.
 *
 * <p>When its watermark passes the end of some windows, a group closes them, and tells all groups
 * in a {@link Closing} which of them have its samples. Windows that every group has closed get the
 * next rounds, in order. Each group works out the same schedule from the same closings.
 *
 * <p>Each group saves its schedule, as far as any agent may still need it. After a restore each
 * merges all that were saved, and tells again of its closed windows that have no round yet. So
 * closings may be lost in a crash, and the agents may be grouped anew.
 */
public final class WindowSchedule {
  private static final long NONE = Long.MIN_VALUE;

  /** Closes all windows, at the end of the input. */
  static final long END = Long.MAX_VALUE;

  /**
   * One group's news.
   *
   * @param firstOpen the group has closed all windows before this one
   * @param occupied those of them that have its samples, and that it has not told of before
   * @param round all its agents have played the rounds before this one
   */
  public record Closing(int group, long firstOpen, List<Long> occupied, long round) {
    public void write(DataOutput out) throws IOException {
      out.writeInt(group);
      out.writeLong(firstOpen);
      out.writeLong(round);
      Binary.writeList(out, occupied, DataOutput::writeLong);
    }

    public static Closing read(DataInput in) throws IOException {
      int group = in.readInt();
      long firstOpen = in.readLong();
      long round = in.readLong();
      return new Closing(group, firstOpen, Binary.readList(in.readInt(), in::readLong), round);
    }
  }

  private final int group;
  private final long[] firstOpenOf;
  private final long[] roundOf;
  private final TreeSet<Long> unscheduled = new TreeSet<>();
  private final Map<Long, Long> windowOfRound = new HashMap<>();
  private long firstKeptRound;
  private long rounds;

  /** The occupied windows before this one have their rounds. */
  private long firstUnscheduled = NONE;

  private long firstOpen = NONE;
  private long firstUntold = NONE;

  /** Makes the schedule of one of so many groups. */
  public WindowSchedule(int group, int groups) {
    this.group = group;
    firstOpenOf = new long[groups];
    roundOf = new long[groups];
    Arrays.fill(firstOpenOf, NONE);
  }

  /** Returns how many rounds have their windows. */
  public long rounds() {
    return rounds;
  }

  long window(long round) {
    return requireNonNull(windowOfRound.get(round));
  }

  long firstOpen() {
    return firstOpen;
  }

  /** Returns the first window that some group has yet to close. */
  public long firstUnscheduled() {
    return firstUnscheduled;
  }

  /**
   * Returns the first window that the agents have yet to play, given the rounds that they have
   * played.
   */
  public long firstUnplayed(long played) {
    return played < rounds ? window(played) : firstUnscheduled;
  }

  /** Returns whether {@link #close} would have news. */
  boolean hasNews(long newFirstOpen) {
    return Math.max(firstOpen, newFirstOpen) > firstUntold;
  }

  /**
   * Closes the windows before one.
   *
   * @param occupied gives the group's occupied windows in a range
   */
  Closing close(long newFirstOpen, long round, BiFunction<Long, Long, List<Long>> occupied) {
    // The end is not kept as the first open window, so that a drained job can be resumed.
    firstOpen = newFirstOpen == END ? firstOpen : Math.max(firstOpen, newFirstOpen);
    long upTo = Math.max(firstOpen, newFirstOpen);
    Closing closing = new Closing(group, upTo, occupied.apply(firstUntold, upTo), round);
    firstUntold = upTo;
    return closing;
  }

  /** Takes any group's closing, this one's too. Returns whether it gave new rounds. */
  boolean accept(Closing closing) {
    firstOpenOf[closing.group()] = closing.firstOpen();
    roundOf[closing.group()] = closing.round();
    unscheduled.addAll(closing.occupied());
    long closedByAll = Arrays.stream(firstOpenOf).min().orElseThrow();
    long before = rounds;
    while (!unscheduled.isEmpty() && unscheduled.first() < closedByAll) {
      long window = requireNonNull(unscheduled.pollFirst());
      windowOfRound.put(rounds++, window);
      firstUnscheduled = window + 1;
    }
    firstUnscheduled =
        closedByAll == END ? firstUnscheduled : Math.max(firstUnscheduled, closedByAll);
    for (long playedByAll = Math.min(rounds, Arrays.stream(roundOf).min().orElseThrow());
        firstKeptRound < playedByAll;
        firstKeptRound++) {
      windowOfRound.remove(firstKeptRound);
    }
    return rounds > before;
  }

  public void write(DataOutput out) throws IOException {
    out.writeLong(firstOpen);
    out.writeLong(firstUnscheduled);
    out.writeLong(firstKeptRound);
    Binary.writeList(
        out,
        LongStream.range(firstKeptRound, rounds).mapToObj(this::window).toList(),
        DataOutput::writeLong);
  }

  /** Merges one group's saved schedule into a new one. */
  public void merge(DataInput in) throws IOException {
    firstOpen = Math.max(firstOpen, in.readLong());
    firstUnscheduled = Math.max(firstUnscheduled, in.readLong());
    firstOpen = Math.max(firstOpen, firstUnscheduled);
    firstUntold = firstUnscheduled;
    long round = in.readLong();
    firstKeptRound = Math.max(firstKeptRound, round);
    for (long window : Binary.readList(in.readInt(), in::readLong)) {
      windowOfRound.put(round++, window);
    }
    rounds = Math.max(rounds, round);
    windowOfRound.keySet().removeIf(played -> played < firstKeptRound);
  }
}
