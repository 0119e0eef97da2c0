package deco.core.betting;

import java.util.Arrays;

/**
 * Gives each coordinate that has been seen a slot, counting from 0. It is a hash table with linear
 * probing, so that a lookup boxes nothing.
 */
public final class SlotIndex {
  /** Each entry is a coordinate and its slot plus one, or 0. */
  private long[] table = new long[16];

  /** Takes the table's place once it is no larger: each coordinate's slot plus one. */
  private int[] direct = new int[0];

  private final int dimension;
  private int[] coordinates = new int[8];
  private int size;

  public SlotIndex(int dimension) {
    this.dimension = dimension;
  }

  private int place(int coordinate) {
    int mask = table.length - 1;
    int place = (coordinate * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(mask);
    while (table[place] != 0 && (int) (table[place] >>> Integer.SIZE) != coordinate) {
      place = (place + 1) & mask;
    }
    return place;
  }

  /** Returns a coordinate's slot, or −1. */
  public int find(int coordinate) {
    return (direct.length > 0 ? direct[coordinate] : (int) table[place(coordinate)]) - 1;
  }

  /** Gives a new coordinate the next slot. */
  public int add(int coordinate) {
    if (size == coordinates.length) {
      coordinates = Arrays.copyOf(coordinates, 2 * size);
      boolean isDirect = dimension <= 8L * size;
      direct = new int[isDirect ? dimension : 0];
      table = new long[isDirect ? 0 : 4 * size];
      for (int slot = 0; slot < size; slot++) {
        enter(slot);
      }
    }
    coordinates[size] = coordinate;
    enter(size);
    return size++;
  }

  private void enter(int slot) {
    if (direct.length > 0) {
      direct[coordinates[slot]] = slot + 1;
    } else {
      table[place(coordinates[slot])] = (long) coordinates[slot] << Integer.SIZE | (slot + 1);
    }
  }

  public int coordinate(int slot) {
    return coordinates[slot];
  }

  public int size() {
    return size;
  }
}
