package deco.core.linear;

import deco.core.BadInputException;
import deco.core.input.Limits;
import deco.core.input.Texts;
import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** What {@link SparseSums} keeps for each coordinate, in a slot: sums, a scale and trackers. */
public class SparseTable {
  public static final int G = 0;
  public static final int V = 1;
  public static final int R = 2;
  public static final int SUMS = 3;

  /** What a slot takes in the {@link SlotIndex}, about, and for its marks. */
  private static final int INDEX_BYTES = 32;

  final int dimension;

  /** The doubles of a slot: its sums, and then any age, since the two always change together. */
  final int width;

  /**
   * The floats of a slot: its scale, the agent's own tracker, and then each neighbour's. They lie
   * together since fetching them is most of the cost.
   */
  final int stride;

  double[] sums = new double[0];
  float[] trackers = new float[0];
  byte[] marks = new byte[0];

  private final HeapBudget budget;
  private SlotIndex index;

  SparseTable(int neighbours, int dimension, HeapBudget budget, boolean hasAges) {
    width = SUMS + (hasAges ? 1 : 0);
    this.budget = budget;
    this.dimension = dimension;
    index = new SlotIndex(dimension);
    stride = SparseScales.FLOATS + (neighbours == 0 ? 0 : SUMS * (neighbours + 1));
  }

  /** Returns where a slot's own tracker starts. */
  int own(int slot) {
    return stride * slot + SparseScales.FLOATS;
  }

  /** Returns how many slots there are. */
  public int size() {
    return index.size();
  }

  public int coordinate(int slot) {
    return index.coordinate(slot);
  }

  /** Returns a coordinate's slot, or −1 if it has none. */
  public int find(int coordinate) {
    return index.find(coordinate);
  }

  /** Returns a coordinate's slot, which is made if need be. */
  public int slot(int coordinate) {
    int slot = index.find(coordinate);
    if (slot >= 0) {
      return slot;
    }
    if (size() == marks.length) {
      grow();
    }
    return index.add(coordinate);
  }

  private void grow() {
    int slots =
        Math.min(
            Math.min(Limits.COORDINATES, Integer.MAX_VALUE / Float.BYTES / (stride + 1)),
            size() + size() / 4 + 32);
    if (slots == size()) {
      throw new BadInputException(
          "An agent has seen more than "
              + Texts.count(slots)
              + " features. Start again with a smaller --dimension, or without a column of ids.");
    }
    long slotBytes = (long) width * Double.BYTES + (long) stride * Float.BYTES + INDEX_BYTES;
    budget.grow(size() * slotBytes, slots * slotBytes);
    sums = Arrays.copyOf(sums, width * slots);
    trackers = Arrays.copyOf(trackers, stride * slots);
    marks = Arrays.copyOf(marks, slots);
  }

  /**
   * Copies G, V, R and the exponent of the first so many slots into columns. The slot −1 has zeros.
   */
  public void gather(int[] slots, int count, double[][] columns, int[] exponents) {
    double[] g = columns[G];
    double[] v = columns[V];
    double[] r = columns[R];
    for (int i = 0; i < count; i++) {
      int slot = slots[i];
      g[i] = slot < 0 ? 0 : sum(slot, G);
      v[i] = slot < 0 ? 0 : sum(slot, V);
      r[i] = slot < 0 ? 0 : sum(slot, R);
      exponents[i] = slot < 0 ? 0 : exponent(slot);
    }
  }

  public double sum(int slot, int which) {
    return sums[width * slot + which];
  }

  /** Returns twice the binary logarithm of a slot's scale. */
  public int exponent(int slot) {
    return SparseScales.exponent(trackers, stride * slot);
  }

  /** Takes a value, which is not zero, into its coordinate's scale. */
  public void observe(int slot, double value) {
    SparseScales.observe(trackers, stride * slot, value);
  }

  /** Returns the sums and scales, for another job to start from. */
  public SparseRows rows() {
    return new SparseRows(
        column(this::coordinate),
        List.of(
            column(slot -> sum(slot, G)),
            column(slot -> sum(slot, V)),
            column(slot -> sum(slot, R))),
        List.of(
            column(this::exponent), column(slot -> SparseScales.count(trackers, stride * slot))));
  }

  double[] column(IntToDoubleFunction ofSlot) {
    return IntStream.range(0, size()).mapToDouble(ofSlot).toArray();
  }

  /**
   * Fills a new copy. Every agent that has neighbours must be given the same rows.
   *
   * @param later gives each coordinate's new number, or −1 to drop it
   */
  public void start(SparseRows rows, IntUnaryOperator later) {
    for (int row = 0; row < rows.keys().length; row++) {
      int coordinate = later.applyAsInt((int) rows.keys()[row]);
      if (coordinate >= 0) {
        int slot = slot(coordinate);
        for (int which = 0; which < SUMS; which++) {
          sums[width * slot + which] = rows.sums().get(which)[row];
          for (int tracker = SparseScales.FLOATS; tracker < stride; tracker += SUMS) {
            trackers[stride * slot + tracker + which] = (float) sum(slot, which);
          }
        }
        SparseScales.set(
            trackers, stride * slot, rows.scaling().get(0)[row], rows.scaling().get(1)[row]);
      }
    }
  }

  /** Forgets what a slot has learned, and keeps what the neighbours have said of it. */
  void reset(int slot) {
    Arrays.fill(sums, width * slot, width * slot + SUMS, 0);
    Arrays.fill(trackers, stride * slot, Math.min(own(slot) + SUMS, stride * (slot + 1)), 0);
  }

  /** Frees some slots. Returns where each earlier slot now is, or −1; their order is kept. */
  int[] remove(IntPredicate isRemoved) {
    SlotIndex earlier = index;
    index = new SlotIndex(dimension);
    int[] moves = new int[earlier.size()];
    for (int slot = 0; slot < moves.length; slot++) {
      int to = isRemoved.test(slot) ? -1 : index.add(earlier.coordinate(slot));
      moves[slot] = to;
      if (to >= 0) {
        System.arraycopy(sums, width * slot, sums, width * to, width);
        System.arraycopy(trackers, stride * slot, trackers, stride * to, stride);
        marks[to] = marks[slot];
      }
    }
    Arrays.fill(sums, width * size(), width * moves.length, 0);
    Arrays.fill(trackers, stride * size(), stride * moves.length, 0);
    Arrays.fill(marks, size(), moves.length, (byte) 0);
    return moves;
  }

  /** Returns the order of the code that suits the gaps between so many coordinates. */
  int gapOrder(int count) {
    return Math.max(0, BitWriter.indexWidth(dimension / (count + 1) + 1) - 2);
  }

  /** Reads a count, and so many ascending coordinates by their gaps. */
  int[] readCoordinates(BitReader in) {
    int[] coordinates = new int[in.readCount(0)];
    int gapOrder = gapOrder(coordinates.length);
    for (int i = 0, coordinate = -1; i < coordinates.length; i++) {
      coordinate += in.readCount(gapOrder) + 1;
      coordinates[i] = coordinate;
    }
    return coordinates;
  }

  /** Returns what {@link Eviction} keeps of a slot's use. */
  long age(int slot) {
    return Double.doubleToRawLongBits(sums[width * slot + SUMS]);
  }

  /** Takes a number from 0 to 2⁶², whose bits are thus never those of NaN. */
  void setAge(int slot, long age) {
    sums[width * slot + SUMS] = Double.longBitsToDouble(age);
  }
}
