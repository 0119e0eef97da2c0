package deco.core.linear;

import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Lets coordinates that have not been used for long give way to new ones. Time is the number of
 * coordinates that the agent has added, so it stands still once no new ones come, and is the same
 * at any parallelism.
 *
 * <p>Each agent chooses by itself. Messages are differences to trackers, so it tells its neighbours
 * which coordinates it drops. They set their copy of its tracker to zero, and state their own
 * tracker in full before they next send that coordinate. A message may cross that notice, so a slot
 * is freed only at the end of the substep, and only if no neighbour has sent it meanwhile.
 */
final class AgingEviction implements Eviction {
  /** Coordinates that were used once may take the limit divided by this. */
  private static final int SHARE_OF_NEW = 8;

  /** A coordinate may rest so many times as long as it has been in use. */
  private static final int REST_FACTOR = 16;

  /** Keeps differences of the clock, which wraps around, within an int. */
  private static final int LONGEST = 1 << 26;

  private static final byte DROPPED = 1;
  private static final byte LOST = 2;

  private final SparseTable table;
  private final Retention retention;
  private final int shortestLife;

  /** In time any hashed position is hit again by chance, which must not keep it for good. */
  private final int longestLife;

  /** The time between two searches. Use for less than this counts as one, since gossip echoes. */
  private final int period;

  private int clock;
  private int lastSearch;
  private int size;

  /** While this is false, no slot has the flag {@link #LOST}. */
  private boolean hasLostAny;

  private byte[] flags = new byte[0];
  private final SparseSums.Slots dropped = new SparseSums.Slots();

  AgingEviction(SparseTable table, Retention retention) {
    this.table = table;
    this.retention = retention;
    shortestLife = Math.max(1, retention.limit() / SHARE_OF_NEW);
    longestLife = Math.min(LONGEST, Math.max(retention.limit(), table.dimension / 4));
    period = Math.max(1, shortestLife / 8);
  }

  /** Takes in the slots that the table has added. */
  private void catchUp() {
    if (flags.length < table.marks.length) {

      flags = Arrays.copyOf(flags, table.marks.length);
    }
    for (; size < table.size(); size++) {
      setAge(size, ++clock, 0);
      flags[size] = 0;
    }
  }

  @Override
  public void onUse(int slot) {
    if (slot >= size) {
      catchUp();
    }
    setAge(slot, clock, Math.min(LONGEST, timeInUse(slot) + rest(slot)));
    if (dropped.size > 0) {
      flags[slot] &= LOST;
    }
  }

  private void setAge(int slot, int lastUse, int timeInUse) {
    table.setAge(slot, (long) timeInUse << Integer.SIZE | Integer.toUnsignedLong(lastUse));
  }

  private int lastUse(int slot) {
    return (int) table.age(slot);
  }

  private int timeInUse(int slot) {
    return (int) (table.age(slot) >>> Integer.SIZE);
  }

  private int rest(int slot) {
    int rest = clock - lastUse(slot);
    return rest < 0 ? LONGEST : Math.min(LONGEST, rest);
  }

  /** Nothing is known of their past, so they get the longest life. */
  @Override
  public void onStart() {
    catchUp();
    for (int slot = 0; slot < size; slot++) {
      setAge(slot, clock, LONGEST);
    }
  }

  private int lifeLeft(int slot) {
    int life = shortestLife + REST_FACTOR * Math.max(0, timeInUse(slot) - period);
    return Math.min(longestLife, life) - rest(slot);
  }

  @Override
  public void choose() {
    catchUp();
    if (clock - lastSearch < period || table.dimension - retention.listed() <= retention.limit()) {
      return;
    }
    lastSearch = clock;
    int[] hashed =
        IntStream.range(0, size)
            .filter(slot -> table.coordinate(slot) >= retention.listed())
            .toArray();
    int expired = (int) Arrays.stream(hashed).filter(slot -> lifeLeft(slot) <= 0).count();
    // Room is left for what comes until the next search, and for what neighbours bring back.
    int excess = hashed.length - (retention.limit() - 2 * period);
    IntStream chosen =
        excess <= expired
            ? Arrays.stream(hashed).filter(slot -> lifeLeft(slot) <= 0)
            : Arrays.stream(hashed)
                .mapToLong(slot -> (long) lifeLeft(slot) << Integer.SIZE | slot)
                .sorted()
                .limit(excess)
                .mapToInt(entry -> (int) entry);
    chosen.forEach(
        slot -> {
          table.reset(slot);
          flags[slot] = DROPPED;
          dropped.add(slot);
        });
  }

