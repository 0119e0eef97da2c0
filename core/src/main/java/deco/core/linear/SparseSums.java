package deco.core.linear;

import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import deco.core.paper.Graph;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * One agent's copy of the sums G, V and R of the coordinates that it has seen or heard of, under
 * event-triggered gossip. A substep is {@link #send}, then {@link #receive} from each neighbour in
 * order, then {@link #mix}.
 *
 * <p>A coordinate is sent once G or V is a unit away from its tracker. On each edge both ends then
 * apply the same flow, for the coordinates that either has just sent, and so the network's mean is
 * kept. What is not sent stays in the difference to the tracker.
 *
 * <p>The trigger follows SPARQ-SGD, by Singh, Data, George and Diggavi. Only coordinates that have
 * just changed are tested, so messages stop when samples do. A message has the gaps between its
 * coordinates, and each difference as {@link LogQuantizer} codes it.
 */
public final class SparseSums extends SparseTable {

  /** The unit of G is this share of √V. */
  private static final double THRESHOLD = 0.02;

  /** Added to V in the units, so that a coordinate's first small change is not sent. */
  private static final double PRIOR = 0.25;

  /** The units of V and R are this share of their sizes. */
  private static final double SHARE = 4 * THRESHOLD;

  /**
   * A message remembers for each coordinate its number, its three trackers, and any news of its
   * scale.
   */
  private static final int DECODED = 5;

  private static final int MOST_REMEMBERED = 4096;

  private static final byte TOUCHED = 1;
  private static final byte SENT = 2;

  /** A thread's agents share the room, which thus stays in the cache. */
  private static final ThreadLocal<RadixSort> SORTER = ThreadLocal.withInitial(RadixSort::new);

  private final double[] edgeWeights;
  private final Eviction eviction;

  /**
   * The slots whose sums have changed since the last message, unless they are known not to be due.
   */
  private final Slots touched = new Slots();

  private final Slots sent = new Slots();

  /** Pairs of a slot and an edge, for what only the neighbour has sent in this substep. */
  private final Slots heard = new Slots();

  public SparseSums(Graph graph, int agent, int dimension, HeapBudget budget, Retention retention) {
    super(graph.degree(agent), dimension, budget, retention.evicts());
    edgeWeights =
        IntStream.range(0, graph.degree(agent))
            .mapToDouble(edge -> graph.weight(agent, edge))
            .toArray();
    eviction = retention.evictionFor(this);
  }

  public boolean hasNeighbours() {
    return edgeWeights.length > 0;
  }

  public void add(int slot, double toG, double toV, double toR) {
    sums[width * slot + G] += toG;
    sums[width * slot + V] += toV;
    sums[width * slot + R] += toR;
    eviction.onUse(slot);
    if (hasNeighbours()) {
      touch(slot, 1);
    }
  }

  /** Lists a slot for the next message's test, if the count is 1. */
  private void touch(int slot, int count) {
    touched.addIf(slot, ~marks[slot] & count);
    marks[slot] |= (byte) (TOUCHED * count);
  }

  /** Returns V with its prior. Units follow from the sender's tracker, which both ends have. */
  private double spread(int tracker) {
    return Math.abs(trackers[tracker + V]) + PRIOR;
  }

  private double unitOfR(int tracker) {
    return SHARE * (1 + Math.abs(trackers[tracker + R]));
  }

  /**
   * Returns 1 if a slot is to be sent, and otherwise 0. It does not branch on the sums, so that
   * reads of many slots from memory overlap.
   */
  private int countIfDue(int slot) {
    if (eviction.isLost(slot)) {
      return 1;
    }
    int own = own(slot);
    double spread = spread(own);
    double moved = sum(slot, G) - trackers[own + G];
    return (moved * moved >= THRESHOLD * THRESHOLD * spread ? 1 : 0)
        | (Math.abs(sum(slot, V) - trackers[own + V]) >= SHARE * spread ? 1 : 0);
  }

  /**
   * Writes the coordinates that have moved enough, in order, and applies them as the receivers
   * will.
   */
  public void send(BitWriter out) {
    eviction.choose();
    RadixSort sorter = SORTER.get();
    long[] order = sorter.room(touched.size);
    int count = 0;
    for (int i = 0; i < touched.size; i++) {
      int slot = touched.items[i];
      marks[slot] = 0;
      order[count] = (long) coordinate(slot) << Integer.SIZE | slot;
      count += countIfDue(slot);
    }
    touched.size = 0;
    order = sorter.sort(count);
    eviction.send(out, order, count);
    int start = out.bits();
    double[] decoded = new double[count <= MOST_REMEMBERED ? DECODED * count : 0];
    out.writeCount(count, 0);
    int gapOrder = gapOrder(count);
    for (int i = 0, previous = -1; i < count; i++) {
      int coordinate = (int) (order[i] >>> Integer.SIZE);
      out.writeCount(coordinate - previous - 1, gapOrder);
      previous = coordinate;
    }
    for (int i = 0; i < count; i++) {
      int slot = (int) order[i];
      int own = own(slot);

      double spread = spread(own);
      double unitOfG = THRESHOLD * Math.sqrt(spread);
      double unitOfR = unitOfR(own);
      int g = LogQuantizer.code(sum(slot, G) - trackers[own + G], unitOfG);
      int v = LogQuantizer.code(sum(slot, V) - trackers[own + V], SHARE * spread);
      int r = LogQuantizer.code(sum(slot, R) - trackers[own + R], unitOfR);
      LogQuantizer.write(out, g, v, r);
      trackers[own + G] += (float) LogQuantizer.value(g, unitOfG);
      trackers[own + V] += (float) LogQuantizer.value(v, SHARE * spread);
      trackers[own + R] += (float) LogQuantizer.value(r, unitOfR);
      int digits = SparseScales.send(trackers, stride * slot, out);
      if (decoded.length > 0) {
        decoded[DECODED * i] = (int) (order[i] >>> Integer.SIZE);
        decoded[DECODED * i + 1] = trackers[own + G];
        decoded[DECODED * i + 2] = trackers[own + V];
        decoded[DECODED * i + 3] = trackers[own + R];
        decoded[DECODED * i + 4] = digits == 0 ? 0 : exponent(slot) * Long.SIZE + digits;
      }
      marks[slot] = SENT;
      sent.add(slot);
    }
    if (decoded.length > 0) {
      out.remember(start, decoded);
    }
  }

  private void receive(int edge, double[] decoded) {
    int[] slots = new int[decoded.length / DECODED];
    for (int i = 0; i < slots.length; i++) {
      slots[i] = slot((int) decoded[DECODED * i]);
    }
    for (int i = 0; i < slots.length; i++) {
      int other = own(slots[i]) + SUMS * (edge + 1);
      trackers[other + G] = (float) decoded[DECODED * i + 1];
      trackers[other + V] = (float) decoded[DECODED * i + 2];
      trackers[other + R] = (float) decoded[DECODED * i + 3];
    }
    for (int i = 0; i < slots.length; i++) {
      int scale = (int) decoded[DECODED * i + 4];
      if (scale != 0) {
        SparseScales.adopt(
            trackers,
            stride * slots[i],
            Math.floorMod(scale, Long.SIZE),
            Math.floorDiv(scale, Long.SIZE));
      }
      hear(slots[i], edge);
    }
  }

  private void hear(int slot, int edge) {
    int count = (~marks[slot] & SENT) / SENT;
    heard.addIf(slot, count);
    heard.addIf(edge, count);
  }

  public void receive(int edge, BitReader in) {
    eviction.receive(edge, in);
    double[] decoded = in.takeDecoded();
    if (decoded != null) {
      receive(edge, decoded);
      return;
    }
    int[] slots = readCoordinates(in);
    int count = slots.length;
    // In loops of their own, the reads from memory overlap.
    Arrays.setAll(slots, i -> slot(slots[i]));
    double[] spreads = new double[count];
    for (int i = 0; i < count; i++) {
      spreads[i] = spread(own(slots[i]) + SUMS * (edge + 1));
    }
    for (int i = 0; i < count; i++) {
      int slot = slots[i];
      int other = own(slot) + SUMS * (edge + 1);
      double spread = spreads[i];
      trackers[other + G] += (float) LogQuantizer.read(in, THRESHOLD * Math.sqrt(spread));
      trackers[other + V] += (float) LogQuantizer.read(in, SHARE * spread);
      trackers[other + R] += (float) LogQuantizer.read(in, unitOfR(other));
      SparseScales.receive(trackers, stride * slot, in);
      hear(slot, edge);
    }
  }

  public void mix(double gamma) {
    // In short loops of their own, the reads from memory overlap.
    for (int i = 0; i < sent.size; i++) {
      eviction.onUse(sent.items[i]);
    }
    for (int i = 0; i < heard.size; i += 2) {
      eviction.onUse(heard.items[i]);
    }
    for (int i = 0; i < sent.size; i++) {
      int slot = sent.items[i];
      marks[slot] &= TOUCHED;
      flow(slot, 0, edgeWeights.length, gamma);
    }
    for (int i = 0; i < heard.size; i += 2) {
      flow(heard.items[i], heard.items[i + 1], heard.items[i + 1] + 1, gamma);
    }
    sent.size = 0;
    heard.size = 0;
    eviction.free(touched);
  }

  /** Applies the flows on a range of edges. */
  private void flow(int slot, int from, int to, double gamma) {
    int own = own(slot);
    double g = sum(slot, G);
    double v = sum(slot, V);
    double r = sum(slot, R);
    for (int edge = from; edge < to; edge++) {
      int other = own + SUMS * (edge + 1);
      double step = gamma * edgeWeights[edge];
      g += step * ((double) trackers[other + G] - trackers[own + G]);
      v += step * ((double) trackers[other + V] - trackers[own + V]);
      r += step * ((double) trackers[other + R] - trackers[own + R]);
    }
    sums[width * slot + G] = g;
    sums[width * slot + V] = v;
    sums[width * slot + R] = r;
    // Most flows leave a slot short of its trigger, which is cheaper to see while it is at hand.
    touch(slot, countIfDue(slot));
  }

  @Override
  public void start(SparseRows rows, IntUnaryOperator later) {
    super.start(rows, later);
    eviction.onStart();
  }

  /** What was heard is not written, since a substep's messages are taken in all at once. */
  public void write(DataOutput out) throws IOException {
    Binary.writeAll(
        out,
        column(this::coordinate),
        column(slot -> sum(slot, G)),
        column(slot -> sum(slot, V)),
        column(slot -> sum(slot, R)));
    Binary.writeFloats(out, trackers, stride * size());

    for (Slots slots : List.of(touched, sent)) {
      Binary.writeDoubles(
          out, Arrays.stream(slots.items, 0, slots.size).asDoubleStream().toArray());
    }
    eviction.write(out);
  }

  public void read(DataInput in) throws IOException {
    Arrays.stream(Binary.readDoubles(in)).forEach(coordinate -> slot((int) coordinate));
    double[] column = new double[size()];
    for (int which = 0; which < SUMS; which++) {
      Binary.readAll(in, column);
      for (int slot = 0; slot < column.length; slot++) {
        sums[width * slot + which] = column[slot];
      }
    }
    Binary.readFloats(in, trackers, stride * size());

    Arrays.stream(Binary.readDoubles(in)).forEach(slot -> add((int) slot, 0, 0, 0));
    for (double slot : Binary.readDoubles(in)) {
      marks[(int) slot] |= SENT;
      sent.add((int) slot);
    }
    eviction.read(in);
  }

  /** A list of slots. */
  static final class Slots {
    int[] items = new int[8];
    int size;

    void add(int slot) {
      if (size == items.length) {
        items = Arrays.copyOf(items, 2 * size);
      }
      items[size++] = slot;
    }

    /**
     * Adds a slot if the count is 1, and not if it is 0. A branch there would often be
     * mispredicted.
     */
    void addIf(int slot, int count) {
      add(slot);
      size += count - 1;
    }
  }
}