  @Override
  public boolean isLost(int slot) {
    return hasLostAny && (flags[slot] & LOST) != 0;
  }

  @Override
  public void send(BitWriter out, long[] sent, int count) {
    if (table.stride == SparseScales.FLOATS) {
      return;
    }
    int restated = 0;
    for (int i = 0; i < count; i++) {
      restated += isLost((int) sent[i]) ? 1 : 0;
    }
    boolean hasNews = restated > 0 || dropped.size > 0;
    out.write(hasNews ? 1 : 0, 1);
    if (!hasNews) {
      return;
    }
    writeCoordinates(
        out,
        Arrays.stream(dropped.items, 0, dropped.size).map(table::coordinate).sorted().toArray());
    int[] lost =
        Arrays.stream(sent, 0, count).mapToInt(entry -> (int) entry).filter(this::isLost).toArray();
    writeCoordinates(out, Arrays.stream(lost).map(table::coordinate).toArray());
    for (int slot : lost) {
      flags[slot] &= DROPPED;
      SparseScales.sendAgain(table.trackers, table.stride * slot);
      for (int which = 0; which < SparseTable.SUMS; which++) {
        out.write(
            Integer.toUnsignedLong(
                Float.floatToRawIntBits(table.trackers[table.own(slot) + which])),
            Float.SIZE);
      }
    }
  }

  private void writeCoordinates(BitWriter out, int[] ascending) {
    out.writeCount(ascending.length, 0);
    int previous = -1;
    for (int coordinate : ascending) {
      out.writeCount(coordinate - previous - 1, table.gapOrder(ascending.length));
      previous = coordinate;
    }
  }

  @Override
  public void receive(int edge, BitReader in) {
    if (in.read(1) == 0) {
      return;
    }
    catchUp();
    for (int coordinate : table.readCoordinates(in)) {
      int slot = table.find(coordinate);
      if (slot >= 0) {
        int other = table.own(slot) + SparseTable.SUMS * (edge + 1);
        Arrays.fill(table.trackers, other, other + SparseTable.SUMS, 0);
        flags[slot] |= LOST;
        hasLostAny = true;
      }
    }
    for (int coordinate : table.readCoordinates(in)) {
      int other = table.own(table.slot(coordinate)) + SparseTable.SUMS * (edge + 1);
      for (int which = 0; which < SparseTable.SUMS; which++) {
        table.trackers[other + which] = Float.intBitsToFloat((int) in.read(Float.SIZE));
      }
    }
  }

  @Override
  public void free(SparseSums.Slots touched) {
    if (dropped.size == 0) {
      return;
    }
    dropped.size = 0;
    catchUp();
    int[] moves = table.remove(slot -> (flags[slot] & DROPPED) != 0);
    size = table.size();
    for (int slot = 0; slot < moves.length; slot++) {
      if (moves[slot] >= 0) {

        flags[moves[slot]] = flags[slot];
      }
    }
    // A slot that was used in this substep is not freed.
    for (int i = 0; i < touched.size; i++) {
      touched.items[i] = moves[touched.items[i]];
    }
  }

  @Override
  public void write(DataOutput out) throws IOException {
    ByteBuffer ages = ByteBuffer.allocate(2 * Integer.BYTES * size);
    for (int slot = 0; slot < size; slot++) {
      ages.putInt(Integer.BYTES * slot, lastUse(slot));
      ages.putInt(Integer.BYTES * (size + slot), timeInUse(slot));
    }
    out.writeInt(clock);
    out.writeInt(lastSearch);
    out.writeInt(size);
    out.write(ages.array());
    out.write(flags, 0, size);
  }

  @Override
  public void read(DataInput in) throws IOException {
    catchUp();
    clock = in.readInt();
    lastSearch = in.readInt();
    size = Binary.readLength(in, table.size());
    byte[] ages = new byte[2 * Integer.BYTES * size];
    in.readFully(ages);
    in.readFully(flags, 0, size);
    IntBuffer numbers = ByteBuffer.wrap(ages).asIntBuffer();
    for (int slot = 0; slot < size; slot++) {
      setAge(slot, numbers.get(slot), numbers.get(size + slot));
      hasLostAny |= (flags[slot] & LOST) != 0;
    }
    IntStream.range(0, size).filter(slot -> (flags[slot] & DROPPED) != 0).forEach(dropped::add);
  }
}
